//! A workload's settings, checked.

use std::io::Write;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use super::properties::{self, MAX_LINE_BYTES, Property};
use crate::error::Error;
use crate::input::text::Lines;

#[derive(clap::Args, Default)]
pub(crate) struct WorkloadArgs {
    /// A built-in YCSB mix
    #[arg(long, value_name = "a..f", value_parser = ["a", "b", "c", "d", "e", "f"], hide_possible_values = true)]
    workload: Option<String>,
    /// A YCSB properties file; later ones override earlier ones
    #[arg(short = 'P', value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Overrides one property
    #[arg(short = 'p', value_name = "KEY=VALUE")]
    overrides: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Distribution {
    Uniform,
    Zipfian,
    Latest,
    Sequential,
    Hotspot,
}

#[derive(Clone, Debug)]
pub(crate) struct Workload {
    pub(crate) name: String,
    pub(crate) records: u64,
    pub(crate) operations: u64,
    /// Whether `operations` is the user's, and not the default.
    pub(crate) is_counted: bool,
    fields: u64,
    field_bytes: u64,
    pub(crate) read: f64,
    pub(crate) update: f64,
    pub(crate) insert: f64,
    pub(crate) scan: f64,
    pub(crate) read_modify_write: f64,
    pub(super) distribution: Distribution,
    /// For `Hotspot`: the share of the records that are hot, and of the operations on them.
    pub(super) hot_records: f64,
    pub(super) hot_operations: f64,
    pub(super) hashed: bool,
    pub(crate) max_scan: u64,
    pub(super) has_zipfian_scans: bool,
}

fn built_in(letter: &str) -> impl Iterator<Item = &'static str> {
    let mix = match letter {
        "a" => "readproportion=0.5 updateproportion=0.5",
        "b" => "readproportion=0.95 updateproportion=0.05",
        "c" => "readproportion=1",
        "d" => "insertproportion=0.05 requestdistribution=latest",
        "e" => "readproportion=0 scanproportion=0.95 insertproportion=0.05 maxscanlength=100",
        _ => "readproportion=0.5 readmodifywriteproportion=0.5",
    };
    ["requestdistribution=zipfian", "updateproportion=0"]
        .into_iter()
        .chain(mix.split(' '))
}

impl WorkloadArgs {
    /// Whether an override names a property that contains `part`.
    fn sets(&self, part: &str) -> bool {
        self.overrides
            .iter()
            .any(|text| text.to_ascii_lowercase().contains(part))
    }

    /// Whether the user has said which operations to run.
    pub(crate) fn names_a_mix(&self) -> bool {
        self.workload.is_some() || !self.files.is_empty() || self.sets("proportion")
    }

    pub(crate) fn load(&self) -> Result<Workload, Error> {
        self.load_or("")
    }

    /// With no built-in mix and no file, starts from `defaults`: properties separated by spaces.
    pub(crate) fn load_or(&self, defaults: &str) -> Result<Workload, Error> {
        let mut workload = Workload {
            name: "the workload".into(),
            records: 1000,
            operations: 1000,
            is_counted: false,
            fields: 10,
            field_bytes: 100,
            read: 0.95,
            update: 0.05,
            insert: 0.0,
            scan: 0.0,
            read_modify_write: 0.0,
            distribution: Distribution::Uniform,
            hot_records: 0.2,
            hot_operations: 0.8,
            hashed: true,
            max_scan: 1000,
            has_zipfian_scans: false,
        };
        if self.workload.is_none() && self.files.is_empty() {
            defaults
                .split_whitespace()
                .try_for_each(|text| workload.set(&Property::parse(text, String::new())?))?;
        }
        if let Some(letter) = &self.workload {
            workload.name = format!("workload {letter}");
            built_in(letter)
                .try_for_each(|text| workload.set(&Property::parse(text, String::new())?))?;
        }
        for path in &self.files {
            workload.name = path.display().to_string();
            let found = properties::read(Lines::open(Some(path), MAX_LINE_BYTES)?)?;
            if found.is_empty() {
                return Err(Error::usage(format!(
                    "{}: the file sets no property",
                    workload.name
                )));
            }
            found
                .iter()
                .try_for_each(|property| workload.set(property))?;
        }
        for text in &self.overrides {
            workload.set(&Property::parse(text.trim(), "-p".into())?)?;
        }
        if workload.total() == 0.0 {
            return Err(Error::usage(format!(
                "{}: every proportion is 0",
                workload.name
            )));
        }
        Ok(workload)
    }
}

