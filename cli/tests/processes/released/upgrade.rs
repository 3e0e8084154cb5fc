//! Clusters of released and current nodes, with released clients and administrators.

use std::path::PathBuf;
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use rustix::process::Signal;
use serde_json::{Value, json};

use self::Build::{Current, Released};
use super::{commit, statuses};
use crate::harness::{Exit, Process, addresses, eventually, scratch};

const CLIENTS: usize = 3;
/// How many keys each client writes in turn. It reads each back before it writes it again.
const SLOTS: u64 = 256;
const BALLAST_BYTES: u64 = 40_000;
/// Enough transactions to push a follower's place out of the leader's window of 16 MiB, and its log.
const PAST_THE_WINDOW: u64 = (40 << 20) / BALLAST_BYTES;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Build {
    Released,
    Current,
}

impl Build {
    fn txkit(self, arguments: &str) -> Process {
        let program = match self {
            Released => std::env::var("TXKIT_RELEASED").expect("`make test-upgrade` sets it"),
            Current => env!("CARGO_BIN_EXE_txkit").into(),
        };
        Process::start(Command::new(program).args(arguments.split_whitespace()))
    }
}

#[derive(Clone, Copy, Debug)]
enum Protocol {
    Raft,
    Ramp,
}

/// Three Raft nodes, or three replicas of one RAMP partition.
struct Cluster {
    /// Before `root`, so that they end before their directories go.
    nodes: [Option<Process>; 3],
    protocol: Protocol,
    addresses: String,
    root: tempfile::TempDir,
}

impl Cluster {
    /// The last founder starts once the first two have a leader.
    fn found(protocol: Protocol, builds: [Build; 3]) -> Self {
        let separator = match protocol {
            Protocol::Raft => ",",
            Protocol::Ramp => "+",
        };
        let mut this = Self {
            nodes: [const { None }; 3],
            protocol,
            addresses: addresses("tcp", 3).replace(',', separator),
            root: scratch(),
        };
        this.start(0, builds[0], "");
        this.start(1, builds[1], "");
        this.catch_up();
        this.start(2, builds[2], "");
        this
    }

    fn run(&self, build: Build, verb: &str, flags: &str) -> Process {
        let protocol = match self.protocol {
            Protocol::Raft => "raft",
            Protocol::Ramp => "ramp",
        };
        let cluster = &self.addresses;
        build.txkit(&format!("{protocol} {verb} --cluster {cluster} {flags}"))
    }

    fn place(&self, id: usize) -> String {
        match self.protocol {
            Protocol::Raft => format!("--id {id}"),
            Protocol::Ramp => format!("--id 0 --replica {id}"),
        }
    }

    fn dir(&self, id: usize) -> PathBuf {
        self.root.path().join(id.to_string())
    }

    fn start(&mut self, id: usize, build: Build, flags: &str) {
        let flags = format!(
            "{} --dir {} --memory-mib 8 --snapshot-mib 1 {flags}",
            self.place(id),
            self.dir(id).display()
        );
        self.nodes[id] = Some(self.run(build, "serve", &flags).ready());
    }

    fn stop(&mut self, id: usize) -> Exit {
        self.nodes[id].take().unwrap().stop(Signal::TERM)
    }

    /// With SIGKILL.
    fn kill(&mut self, id: usize) {
        self.nodes[id] = None;
    }

    fn empty(&self, id: usize) {
        std::fs::remove_dir_all(self.dir(id)).unwrap();
    }

    /// Runs the released `add`, `remove` or `transfer`.
    fn administer(&self, verb: &str, id: usize) {
        let flags = format!("{} --timeout 60", self.place(id));
        let exit = self.run(Released, verb, &flags).finish("");
        assert_eq!(exit.code, Some(0), "{verb} {id}: {exit:?}");
    }

    /// A released `transfer` is refused until then.
    fn make_lead_once_seated(&self, id: usize) {
        eventually("the node is seated", || {
            let transfer = self.run(Released, "transfer", &self.place(id));
            transfer.finish("").code == Some(0)
        });
    }

    fn statuses(&self) -> Vec<Value> {
        statuses(self.run(Released, "status", ""))
    }

    /// Waits until each running node has applied all that is committed now.
    fn catch_up(&self) {
        let running = self.nodes.iter().flatten().count();
        let mut goal = None;
        eventually("the nodes catch up", || {
            let statuses = self.statuses();
            let leader = statuses.iter().find(|status| status["role"] == "leader");
            goal = goal.or(leader.and_then(|leader| leader["commit"].as_u64()));
            let has_reached = |status: &&Value| status["applied"].as_u64() >= goal;
            goal.is_some() && statuses.iter().filter(has_reached).count() == running
        });
    }

