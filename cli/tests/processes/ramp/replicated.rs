//! Partitions with several replicas, each a process with a directory.

use std::collections::BTreeMap;

use rustix::process::{Signal, kill_process};
use serde_json::Value;

use super::history::Load;
use super::modes::{FABRICS, Mode, put_all, read_all};
use crate::harness::{COMMITTED, Exit, Process, assert_error, eventually, scratch};

struct Replicas {
    /// By partition and replica. Before `root`, so that they end before their directories go.
    running: BTreeMap<(usize, usize), Process>,
    cluster: String,
    root: tempfile::TempDir,
}

impl Replicas {
    fn new(mode: Mode, partitions: usize, replicas: usize) -> Self {
        let groups = (0..partitions).map(|_| mode.cluster(replicas).replace(',', "+"));
        let mut this = Self {
            running: BTreeMap::new(),
            cluster: groups.collect::<Vec<_>>().join(","),
            root: scratch(),
        };
        (0..partitions * replicas)
            .for_each(|number| this.start((number / replicas, number % replicas), ""));
        this
    }

    fn start(&mut self, (id, replica): (usize, usize), flags: &str) {
        let dir = self.root.path().join(format!("{id}-{replica}"));
        let flags = format!(
            "--replica {replica} --dir {} --snapshot-mib 1 --election-ms 300 {flags}",
            dir.display()
        );
        let server = Process::serve(&self.cluster, &id.to_string(), &flags);
        self.running.insert((id, replica), server);
    }

    fn run(&self, verb: &str) -> Exit {
        Process::spawn(&format!("{verb} --cluster {}", self.cluster)).finish("")
    }

    fn change(&self, verb: &str) -> Value {
        let exit = self.run(&format!("{verb} --timeout 60"));
        assert_eq!(exit.code, Some(0), "{exit:?}");
        exit.stdout.parse().unwrap()
    }

    fn leader(&self, partition: usize) -> (usize, usize) {
        let mut leader = None;
        eventually("a replica leads", || {
            let stdout = self.run("status").stdout;
            let mut statuses = stdout.lines().map(|line| line.parse::<Value>().unwrap());
            leader = statuses
                .find(|status| status["partition"] == partition && status["role"] == "leader");
            leader.is_some()
        });
        (partition, leader.unwrap()["id"].as_u64().unwrap() as usize)
    }
}

#[test]
fn no_write_is_lost_and_no_read_fractured_when_a_replica_of_each_partition_is_killed() {
    for mode in FABRICS {
        let mut replicas = Replicas::new(mode, 2, 3);
        let mut load = Load::new(mode, &replicas.cluster);
        // Both leaders, twice; and then a follower of one partition and the leader of the other.
        for past_leader in [0, 0, 1] {
            load.run(100);
            let mut victims = [0, 1].map(|partition| replicas.leader(partition));
            victims[0].1 = (victims[0].1 + past_leader) % 3;
            load.run(50);
            replicas.running.retain(|place, _| !victims.contains(place));
            load.run(200);
            victims
                .into_iter()
                .for_each(|place| replicas.start(place, ""));
        }
        let all: Vec<_> = std::mem::take(&mut replicas.running).into_keys().collect();
        all.into_iter().for_each(|place| replicas.start(place, ""));
        load.check();
    }
}

#[test]
fn clients_leave_a_frozen_leader_and_it_serves_nothing_stale_afterwards() {
    let replicas = Replicas::new(Mode::Tcp, 1, 3);
    let [mut writer, mut reader] =
        [(); 2].map(|()| Mode::Tcp.exec(&replicas.cluster, "--timeout 60"));
    assert_eq!(writer.ask("put a 1"), COMMITTED);
    assert!(reader.ask("get a").contains(r#"["1"]"#));
    let frozen = replicas.running[&replicas.leader(0)].pid();
    kill_process(frozen, Signal::STOP).unwrap();
    assert_eq!(writer.ask("put a 2"), COMMITTED);
    // The read is waiting for the old leader when that wakes.
    let answer = std::thread::scope(|scope| {
        let reading = scope.spawn(|| reader.ask("get a"));
        std::thread::sleep(std::time::Duration::from_millis(200));
        kill_process(frozen, Signal::CONT).unwrap();
        reading.join().unwrap()
    });
    assert!(answer.contains(r#"["2"]"#), "{answer}");
}

#[test]
fn a_minority_serves_nothing_and_says_why() {
    let mut replicas = Replicas::new(Mode::Tcp, 1, 3);
    assert_eq!(
        Mode::Tcp.exec(&replicas.cluster, "").ask("put a 1"),
        COMMITTED
    );
    let follower = (0, (replicas.leader(0).1 + 1) % 3);
    replicas.running.retain(|place, _| *place == follower);
    let address = replicas.cluster.split('+').nth(follower.1).unwrap();
    assert_error(
        &Mode::Tcp.exec(address, "--timeout 1").ask("get a"),
        "not the leader",
    );
}

#[test]
fn a_partition_grows_from_one_replica_and_leaves_that_behind() {
    let mut replicas = Replicas::new(Mode::Write, 1, 1);
    assert_eq!(
        Mode::Write.exec(&replicas.cluster, "").ask(&put_all(1)),
        COMMITTED
    );
    replicas.cluster += &format!("+{}", Mode::Write.cluster(2).replace(',', "+"));
    for replica in [1, 2] {
        replicas.start((0, replica), "--join");
        replicas.change(&format!("add --id 0 --replica {replica}"));
    }
    assert_eq!(replicas.change("transfer --id 0 --replica 2")["id"], 2);
    let left = replicas.change("remove --id 0 --replica 0");
    assert_eq!(left["members"].as_array().unwrap().len(), 2);
    replicas.running.remove(&(0, 0));
    assert_eq!(
        read_all(&mut Mode::Write.client(&replicas.cluster)).unwrap(),
        "1"
    );
}

#[test]
fn a_replica_with_other_settings_stops_before_it_leads() {
    let mut replicas = Replicas::new(Mode::Write, 1, 1);
    assert_eq!(
        Mode::Write.exec(&replicas.cluster, "").ask("put a 1"),
        COMMITTED
    );
    replicas.cluster += &format!("+{}", Mode::Write.cluster(1));
    replicas.start((0, 1), "--join --algorithm hybrid");
    replicas.change("add --id 0 --replica 1 --learner");
    let exit = replicas.running.remove(&(0, 1)).unwrap().finish("");
    assert!(
        exit.code == Some(1) && exit.stderr.contains("the algorithm fast"),
        "{exit:?}"
    );
}

#[test]
fn a_follower_stops_when_its_leader_stores_higher_limits() {
    let mut replicas = Replicas::new(Mode::Write, 1, 1);
    replicas.cluster += &format!("+{}", Mode::Write.cluster(1));
    replicas.start((0, 1), "--join");
    let put = |replicas: &Replicas| Mode::Write.exec(&replicas.cluster, "").ask("put a 1");
    assert_eq!(put(&replicas), COMMITTED);
    replicas.change("add --id 0 --replica 1 --learner");
    eventually("the learner has the data", || {
        !replicas.run("status").stdout.contains(r#""keys":0"#)
    });
    replicas.running.remove(&(0, 0));
    replicas.start((0, 0), "--max-key-bytes 1025");
    assert_eq!(put(&replicas), COMMITTED);
    let exit = replicas.running.remove(&(0, 1)).unwrap().finish("");
    assert!(exit.stderr.contains("1025 bytes for a key"), "{exit:?}");
}
