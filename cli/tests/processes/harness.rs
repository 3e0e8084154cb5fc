//! Starts and watches `txkit` processes. Each is killed when its handle is dropped.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::{Duration, Instant};

use rustix::net::{self, AddressFamily, SocketAddrUnix, SocketFlags, SocketType};
use rustix::process::{Pid, Signal, kill_process};

/// Addresses that no other test, in this process or another, uses.
pub(crate) fn addresses(scheme: &str, nodes: usize) -> String {
    static NEXT: AtomicU32 = AtomicU32::new(0);
    let pid = std::process::id();
    let [_, high, middle, low] = pid.to_be_bytes();
    let addresses = (0..nodes).map(|_| match (scheme, NEXT.fetch_add(1, Ordering::Relaxed)) {
        ("shm", number) => format!("shm://test-{pid}-{number}"),
        (_, number) => format!(
            "{scheme}://127.{}.{middle}.{low}:{}",
            high + 1,
            21000 + number
        ),
    });
    addresses.collect::<Vec<_>>().join(",")
}

/// A directory on a real disk, which goes when this is dropped.
pub(crate) fn scratch() -> tempfile::TempDir {
    std::fs::create_dir_all(env!("CARGO_TARGET_TMPDIR")).unwrap();
    tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap()
}

pub(crate) struct Process {
    pub(crate) child: Child,
    pub(crate) stdout: Option<BufReader<ChildStdout>>,
}

/// How a process ended.
#[derive(Debug)]
pub(crate) struct Exit {
    pub(crate) code: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Exit {
    /// The sum of a counter over the lines that the process logs as it stops.
    pub(crate) fn counter(&self, name: &str) -> u64 {
        let fields = self
            .stderr
            .split_whitespace()
            .filter_map(|field| field.split_once('='));
        let values = fields
            .filter(|field| field.0 == name)
            .map(|field| field.1.parse::<u64>().unwrap());
        values
            .reduce(|sum, value| sum + value)
            .expect("the counter is logged")
    }
}

impl Process {
    /// Runs `txkit` with `arguments`, which are split at spaces.
    pub(crate) fn txkit(arguments: &str) -> Self {
        Self::start(Command::new(env!("CARGO_BIN_EXE_txkit")).args(arguments.split_whitespace()))
    }

    pub(crate) fn status_field(&self, name: &str) -> u64 {
        let status = self.proc_file("status");
        let field = status
            .lines()
            .find_map(|line| line.strip_prefix(name))
            .unwrap();
        field.split_whitespace().next().unwrap().parse().unwrap()
    }

    pub(crate) fn start(command: &mut Command) -> Self {
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let stdout = child.stdout.take().map(BufReader::new);
        Self { child, stdout }
    }

    pub(crate) fn ready(mut self) -> Self {
        assert!(self.line().starts_with("ready"), "{:?}", self.finish(""));
        self
    }

    pub(crate) fn line(&mut self) -> String {
        let mut line = String::new();
        self.stdout.as_mut().unwrap().read_line(&mut line).unwrap();
        line.trim_end().into()
    }

    /// Sends one line and waits for its answer, with the input left open.
    pub(crate) fn ask(&mut self, line: &str) -> String {
        writeln!(self.child.stdin.as_mut().unwrap(), "{line}").unwrap();
        self.line()
    }

    /// Sends the last of the input and waits for the end.
    pub(crate) fn finish(mut self, input: &str) -> Exit {
        // A process that refuses its arguments never reads.
        let _ = self.child.stdin.take().unwrap().write_all(input.as_bytes());
        let (mut stdout, mut stderr) = (String::new(), String::new());
        if let Some(pipe) = &mut self.stdout {
            pipe.read_to_string(&mut stdout).unwrap();
        }
        self.child
            .stderr
            .take()
            .unwrap()
            .read_to_string(&mut stderr)
            .unwrap();
        Exit {
            code: self.child.wait().unwrap().code(),
            stdout,
            stderr,
        }
    }

    pub(crate) fn pid(&self) -> Pid {
        Pid::from_child(&self.child)
    }

    /// Stops a server with `signal`, and checks that it ends cleanly.
    pub(crate) fn stop(self, signal: Signal) -> Exit {
        kill_process(self.pid(), signal).unwrap();
        let exit = self.finish("");
        assert_eq!(exit.code, Some(0), "{exit:?}");
        exit
    }

    pub(crate) fn proc_file(&self, name: &str) -> String {
        std::fs::read_to_string(format!("/proc/{}/{name}", self.child.id())).unwrap()
    }

    pub(crate) fn descriptors(&self) -> usize {
        std::fs::read_dir(format!("/proc/{}/fd", self.child.id()))
            .unwrap()
            .count()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// A bare socket to the server at `address`, with no handshake.
pub(crate) fn stranger(address: &str) -> Box<dyn Write> {
    match address.split_once("://").unwrap() {
        ("tcp", place) => Box::new(std::net::TcpStream::connect(place).unwrap()),
        (_, name) => {
            let name = format!("txkit/{}/{name}", rustix::process::geteuid().as_raw());
            let socket = net::socket_with(
                AddressFamily::UNIX,
                SocketType::SEQPACKET,
                SocketFlags::CLOEXEC,
                None,
            )
            .unwrap();
            net::connect(
                &socket,
                &SocketAddrUnix::new_abstract_name(name.as_bytes()).unwrap(),
            )
            .unwrap();
            Box::new(std::fs::File::from(socket))
        }
    }
}

/// Waits for `condition`, far longer than it should take.
pub(crate) fn eventually(what: &str, mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(
            start.elapsed() < Duration::from_secs(30),
            "never happened: {what}"
        );
        std::thread::sleep(Duration::from_millis(10));
    }
}

pub(crate) const COMMITTED: &str = r#"{"status":"committed","values":[]}"#;

#[track_caller]
pub(crate) fn assert_error(line: &str, cause: &str) {
    assert!(
        line.starts_with(r#"{"status":"error","error":""#) && line.contains(cause),
        "wanted {cause:?} in {line}"
    );
}