    /// Restarts a node as the given build, as an operator who upgrades it does.
    fn restart(&mut self, id: usize, build: Build) -> Exit {
        let exit = self.stop(id);
        self.start(id, build, "");
        self.catch_up();
        exit
    }

    /// Keeps node `behind` away for so long that it needs a snapshot, and has `leader` send it.
    fn send_snapshot(&mut self, load: &Load, builds: [Build; 3], leader: usize, behind: usize) {
        // A restart zeroes the leader's count of chunks.
        self.restart(leader, builds[leader]);
        // A busy machine may hold an election of its own, and so another node may be the sender.
        let has_sent = (0..3).any(|_| {
            self.stop(behind);
            load.advance(PAST_THE_WINDOW);
            self.administer("transfer", leader);
            self.start(behind, builds[behind], "");
            self.catch_up();
            // The load's checks now meet what came in the snapshot.
            self.administer("transfer", behind);
            load.advance(100);
            self.restart(leader, builds[leader]).counter("chunks") > 0
        });
        assert!(has_sent, "node {leader} sent no snapshot to {behind}");
    }
}

/// Released clients, each of which checks that its acknowledged writes are there exactly once.
struct Load {
    is_over: Arc<AtomicBool>,
    commits: Arc<AtomicU64>,
    threads: Vec<JoinHandle<()>>,
}

/// One client of a [`Load`].
struct Writer {
    client: Process,
    protocol: Protocol,
    name: usize,
    /// The writes acknowledged so far. Write `n`, from 0, puts `n` in its slot.
    written: u64,
}

impl Writer {
    fn write(&mut self) {
        let name = self.name;
        let number = self.written;
        self.check_slot(number);
        let ballast = "x".repeat(BALLAST_BYTES as usize);
        let slot = number % SLOTS;
        let puts = format!("put {name}/{slot} {number}; put {name}/ballast {ballast}");
        self.written += 1;
        match self.protocol {
            // RAMP has only puts. One that ran again later would put an old number back.
            Protocol::Ramp => _ = commit(&mut self.client, &puts),
            Protocol::Raft => {
                let sum = commit(&mut self.client, &format!("{puts}; add {name}/count 1"));
                assert_eq!(sum, json!([self.written.to_string()]), "lost or doubled");
            }
        }
    }

    /// The slot that write `number` will take has the write of a round before.
    fn check_slot(&mut self, number: u64) {
        let key = format!("{}/{}", self.name, number % SLOTS);
        let earlier = number.checked_sub(SLOTS).map(|each| each.to_string());
        let found = commit(&mut self.client, &format!("get {key}"));
        assert_eq!(found, json!([earlier]), "{key}");
    }
}

impl Load {
    fn start(cluster: &Cluster) -> Self {
        let mut load = Self {
            is_over: Arc::default(),
            commits: Arc::default(),
            threads: Vec::new(),
        };
        for name in 0..CLIENTS {
            let mut writer = Writer {
                client: cluster.run(Released, "exec", "--timeout 60"),
                protocol: cluster.protocol,
                name,
                written: 0,
            };
            let is_over = load.is_over.clone();
            let commits = load.commits.clone();
            load.threads.push(std::thread::spawn(move || {
                while !is_over.load(SeqCst) {
                    writer.write();
                    commits.fetch_add(1, SeqCst);
                }
                for number in writer.written..writer.written + SLOTS {
                    writer.check_slot(number);
                }
            }));
        }
        load
    }

    /// Waits for that many more writes.
    fn advance(&self, writes: u64) {
        let goal = self.commits.load(SeqCst) + writes;
        while self.commits.load(SeqCst) < goal {
            let before = self.commits.load(SeqCst);
            eventually("a write commits", || self.commits.load(SeqCst) > before);
            let has_failed = self.threads.iter().any(JoinHandle::is_finished);
            assert!(!has_failed, "a client has failed");
        }
    }

    fn finish(mut self) {
        self.is_over.store(true, SeqCst);
        for thread in self.threads.drain(..) {
            thread.join().unwrap();
        }
    }
}

impl Drop for Load {
    fn drop(&mut self) {
        self.is_over.store(true, SeqCst);
    }
}

