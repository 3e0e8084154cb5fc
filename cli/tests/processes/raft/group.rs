//! The nodes of one cluster, each a process with a directory.

use std::path::PathBuf;

use serde_json::Value;

use crate::harness::{Exit, Process, addresses, eventually, scratch};

pub(crate) struct Group {
    /// Before `root`, so that they end before their directories go.
    pub(crate) nodes: Vec<Option<Process>>,
    pub(crate) cluster: String,
    root: tempfile::TempDir,
}

impl Group {
    pub(crate) fn stopped(scheme: &str, nodes: usize) -> Self {
        Self {
            nodes: (0..nodes).map(|_| None).collect(),
            cluster: addresses(scheme, nodes),
            root: scratch(),
        }
    }

    pub(crate) fn new(scheme: &str, nodes: usize) -> Self {
        let mut this = Self::stopped(scheme, nodes);
        (0..nodes).for_each(|id| this.start(id, ""));
        this
    }

    pub(crate) fn dir(&self, id: usize) -> PathBuf {
        self.root.path().join(id.to_string())
    }

    /// The arguments that serve the node, with frequent snapshots.
    pub(crate) fn serving(&self, id: usize) -> String {
        format!(
            "raft serve --cluster {} --id {id} --dir {} --memory-mib 8 --snapshot-mib 1",
            self.cluster,
            self.dir(id).display()
        )
    }

    pub(crate) fn start(&mut self, id: usize, flags: &str) {
        self.nodes[id] = Some(Process::txkit(&format!("{} {flags}", self.serving(id))).ready());
    }

    /// With SIGKILL.
    pub(crate) fn kill(&mut self, id: usize) {
        self.nodes[id] = None;
    }

    pub(crate) fn run(&self, verb: &str, input: &str) -> Exit {
        Process::txkit(&format!("raft {verb} --cluster {}", self.cluster)).finish(input)
    }

    /// The lines of `exec`, all of which ran.
    pub(crate) fn exec(&self, input: &str) -> String {
        let exit = self.run("exec --timeout 60", input);
        assert_eq!(exit.code, Some(0), "{exit:?}");
        exit.stdout
    }

    pub(crate) fn statuses(&self) -> Vec<Value> {
        self.run("status", "")
            .stdout
            .lines()
            .map(|line| line.parse().unwrap())
            .collect()
    }

    pub(crate) fn leader(&self) -> usize {
        let mut leader = None;
        eventually("a node leads", || {
            leader = self
                .statuses()
                .iter()
                .position(|status| status["role"] == "leader");
            leader.is_some()
        });
        leader.unwrap()
    }

    /// Waits until the running nodes have applied the same entries.
    pub(crate) fn converge(&self) {
        eventually("the nodes agree", || {
            let statuses = self.statuses();
            let mut running = statuses
                .iter()
                .zip(&self.nodes)
                .filter(|pair| pair.1.is_some())
                .map(|pair| pair.0);
            statuses
                .iter()
                .find(|status| status["role"] == "leader")
                .is_some_and(|leader| {
                    running.all(|status| {
                        (&status["applied"], &status["used_bytes"])
                            == (&leader["last"], &leader["used_bytes"])
                    })
                })
        });
    }

    /// The node's files, in order of name.
    pub(crate) fn files(&self, id: usize) -> Vec<PathBuf> {
        let mut files: Vec<_> = std::fs::read_dir(self.dir(id))
            .unwrap()
            .map(|entry| entry.unwrap().path())
            .collect();
        // It holds no data, and no damage to it keeps a node from starting.
        files.retain(|path| !path.ends_with("anchor") && !path.ends_with("anchor.new"));
        files.sort();
        files
    }
}
