//! A benchmark's server processes.

use std::io::{self, BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use rustix::process::{Resource, getrlimit, setrlimit};

use crate::error::Error;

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