/// Hands the lead from each node to each other, and then kills each while it leads.
fn pass_the_lead_round(cluster: &mut Cluster, load: &Load, builds: [Build; 3]) {
    for id in [0, 1, 2, 0, 2, 1, 0] {
        cluster.administer("transfer", id);
        load.advance(30);
    }
    for (id, build) in builds.into_iter().enumerate() {
        cluster.administer("transfer", id);
        cluster.kill(id);
        load.advance(30);
        cluster.start(id, build, "");
        cluster.catch_up();
    }
}

/// The release's steps for a lost directory.
fn replace(cluster: &mut Cluster, id: usize, build: Build) {
    cluster.administer("remove", id);
    cluster.kill(id);
    cluster.empty(id);
    cluster.start(id, build, "--join");
    cluster.administer("add", id);
    cluster.catch_up();
}

/// Nodes 0 and 1 acknowledge writes that node 2 lacks, and then node 1 comes back empty. Released nodes
/// 1 and 2 would elect a leader without those writes.
fn lose_one_disk(cluster: &mut Cluster, load: &Load) {
    cluster.kill(2);
    load.advance(100);
    cluster.kill(0);
    cluster.kill(1);
    cluster.empty(1);
    cluster.start(2, Current, "");
    cluster.start(1, Current, "");
    // Several election times.
    let until = Instant::now() + Duration::from_secs(4);
    while Instant::now() < until {
        for status in cluster.statuses() {
            assert_ne!(status["role"], "leader", "the emptied node has voted");
        }
    }
    cluster.start(0, Current, "");
    load.advance(100);
    cluster.make_lead_once_seated(1);
}

fn upgrade_node_by_node(protocol: Protocol) {
    let mut cluster = Cluster::found(protocol, [Released; 3]);
    let load = Load::start(&cluster);
    load.advance(200);

    cluster.restart(0, Current);
    let builds = [Current, Released, Released];
    pass_the_lead_round(&mut cluster, &load, builds);
    cluster.send_snapshot(&load, builds, 0, 1);
    cluster.send_snapshot(&load, builds, 1, 0);
    cluster.administer("transfer", 0);
    replace(&mut cluster, 2, Released);

    cluster.restart(1, Current);
    pass_the_lead_round(&mut cluster, &load, [Current, Current, Released]);
    cluster.administer("transfer", 2);
    replace(&mut cluster, 1, Current);

    // The last released node goes while it leads.
    cluster.administer("transfer", 2);
    cluster.restart(2, Current);
    load.advance(200);
    lose_one_disk(&mut cluster, &load);
    pass_the_lead_round(&mut cluster, &load, [Current; 3]);
    load.finish();
}

fn found_a_mixed_cluster(protocol: Protocol) {
    for builds in [
        [Current, Released, Released],
        [Current, Released, Current],
        [Released, Released, Current],
    ] {
        let mut cluster = Cluster::found(protocol, builds);
        let load = Load::start(&cluster);
        load.advance(30);
        cluster.catch_up();
        pass_the_lead_round(&mut cluster, &load, builds);
        for (id, build) in builds.into_iter().enumerate() {
            if build == Released {
                cluster.restart(id, Current);
            }
        }
        load.advance(200);
        lose_one_disk(&mut cluster, &load);
        load.finish();
    }
}

/// Founders that have heard from no released node give the cluster seats, which such a node cannot read.
fn upgrade_a_late_founder(protocol: Protocol) {
    let mut cluster = Cluster::found(protocol, [Current, Current, Released]);
    let load = Load::start(&cluster);
    load.advance(200);
    cluster.restart(2, Current);
    cluster.make_lead_once_seated(2);
    cluster.kill(0);
    load.advance(100);
    load.finish();
}

#[test]
#[ignore = "needs the released command: `make test-upgrade`"]
fn raft_is_upgraded_node_by_node() {
    upgrade_node_by_node(Protocol::Raft);
}

#[test]
#[ignore = "needs the released command: `make test-upgrade`"]
fn durable_ramp_is_upgraded_node_by_node() {
    upgrade_node_by_node(Protocol::Ramp);
}

#[test]
#[ignore = "needs the released command: `make test-upgrade`"]
fn released_and_current_nodes_found_a_cluster_together() {
    found_a_mixed_cluster(Protocol::Raft);
    found_a_mixed_cluster(Protocol::Ramp);
}

#[test]
#[ignore = "needs the released command: `make test-upgrade`"]
fn a_released_founder_that_came_too_late_joins_once_it_is_upgraded() {
    upgrade_a_late_founder(Protocol::Raft);
    upgrade_a_late_founder(Protocol::Ramp);
}
