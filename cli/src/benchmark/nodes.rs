//! A benchmark's Raft nodes: processes with directories that last for one run.

use std::ffi::OsStr;
use std::net::TcpListener;
use std::path::{Path, PathBuf};

use super::Process;
use crate::error::Error;

pub(crate) struct Nodes {
    /// As `--cluster` takes them.
    pub(crate) addresses: String,
    running: Vec<(Process, PathBuf)>,
}

impl Nodes {
    /// Starts `count` lists of `each` nodes, in folders under `parent`. `words` gives the command of
    /// a node, from its list and its place in that.
    pub(crate) fn start(
        scheme: &str,
        [count, each]: [u16; 2],
        parent: &Path,
        words: impl Fn(u16, u16) -> Vec<String>,
    ) -> Result<Self, Error> {
        let name = format!("txkit-bench-{:016x}", txkit_host::random_seed()?);
        let numbers = 0..count * each;
        let listeners = numbers.clone().map(|_| TcpListener::bind("127.0.0.1:0"));
        let listeners = listeners.collect::<Result<Vec<_>, _>>()?;
        let mut addresses = String::new();
        for (number, listener) in numbers.clone().zip(listeners) {
            if number > 0 {
                addresses.push(if number % each == 0 { ',' } else { '+' });
            }
            addresses += &match scheme {
                "shm" => format!("shm://{name}-{number}"),
                _ => format!("{scheme}://{}", listener.local_addr()?),
            };
        }
        let start = |number: u16| {
            let (words, dir) = (
                words(number / each, number % each),
                parent.join(format!("{name}-{number}")),
            );
            let flags = words.iter().map(String::as_str);
            let flags = flags.chain(["--temporary", "--quiet", "--cluster", &addresses, "--dir"]);
            Process::start(flags.map(OsStr::new).chain([dir.as_os_str()]))
                .map(|process| (process, dir))
        };
        let mut running = numbers.map(start).collect::<Result<Vec<_>, _>>()?;
        for (process, _) in &mut running {
            process.greeting()?;
        }
        Ok(Self { addresses, running })
    }

    /// Ends the nodes, and gives the run's `result` unless one has ended already. The others would
    /// have carried on without it, and the figures be those of a smaller cluster.
    pub(crate) fn finish<T>(self, mut result: Result<T, Error>) -> Result<T, Error> {
        for (id, (mut process, dir)) in self.running.into_iter().enumerate() {
            if let Some(exit) = process.exit() {
                // It may have deleted that itself.
                let _ = std::fs::remove_dir_all(dir);
                result = Err(Error::failed(format!(
                    "server {id} ended during the run ({exit})"
                )));
            }
        }
        result
    }
}
