//! What every `bench` shares: its flags, its threads and the order of its runs.

mod nodes;
mod plot;
mod process;
mod report;
mod tally;

use std::path::PathBuf;
use std::str::FromStr;

use clap::{ValueEnum, value_parser};
use indicatif::ProgressBar;
use txkit_host::net::{AddressError, NetworkConfig};

pub(crate) use nodes::Nodes;
pub(crate) use process::{Process, reserve_descriptors, when_input_closes};
pub(crate) use tally::{Run, Tally, count, increment};

use crate::error::Error;
use report::Report;

/// Something for each value of a swept setting, or once if there is no sweep.
pub(crate) struct Points<T> {
    setting: Option<&'static str>,
    points: Vec<(f64, T)>,
}

impl<T> Points<T> {
    pub(crate) fn one(item: T) -> Self {
        Self {
            setting: None,
            points: vec![(0.0, item)],
        }
    }

    pub(crate) fn sweep<V: Copy + Into<f64>>(
        setting: &'static str,
        values: impl IntoIterator<Item = V>,
        item: impl Fn(V) -> T,
    ) -> Self {
        let points = values.into_iter().map(|value| (value.into(), item(value)));
        Self {
            setting: Some(setting),
            points: points.collect(),
        }
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &T> {
        self.points.iter().map(|point| &point.1)
    }
}

// How the modes are compared, and where the results go.
#[derive(clap::Args)]
pub(crate) struct Comparison {
    /// Run the modes in turn this many times, and report each one's median
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u8).range(1..))]
    rounds: u8,
    /// Draw the results
    #[arg(long, value_name = "FILE.svg", value_parser = report::plot_path)]
    plot: Option<PathBuf>,
    /// Print JSON in place of the table
    #[arg(long)]
    json: bool,
}

impl Comparison {
    /// Runs each job in each mode, and reports the medians, with ratios against `baseline`.
    pub(crate) fn run<J, M: ValueEnum + Copy>(
        &self,
        jobs: &Points<J>,
        modes: &[M],
        baseline: M,
        run: impl Fn(&J, M) -> Result<Run, Error>,
    ) -> Result<(), Error> {
        let rounds = usize::from(self.rounds);
        let bar = ProgressBar::new((jobs.points.len() * modes.len() * rounds) as u64);
        let mut points = Vec::new();
        for (point, job) in &jobs.points {
            let mut results: Vec<_> = modes.iter().map(|_| Vec::new()).collect();
            for _ in 0..rounds {
                for (&mode, results) in modes.iter().zip(&mut results) {
                    results.push(run(job, mode)?);
                    bar.inc(1);
                }
            }
            let median = |mut results: Vec<Run>| {
                results.sort_by(|a, b| a.txn_per_s().total_cmp(&b.txn_per_s()));
                results.swap_remove(rounds / 2)
            };
            points.push((*point, results.into_iter().map(median).collect()));
        }
        bar.finish_and_clear();
        let report = Report {
            modes: modes.iter().copied().map(name).collect(),
            runs: Points {
                setting: jobs.setting,
                points,
            },
        };
        if self.json {
            report.print_json()?
        } else {
            report.print_table(&name(baseline))?
        }
        self.plot.as_ref().map_or(Ok(()), |path| report.plot(path))
    }
}

// How clients reach a cluster.
#[derive(clap::Args)]
pub(crate) struct Link<C: FromStr<Err = AddressError> + Clone + Send + Sync + 'static> {
    /// The RDMA port for verbs [default: the first active one]
    #[arg(
        long,
        value_name = "NAME[:PORT[:GID]]",
        default_value = "",
        hide_default_value = true
    )]
    pub(crate) device: String,
    /// Use these running servers, and overwrite their keys that start with "user"
    #[arg(long, value_name = "ADDRS")]
    pub(crate) cluster: Option<C>,
    /// The secret that the servers of --cluster share
    #[arg(long, value_name = "FILE", requires = "cluster")]
    key_file: Option<PathBuf>,
}

impl<C: FromStr<Err = AddressError> + Clone + Send + Sync> Link<C> {
    pub(crate) fn configure(&self, network: &mut NetworkConfig) -> Result<(), Error> {
        network.device.clone_from(&self.device);
        network.access = crate::cluster::access(self.key_file.as_deref())?;
        Ok(())
    }
}

/// The arguments of a command in which none has a space.
pub(crate) fn words(line: &str) -> Vec<String> {
    line.split_whitespace().map(String::from).collect()
}

/// A mode as `--mode` spells it.
pub(crate) fn name(mode: impl ValueEnum) -> String {
    let value = mode.to_possible_value().expect("no mode is skipped");
    value.get_name().into()
}

/// The modes that were named, or else all, in the order of their type.
pub(crate) fn chosen<M: ValueEnum + Copy + PartialEq>(named: &[M]) -> Vec<M> {
    let all = M::value_variants().iter().copied();
    all.filter(|mode| named.is_empty() || named.contains(mode))
        .collect()
}

/// One thread for each core, up to `most`.
pub(crate) fn cores(most: u16) -> u16 {
    std::thread::available_parallelism().map_or(1, |cores| cores.get().min(most.into()) as u16)
}

/// 1, 2, 4 and so on, and last `most`.
pub(crate) fn doubling(most: u16) -> impl Iterator<Item = u16> {
    let powers = (0..u16::BITS).map(|power| 1 << power);
    powers.take_while(move |&count| count < most).chain([most])
}

/// One thread's part of `total`.
pub(crate) fn share(total: u64, thread: u64, threads: u64) -> u64 {
    total / threads + u64::from(thread < total % threads)
}

/// Runs `act` for each item at once. The first has this thread, and so its core.
pub(crate) fn together<T: Send, U: Send>(
    items: &mut [T],
    act: impl Fn(&mut T) -> U + Sync,
) -> Vec<U> {
    std::thread::scope(|scope| {
        let mut items = items.iter_mut();
        let (first, act) = (items.next(), &act);
        let others: Vec<_> = items.map(|item| scope.spawn(move || act(item))).collect();
        let others = others
            .into_iter()
            .map(|other| other.join().expect("no thread panics"));
        first.map(act).into_iter().chain(others).collect()
    })
}
