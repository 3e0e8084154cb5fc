//! One Raft group of either protocol, whose nodes log to files.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use rustix::process::{Signal, kill_process};
use serde_json::Value;

use crate::harness::{Exit, Process, addresses, eventually, scratch};

pub(super) const PROTOCOLS: [&str; 2] = ["raft", "ramp"];

pub(super) struct Group {
    /// Before `root`, so that they end before their directories go.
    pub(super) nodes: BTreeMap<usize, Process>,
    pub(super) protocol: &'static str,
    pub(super) addresses: Vec<String>,
    pub(super) election_ms: u32,
    root: tempfile::TempDir,
}

/// Runs `scenario` on a running group of three, of each protocol.
pub(super) fn each_protocol(scenario: impl Fn(Group)) {
    for protocol in PROTOCOLS {
        println!("{protocol}");
        let mut group = Group::stopped(protocol, 3);
        group.start_all("");
        scenario(group);
    }
}

#[track_caller]
pub(super) fn assert_failed(exit: &Exit, code: i32, cause: &str) {
    let is_as_wanted = exit.code == Some(code) && exit.stderr.contains(cause);
    assert!(is_as_wanted, "wanted {code} and {cause:?}: {exit:?}");
}

/// The last line of a command that has succeeded.
#[track_caller]
pub(super) fn answer(exit: Exit) -> Value {
    assert_eq!(exit.code, Some(0), "{exit:?}");
    exit.stdout.lines().last().unwrap().parse().unwrap()
}

/// Each file in a directory, with its bytes.
pub(super) fn files(directory: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let paths = fs::read_dir(directory)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    paths
        .map(|path| (path.clone(), fs::read(path).unwrap()))
        .collect()
}

/// Makes a new directory with the files of another.
pub(super) fn copy(from: &Path, to: &Path) {
    fs::create_dir(to).unwrap();
    for (path, bytes) in files(from) {
        fs::write(to.join(path.file_name().unwrap()), bytes).unwrap();
    }
}

impl Group {
    pub(super) fn stopped(protocol: &'static str, nodes: usize) -> Self {
        Self {
            nodes: BTreeMap::new(),
            protocol,
            addresses: addresses("tcp", nodes).split(',').map(Into::into).collect(),
            election_ms: 200,
            root: scratch(),
        }
    }

    pub(super) fn list(&self) -> String {
        self.addresses
            .join(if self.protocol == "ramp" { "+" } else { "," })
    }

    /// Appends an address to the list, and returns its position.
    pub(super) fn append(&mut self) -> usize {
        self.addresses.push(addresses("tcp", 1));
        self.addresses.len() - 1
    }

    pub(super) fn path(&self, name: &str) -> PathBuf {
        self.root.path().join(name)
    }

    pub(super) fn dir(&self, id: usize) -> PathBuf {
        self.path(&id.to_string())
    }

    fn name(&self, id: usize) -> String {
        match self.protocol {
            "ramp" => format!("--id 0 --replica {id}"),
            _ => format!("--id {id}"),
        }
    }

    /// The arguments that serve a node.
    pub(super) fn serving(&self, id: usize) -> String {
        format!(
            "{} serve --cluster {} {} --dir {} --memory-mib 8 --snapshot-mib 1 --election-ms {}",
            self.protocol,
            self.list(),
            self.name(id),
            self.dir(id).display(),
            self.election_ms,
        )
    }

    pub(super) fn start(&mut self, id: usize, flags: &str) {
        self.start_with(id, &format!("{} {flags}", self.serving(id)));
    }

    pub(super) fn start_with(&mut self, id: usize, arguments: &str) {
        let script = format!(r#"exec "$0" {arguments} 2>"$1""#);
        let mut command = Command::new("sh");
        command.args(["-c", &script, env!("CARGO_BIN_EXE_txkit")]);
        let mut node = Process::start(command.arg(self.path(&format!("{id}.log"))));
        assert!(node.line().starts_with("ready"), "{}", self.log(id));
        self.nodes.insert(id, node);
    }

    pub(super) fn start_all(&mut self, flags: &str) {
        (0..self.addresses.len()).for_each(|id| self.start(id, flags));
    }

    /// With SIGKILL.
    pub(super) fn kill(&mut self, id: usize) {
        self.nodes.remove(&id);
    }

    pub(super) fn signal(&self, id: usize, signal: Signal) {
        kill_process(self.nodes[&id].pid(), signal).unwrap();
    }

    pub(super) fn wipe(&mut self, id: usize) {
        self.kill(id);
        fs::remove_dir_all(self.dir(id)).unwrap();
    }

    /// What the node has logged since its last start.
    pub(super) fn log(&self, id: usize) -> String {
        fs::read_to_string(self.path(&format!("{id}.log"))).unwrap()
    }

    pub(super) fn await_log(&self, id: usize, words: &str) {
        eventually(&format!("node {id} logs {words:?}"), || {
            self.log(id).contains(words)
        });
    }

    pub(super) fn run(&self, verb: &str, input: &str) -> Exit {
        let arguments = format!("{} {verb} --cluster {}", self.protocol, self.list());
        Process::txkit(&arguments).finish(input)
    }

    /// Runs a verb that names a node.
    pub(super) fn admin(&self, verb: &str, id: usize) -> Exit {
        self.run(&format!("{verb} {}", self.name(id)), "")
    }

    /// Reaches a goal. On a busy machine a live node may pass for dead, so a refusal is no answer.
    pub(super) fn change(&self, verb: &str, id: usize) -> Value {
        let mut last = None;
        eventually(&format!("{verb} {id}"), || {
            let exit = last.insert(self.admin(&format!("{verb} --timeout 25"), id));
            !exit.stderr.contains("refused for node")
        });
        answer(last.unwrap())
    }

    pub(super) fn restore(&self, from: &Path, id: usize) -> Exit {
        let verb = format!(
            "restore --from {} --dir {}",
            from.display(),
            self.dir(id).display()
        );
        self.admin(&verb, id)
    }

    pub(super) fn put(&self, key: &str, value: &str) {
        answer(self.run("exec --timeout 30", &format!("put {key} {value}")));
    }

    pub(super) fn get(&self, key: &str) -> Value {
        answer(self.run("exec --timeout 30", &format!("get {key}")))["values"][0].take()
    }

    pub(super) fn status(&self, id: usize) -> Value {
        let arguments = format!("{} status --cluster {}", self.protocol, self.addresses[id]);
        Process::txkit(&arguments)
            .finish("")
            .stdout
            .parse()
            .unwrap()
    }

    pub(super) fn await_standing(&self, id: usize, standing: &str) {
        eventually(&format!("node {id} is {standing}"), || {
            self.status(id)["standing"] == standing
        });
    }

    /// Waits until every running node is a voter, and has applied all that the leader has. Returns
    /// the leader.
    pub(super) fn settle(&self) -> usize {
        let mut leader = 0;
        eventually("the nodes agree", || {
            let statuses: Vec<_> = self.nodes.keys().map(|&id| self.status(id)).collect();
            let Some(leading) = statuses.iter().find(|status| status["role"] == "leader") else {
                return false;
            };
            leader = leading["id"].as_u64().unwrap() as usize;
            let has_caught_up = |status: &Value| {
                status["standing"] == "voter" && status["applied"] == leading["last"]
            };
            leading["changing"] == false && statuses.iter().all(has_caught_up)
        });
        leader
    }
}
