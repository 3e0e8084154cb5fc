//! What every `bench` shares: its threads, its server processes and its choice of result.

use std::io::{self, BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use rustix::process::{Resource, getrlimit, setrlimit};

use crate::error::Error;
use crate::report::Run;

/// One thread's part of `total`.
pub(crate) fn share(total: u64, thread: u64, threads: u64) -> u64 {
    total / threads + u64::from(thread < total % threads)
}

/// A value's count: its first eight bytes, if it has them.
#[inline(always)]
pub(crate) fn count(value: &[u8]) -> u64 {
    value
        .first_chunk()
        .map_or(0, |count| u64::from_le_bytes(*count))
}

#[inline(always)]
pub(crate) fn increment(value: &mut [u8]) {
    if let Some(count) = value.first_chunk_mut() {
        *count = (u64::from_le_bytes(*count) + 1).to_le_bytes();
    }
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

/// Runs the modes in turn, `rounds` times, and gives each one's median.
pub(crate) fn medians<M: Copy>(
    modes: &[M],
    rounds: u8,
    mut run: impl FnMut(M) -> Result<Run, Error>,
) -> Result<Vec<Run>, Error> {
    let mut results: Vec<Vec<Run>> = modes.iter().map(|_| Vec::new()).collect();
    for _ in 0..rounds {
        for (&mode, results) in modes.iter().zip(&mut results) {
            results.push(run(mode)?);
        }
    }
    let median = |mut results: Vec<Run>| {
        results.sort_by(|a, b| a.txn_per_s().total_cmp(&b.txn_per_s()));
        results.swap_remove(results.len() / 2)
    };
    Ok(results.into_iter().map(median).collect())
}

/// Raises the limit on open files, which the servers inherit, to suit `connections`.
pub(crate) fn reserve_descriptors(connections: u64) -> Result<(), Error> {
    let (mut limit, needed) = (getrlimit(Resource::Nofile), 2 * connections + 512);
    limit.current = limit.current.map(|current| current.max(needed));
    setrlimit(Resource::Nofile, limit)
        .map_err(|_| Error::usage(format!("{connections} connections need {needed} open files; raise `ulimit -n`, or lower --clients")))
}

/// A copy of this program that ends when its standard input closes, as it does if this one dies.
pub(crate) struct Process(Child);

impl Process {
    pub(crate) fn start(
        arguments: impl IntoIterator<Item: AsRef<std::ffi::OsStr>>,
    ) -> io::Result<Self> {
        Self::from_command(Command::new(std::env::current_exe()?).args(arguments))
    }

    /// Another program that does the same.
    pub(crate) fn from_command(command: &mut Command) -> io::Result<Self> {
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .map(Self)
    }

    /// How it ended, if it has.
    pub(crate) fn exit(&mut self) -> Option<std::process::ExitStatus> {
        self.0.try_wait().ok().flatten()
    }

    /// Its first line, which says that it listens.
    pub(crate) fn greeting(&mut self) -> Result<String, Error> {
        let line = self
            .0
            .stdout
            .take()
            .and_then(|output| BufReader::new(output).lines().next());
        Ok(line.ok_or(Error::failed("the servers did not start"))??)
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // Waiting closes the child's standard input first.
        let _ = self.0.wait();
    }
}

/// The other side of a [`Process`].
pub(crate) fn when_input_closes(end: impl FnOnce() + Send + 'static) {
    std::thread::spawn(|| {
        let _ = io::copy(&mut io::stdin(), &mut io::sink());
        end();
    });
}
