//! A server's counters, as lines for people and as a file for Prometheus.

use std::collections::BTreeMap;
use std::fmt::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{SyncSender, sync_channel};
use std::thread::JoinHandle;
use std::{fs, io};

use raft_batch::NodeId;
use txkit_base::{Counters, Metric, MetricKind};

use crate::error::Error;

/// The counters of a server's parts, at one instant.
pub(crate) struct Readings {
    protocol: &'static str,
    parts: Vec<Part>,
}

struct Part {
    name: &'static str,
    /// Its position in the cluster; or for a part that they share, all the positions served.
    id: String,
    /// The member that it is about, if that is another node.
    follower: Option<NodeId>,
    metrics: Vec<Metric>,
}

impl Readings {
    pub(crate) fn new(protocol: &'static str) -> Self {
        Self {
            protocol,
            parts: Vec::new(),
        }
    }

    pub(crate) fn add(&mut self, name: &'static str, id: impl ToString, counters: impl Counters) {
        self.parts.push(Part {
            name,
            id: id.to_string(),
            follower: None,
            metrics: counters.metrics().collect(),
        });
    }

    /// Adds what the leader known as `id` knows of `follower`.
    pub(crate) fn add_follower(&mut self, id: &str, follower: NodeId, counters: impl Counters) {
        self.parts.push(Part {
            name: "follower",
            id: id.into(),
            follower: Some(follower),
            metrics: counters.metrics().collect(),
        });
    }

    /// Prometheus's text format, in which the samples of one name stand together.
    fn exposition(&self) -> String {
        let mut families = BTreeMap::new();
        for part in &self.parts {
            let labels = match part.follower {
                Some(follower) => format!("id=\"{}\",follower=\"{follower}\"", part.id),
                None => format!("id=\"{}\"", part.id),
            };
            for metric in &part.metrics {
                let (suffix, kind) = match metric.kind {
                    MetricKind::Total => ("_total", "counter"),
                    _ => ("", "gauge"),
                };
                let name = format!(
                    "txkit_{}_{}_{}{suffix}",
                    self.protocol, part.name, metric.name
                );
                let help = metric.help.replace('\\', "\\\\").replace('\n', "\\n");
                let lines = families
                    .entry(name.clone())
                    .or_insert_with(|| format!("# HELP {name} {help}\n# TYPE {name} {kind}\n"));
                let _ = writeln!(lines, "{name}{{{labels}}} {}", metric.value);
            }
        }
        families.into_values().collect()
    }
}

impl fmt::Display for Readings {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for part in &self.parts {
            match part.follower {
                Some(follower) => write!(out, "{} {follower}:", part.name)?,
                None => write!(out, "{} {}:", part.name, part.id)?,
            }
            for metric in &part.metrics {
                write!(out, " {}={}", metric.name, metric.value)?;
            }
            writeln!(out)?;
        }
        Ok(())
    }
}

/// A file that a thread of its own keeps up to date, so that a slow disk holds no server up.
pub(crate) struct MetricsFile {
    readings: SyncSender<Readings>,
    writer: JoinHandle<()>,
}

/// Readers see the old file or the new one, never a part.
fn replace(path: &Path, readings: &Readings) -> io::Result<()> {
    if fs::symlink_metadata(path).is_ok_and(|found| !found.is_file()) {
        return Err(io::Error::other("it is not a regular file"));
    }
    let mut new = path.as_os_str().to_owned();
    new.push(".txkit-new");
    let _ = fs::remove_file(&new);
    io::Write::write_all(
        &mut fs::File::create_new(&new)?,
        readings.exposition().as_bytes(),
    )?;
    fs::rename(&new, path)
}

impl MetricsFile {
    /// Writes `first` at once, so that a wrong path is an error at the start.
    pub(crate) fn start(path: PathBuf, first: &Readings) -> Result<Self, Error> {
        let describe = |path: &Path, error| format!("--metrics-file {}: {error}", path.display());
        replace(&path, first).map_err(|error| Error::usage(describe(&path, error)))?;
        let (readings, waiting) = sync_channel(1);
        let writer = std::thread::Builder::new().spawn(move || {
            let mut has_warned = false;
            for readings in waiting {
                match replace(&path, &readings) {
                    Err(error) if !has_warned => {
                        tracing::warn!("{}", describe(&path, error));
                        has_warned = true;
                    }
                    result => has_warned = result.is_err(),
                }
            }
        })?;
        Ok(Self { readings, writer })
    }

    /// Drops `readings` if the writer is behind.
    pub(crate) fn update(&self, readings: Readings) {
        let _ = self.readings.try_send(readings);
    }

    /// Waits until `last` is written.
    pub(crate) fn finish(self, last: Readings) {
        let _ = self.readings.send(last);
        drop(self.readings);
        let _ = self.writer.join();
    }
}
