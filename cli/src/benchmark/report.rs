//! A benchmark's results as a table, JSON or a plot.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde_json::json;

use super::plot::Plot;
use super::{Points, Run};
use crate::error::Error;

pub(super) struct Report {
    pub(super) modes: Vec<String>,
    /// One run of each mode at each point.
    pub(super) runs: Points<Vec<Run>>,
}

impl Report {
    pub(super) fn print_json(&self) -> io::Result<()> {
        let mut all = Vec::new();
        for (point, runs) in &self.runs.points {
            for (mode, run) in self.modes.iter().zip(runs) {
                let mut value = json!({
                    "mode": mode, "committed": run.committed, "aborted": run.aborted, "reads": run.reads,
                    "writes": run.writes, "seconds": run.seconds, "txn_per_s": run.txn_per_s(),
                    "p50_us": run.p50_us, "p99_us": run.p99_us, "fabric": run.fabric,
                });
                for &(name, count) in &run.counters {
                    value[name] = count.into();
                }
                if let Some(setting) = self.runs.setting {
                    value[setting] = point.to_string().parse().unwrap_or_default();
                }
                all.push(value);
            }
        }
        writeln!(io::stdout(), "{}", json!({ "runs": all }))
    }

    /// Ratios are against `baseline`, or the first mode if that did not run.
    pub(super) fn print_table(&self, baseline: &str) -> io::Result<()> {
        let mut out = io::stdout().lock();
        let base = self.modes.iter().position(|mode| mode == baseline);
        for (point, runs) in &self.runs.points {
            if let Some(setting) = self.runs.setting {
                writeln!(out, "\n{setting} = {point}")?;
            }
            writeln!(
                out,
                "mode         fabric         txn/s    ratio   p50 µs   p99 µs  aborted"
            )?;
            for (mode, run) in self.modes.iter().zip(runs) {
                let rate = run.txn_per_s();
                let ratio = rate / runs[base.unwrap_or(0)].txn_per_s();
                writeln!(
                    out,
                    "{mode:12} {:9} {rate:10.0} {ratio:7.2}× {:8.1} {:8.1} {:8}",
                    run.fabric, run.p50_us, run.p99_us, run.aborted
                )?;
            }
        }
        Ok(())
    }

    pub(super) fn plot(&self, path: &Path) -> Result<(), Error> {
        let Points { setting, points } = &self.runs;
        let series = self.modes.iter().enumerate().map(|(at, mode)| {
            let rates = points.iter().map(|(_, runs)| runs[at].txn_per_s());
            let fabric = points[0].1[at].fabric;
            (format!("{mode} ({fabric})"), rates.collect())
        });
        let label = |(point, _): &(f64, _)| setting.map_or(String::new(), |_| point.to_string());
        let plot = Plot {
            setting: &setting.unwrap_or("mode").replace('_', " "),
            points: points.iter().map(label).collect(),
            series: series.collect(),
        };
        std::fs::write(path, plot.svg()?)
            .map_err(|error| Error::failed(format!("{}: {error}", path.display())))
    }
}

/// Refuses, before the run, a plot that could not be saved after it.
pub(super) fn plot_path(text: &str) -> Result<PathBuf, &'static str> {
    let path = PathBuf::from(text);
    if !path
        .extension()
        .is_some_and(|suffix| suffix.eq_ignore_ascii_case("svg"))
    {
        return Err("the name must end in .svg");
    }
    path.with_file_name(".")
        .is_dir()
        .then_some(path)
        .ok_or("its folder does not exist")
}