impl Workload {
    pub(crate) fn value_bytes(&self) -> u64 {
        self.fields * self.field_bytes
    }

    /// The same records, with this share of reads and the rest updates.
    pub(crate) fn with_read_share(&self, share: f64) -> Self {
        Self {
            read: share,
            update: 1.0 - share,
            insert: 0.0,
            scan: 0.0,
            read_modify_write: 0.0,
            ..self.clone()
        }
    }

    /// The proportions are weights, and need not add up to 1.
    pub(crate) fn total(&self) -> f64 {
        self.read + self.update + self.insert + self.scan + self.read_modify_write
    }

    fn set(
        &mut self,
        Property {
            name,
            value,
            origin,
        }: &Property,
    ) -> Result<(), Error> {
        let bad = |wanted: &str| {
            Error::usage(format!(
                "{origin}: {name} must be {wanted}, not \"{value:.40}\""
            ))
        };
        let whole = |range: RangeInclusive<u64>| {
            let number = value.parse().ok().filter(|number| range.contains(number));
            number.ok_or_else(|| {
                bad(&format!(
                    "a whole number from {} to {}",
                    range.start(),
                    range.end()
                ))
            })
        };
        let share = || {
            let number = value
                .parse()
                .ok()
                .filter(|number| (0.0..=1.0).contains(number));
            number.ok_or_else(|| bad("a number from 0 to 1, such as 0.95"))
        };
        match (&**name, &*value.to_ascii_lowercase()) {
            ("recordcount", _) => self.records = whole(1..=100_000_000)?,
            ("operationcount", _) => {
                (self.operations, self.is_counted) = (whole(0..=1 << 40)?, true)
            }
            ("fieldcount", _) => self.fields = whole(1..=1 << 20)?,
            ("fieldlength", _) => self.field_bytes = whole(1..=1 << 20)?,
            ("readproportion", _) => self.read = share()?,
            ("updateproportion", _) => self.update = share()?,
            ("insertproportion", _) => self.insert = share()?,
            ("scanproportion", _) => self.scan = share()?,
            ("readmodifywriteproportion", _) => self.read_modify_write = share()?,
            ("requestdistribution", "uniform") => self.distribution = Distribution::Uniform,
            ("requestdistribution", "zipfian") => self.distribution = Distribution::Zipfian,
            ("requestdistribution", "latest") => self.distribution = Distribution::Latest,
            ("requestdistribution", "sequential") => self.distribution = Distribution::Sequential,
            ("requestdistribution", "hotspot") => self.distribution = Distribution::Hotspot,
            ("requestdistribution", _) => {
                return Err(bad("uniform, zipfian, latest, sequential or hotspot"));
            }
            ("hotspotdatafraction", _) => self.hot_records = share()?,
            ("hotspotopnfraction", _) => self.hot_operations = share()?,
            ("insertorder", order @ ("hashed" | "ordered")) => self.hashed = order == "hashed",
            ("insertorder", _) => return Err(bad("hashed or ordered")),
            ("maxscanlength", _) => self.max_scan = whole(1..=100_000)?,
            ("scanlengthdistribution", kind @ ("uniform" | "zipfian")) => {
                self.has_zipfian_scans = kind == "zipfian"
            }
            ("scanlengthdistribution", _) => return Err(bad("uniform or zipfian")),
            ("workload", _) | ("readallfields", "true") => {}
            _ => drop(writeln!(
                std::io::stderr(),
                "txkit: {origin}: ignoring the property \"{name:.40}\""
            )),
        }
        Ok(())
    }
}
