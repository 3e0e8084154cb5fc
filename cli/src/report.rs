//! A benchmark's results as a table, JSON or a plot.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use plotters::prelude::*;
use serde_json::{Value, json};

use crate::error::Error;

/// One mode's result at one point of a sweep.
pub(crate) struct Run {
    pub(crate) mode: &'static str,
    pub(crate) fabric: &'static str,
    /// The swept setting and its value.
    pub(crate) point: Option<(&'static str, f64)>,
    pub(crate) committed: u64,
    pub(crate) aborted: u64,
    pub(crate) reads: u64,
    pub(crate) writes: u64,
    pub(crate) seconds: f64,
    pub(crate) p50_us: f64,
    pub(crate) p99_us: f64,
    /// What the protocol counted during the measurement.
    pub(crate) counters: Vec<(&'static str, u64)>,
}

impl Run {
    pub(crate) fn txn_per_s(&self) -> f64 {
        self.committed as f64 / self.seconds
    }

    fn json(&self) -> Value {
        let mut value = json!({
            "mode": self.mode, "committed": self.committed, "aborted": self.aborted, "reads": self.reads,
            "writes": self.writes, "seconds": self.seconds, "txn_per_s": self.txn_per_s(),
            "p50_us": self.p50_us, "p99_us": self.p99_us, "fabric": self.fabric,
        });
        for &(name, count) in &self.counters {
            value[name] = count.into();
        }
        if let Some((name, setting)) = self.point {
            value[name] = setting.to_string().parse().unwrap_or_default();
        }
        value
    }
}

/// Prints the runs as JSON or as a table with ratios against `baseline`, and draws them.
pub(crate) fn publish(
    runs: &[Run],
    baseline: &str,
    json: bool,
    path: Option<&Path>,
) -> Result<(), Error> {
    if json {
        print_json(runs)?
    } else {
        print_table(runs, baseline)?
    }
    path.map_or(Ok(()), |path| plot(runs, path))
}

fn print_json(runs: &[Run]) -> io::Result<()> {
    writeln!(
        io::stdout(),
        "{}",
        json!({ "runs": runs.iter().map(Run::json).collect::<Vec<_>>() })
    )
}

/// Ratios are against `baseline`, or the first mode if that did not run.
fn print_table(runs: &[Run], baseline: &str) -> io::Result<()> {
    let mut out = io::stdout().lock();
    for group in runs.chunk_by(|a, b| a.point == b.point) {
        if let Some((name, setting)) = group[0].point {
            writeln!(out, "\n{name} = {setting}")?;
        }
        let base = group
            .iter()
            .find(|run| run.mode == baseline)
            .unwrap_or(&group[0]);
        writeln!(
            out,
            "mode         fabric         txn/s    ratio   p50 µs   p99 µs  aborted"
        )?;
        for run in group {
            let Run {
                mode,
                fabric,
                p50_us,
                p99_us,
                aborted,
                ..
            } = run;
            let (rate, ratio) = (run.txn_per_s(), run.txn_per_s() / base.txn_per_s());
            writeln!(
                out,
                "{mode:12} {fabric:9} {rate:10.0} {ratio:7.2}× {p50_us:8.1} {p99_us:8.1} {aborted:8}"
            )?;
        }
    }
    Ok(())
}

/// Refuses, before the run, a plot that could not be saved after it.
pub(crate) fn plot_path(text: &str) -> Result<PathBuf, &'static str> {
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

/// Draws a bar for each mode, or a line if there was a sweep.
fn plot(runs: &[Run], path: &Path) -> Result<(), Error> {
    let mut svg = String::new();
    draw(
        runs,
        &SVGBackend::with_string(&mut svg, (800, 500)).into_drawing_area(),
    )?;
    std::fs::write(path, svg).map_err(|error| Error::failed(format!("{}: {error}", path.display())))
}

fn draw(
    runs: &[Run],
    area: &DrawingArea<SVGBackend<'_>, plotters::coord::Shift>,
) -> Result<(), Error> {
    let modes = runs
        .chunk_by(|a, b| a.point == b.point)
        .next()
        .unwrap_or_default();
    let sweep = runs.first().and_then(|run| run.point).map(|point| point.0);
    let x = |run: &Run| run.point.map_or(modes.len() as f64, |point| point.1);
    let most = |of: &dyn Fn(&Run) -> f64| runs.iter().map(of).fold(1e-9, f64::max);
    area.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(area)
        .margin(20)
        .x_label_area_size(45)
        .y_label_area_size(85)
        .build_cartesian_2d(0.0..most(&x), 0.0..most(&Run::txn_per_s) * 1.3)?;
    chart
        .configure_mesh()
        .light_line_style(WHITE)
        .label_style(("sans-serif", 15))
        .x_labels(if sweep.is_some() { 10 } else { 0 })
        .x_desc(sweep.unwrap_or("mode"))
        .y_desc("transactions a second")
        .y_label_formatter(&|rate| format!("{rate:.0}"))
        .draw()?;
    for (index, first) in modes.iter().enumerate() {
        let (colour, left) = (Palette99::pick(index).to_rgba(), index as f64);
        let series = if sweep.is_some() {
            let points = runs
                .iter()
                .filter(|run| run.mode == first.mode)
                .map(|run| (x(run), run.txn_per_s()));
            chart.draw_series(LineSeries::new(points, colour.stroke_width(3)))?
        } else {
            chart.draw_series([Rectangle::new(
                [(left + 0.1, 0.0), (left + 0.9, first.txn_per_s())],
                colour.filled(),
            )])?
        };
        let label = format!("{} ({})", first.mode, first.fabric);
        series
            .label(label)
            .legend(move |(x, y)| Rectangle::new([(x, y - 5), (x + 12, y + 5)], colour.filled()));
    }
    let mut legend = chart.configure_series_labels();
    legend
        .position(SeriesLabelPosition::UpperLeft)
        .label_font(("sans-serif", 15))
        .background_style(WHITE)
        .draw()?;
    Ok(area.present()?)
}
