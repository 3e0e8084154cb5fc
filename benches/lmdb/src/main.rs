//! Usage: lmdb RECORDS SECONDS SECTION... [PLOT.svg]
//!
//! Each of the sections `lmdb`, `threads`, `log` and `recovery` prints a table, and `lmdb` draws the
//! plot. Records have 8 bytes, and transactions 20 operations. The engines take turns of SECONDS, and
//! each rate is the median of the rounds, in transactions a second.

mod ours;
mod peer;
#[path = "../../../cli/src/benchmark/plot.rs"]
mod plot;
mod work;

use std::time::{Duration, Instant};

use cicada_core::Index;
use ours::Cicada;
use peer::Lmdb;
use plot::Plot;
use work::Work;

const USAGE: &str = "usage: lmdb RECORDS SECONDS (lmdb|threads|log|recovery)... [PLOT.svg]";
const ROUNDS: u64 = 3;
/// A turn with a log is this many times as long, to take in checkpoints.
const LOGGED_TURNS: u32 = 8;
const READ_PERCENTS: [u64; 3] = [20, 50, 80];
const INDEXES: [(Index, &str); 3] = [
    (Index::None, "id"),
    (Index::Hash, "hash"),
    (Index::Ordered, "ordered"),
];

/// The first round only warms up.
fn medians<const N: usize>(mut round: impl FnMut(u64) -> [f64; N]) -> [f64; N] {
    let rounds: Vec<_> = (0..=ROUNDS).map(&mut round).skip(1).collect();
    std::array::from_fn(|at| {
        let mut rates: Vec<_> = rounds.iter().map(|round| round[at]).collect();
        rates.sort_by(f64::total_cmp);
        rates[rates.len() / 2]
    })
}

fn print_row(name: &str, cells: impl IntoIterator<Item: std::fmt::Display>) {
    let cells = cells.into_iter().map(|cell| format!(" {cell:>16}"));
    println!("{name:8}{}", cells.collect::<String>());
}

fn directory() -> tempfile::TempDir {
    tempfile::tempdir_in("/var/tmp").unwrap()
}

struct Bench {
    records: u32,
    turn: Duration,
    /// The uniform ones come first.
    works: Vec<(String, Work)>,
}

impl Bench {
    fn loaded(&self, index: Index, threads: u16, directory: Option<&std::path::Path>) -> Cicada {
        Cicada::open(index, self.records, threads, directory).load(self.records)
    }

    fn against_lmdb(&self, plot: Option<&String>) {
        let mut lmdb = Lmdb::load(self.records);
        let ours = INDEXES.map(|(index, _)| self.loaded(index, 1, None));
        let names = INDEXES.map(|(_, name)| name.to_owned());
        let prefetched = INDEXES.map(|(_, name)| format!("{name}+prefetch"));
        print_row(
            "reads",
            [&["lmdb".into()][..], &names, &prefetched].concat(),
        );
        let row = |(name, work): &(String, Work)| {
            let rates: [f64; 7] = medians(|seed| {
                std::array::from_fn(|at| match at.checked_sub(1) {
                    None => work.time(seed, self.turn, &mut lmdb, Lmdb::run, |_| ()),
                    Some(at) => ours[at % 3].time(work, seed, (1, at >= 3), self.turn),
                })
            });
            print_row(name, rates.map(f64::round));
            rates
        };
        let rows: Vec<_> = self.works.iter().map(row).collect();
        let series = |(at, name)| {
            let rates = rows[..READ_PERCENTS.len()].iter().map(|row| row[at]);
            (format!("{name} (memory)"), rates.collect())
        };
        let names = ["LMDB", "by id", "hash", "ordered"];
        let chart = Plot {
            setting: "reads, one key at a time",
            points: READ_PERCENTS.map(|percent| format!("{percent}%")).into(),
            series: names.into_iter().enumerate().map(series).collect(),
        };
        if let Some(path) = plot {
            std::fs::write(path, chart.svg().unwrap()).unwrap();
        }
    }

    fn threads(&self) {
        let ours = self.loaded(Index::None, 2, None);
        print_row("reads", ["one", "two"]);
        for (name, work) in &self.works {
            let round = |seed| [1, 2].map(|count| ours.time(work, seed, (count, true), self.turn));
            print_row(name, medians(round).map(f64::round));
        }
    }

    fn log(&self) {
        let kept = directory();
        let [plain, logged] =
            [None, Some(kept.path())].map(|path| self.loaded(Index::None, 1, path));
        print_row("reads", ["plain", "logged"]);
        for (name, work) in &self.works[..READ_PERCENTS.len()] {
            let round = |seed| {
                [(&plain, 1), (&logged, LOGGED_TURNS)]
                    .map(|(ours, turns)| ours.time(work, seed, (1, true), self.turn * turns))
            };
            print_row(name, medians(round).map(f64::round));
        }
    }

    /// Of a checkpoint and half a second of log, from the system's cache.
    fn recovery(&self) {
        print_row("index", ["bytes/record", "seconds"]);
        for (index, name) in INDEXES {
            let kept = directory();
            let ours = self.loaded(index, 1, Some(kept.path()));
            ours.database.checkpoint().unwrap();
            ours.time(&self.works[1].1, 0, (1, true), Duration::from_millis(500));
            let bytes = ours.used_bytes() as f64 / f64::from(self.records);
            drop(ours);
            let start = Instant::now();
            let _recovered = Cicada::open(index, self.records, 1, Some(kept.path()));
            let seconds = start.elapsed().as_secs_f64();
            print_row(name, [format!("{bytes:.0}"), format!("{seconds:.2}")]);
        }
    }
}

fn main() {
    let mut arguments: Vec<_> = std::env::args().skip(1).collect();
    let plot = arguments.pop_if(|last| last.ends_with(".svg"));
    let [records, seconds, sections @ ..] = &arguments[..] else {
        panic!("{USAGE}")
    };
    let records = records.parse().expect(USAGE);
    let uniform =
        READ_PERCENTS.map(|percent| (format!("{percent}%"), Work::uniform(records, percent)));
    let zipf = ("50%,Zipf".into(), Work::zipf(records, 50));
    let bench = Bench {
        records,
        turn: Duration::from_secs_f64(seconds.parse().expect(USAGE)),
        works: uniform.into_iter().chain([zipf]).collect(),
    };
    for section in sections {
        match &**section {
            "lmdb" => bench.against_lmdb(plot.as_ref()),
            "threads" => bench.threads(),
            "log" => bench.log(),
            "recovery" => bench.recovery(),
            _ => panic!("{USAGE}"),
        }
        println!();
    }
}
