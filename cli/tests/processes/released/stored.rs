//! Directories that a released command filled before it was killed, archived by compat/record_data.py.

use std::fs::File;
use std::path::Path;
use std::process::Command;

use rustix::fs::{FlockOperation, flock};
use rustix::process::{Signal, geteuid};
use serde_json::{Map, Value, json};

use super::{commit, statuses};
use crate::harness::{Process, scratch};

/// An unpacked archive.
struct Stored {
    root: tempfile::TempDir,
    recipe: Value,
    /// What each key should have: a string, or null once it is deleted.
    values: Map<String, Value>,
    /// Memberships hold the addresses that they were recorded with, so runs must take turns.
    _turn: File,
}

impl Stored {
    fn unpack(name: &str) -> Self {
        let lock = format!("txkit-released-{}-{name}.lock", geteuid().as_raw());
        let turn = File::create(std::env::temp_dir().join(lock)).unwrap();
        flock(&turn, FlockOperation::LockExclusive).unwrap();

        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/processes/released/0.1.0");
        let archive = File::open(folder.join(format!("{name}.tar.gz"))).unwrap();
        let root = scratch();
        tar::Archive::new(flate2::read::GzDecoder::new(archive))
            .unpack(root.path())
            .unwrap();
        let recipe = std::fs::read_to_string(root.path().join("recipe.json")).unwrap();
        let recipe: Value = recipe.parse().unwrap();
        let values = recipe["values"].as_object().unwrap().clone();
        assert!(values.len() > 100);
        Self {
            root,
            recipe,
            values,
            _turn: turn,
        }
    }

    fn txkit(&self, arguments: &str) -> Process {
        let mut command = Command::new(env!("CARGO_BIN_EXE_txkit"));
        command.current_dir(self.root.path());
        Process::start(command.args(arguments.split_whitespace()))
    }

    fn on_cluster(&self, verb: &str, flags: &str) -> Process {
        let protocol = text(&self.recipe["protocol"]);
        let cluster = text(&self.recipe["cluster"]);
        self.txkit(&format!("{protocol} {verb} --cluster {cluster} {flags}"))
    }

    fn nodes(&self) -> &[Value] {
        self.recipe["nodes"].as_array().unwrap()
    }

    /// The nodes that are one of several replicas.
    fn replicas(&self) -> impl Iterator<Item = &Value> {
        self.nodes().iter().filter(|node| node["alone"].is_object())
    }

    /// Gives the server, and the address that it listens at.
    fn serve(&self, node: &Value) -> (Process, String) {
        let flags = format!("{} {}", text(&node["place"]), text(&node["flags"]));
        let mut server = self.on_cluster("serve", &flags);
        match server.line().strip_prefix("ready") {
            Some(address) => (server, address.trim().to_owned()),
            None => panic!("{:?}", server.finish("")),
        }
    }

    /// Starts every node, and then a client.
    fn start(&self) -> (Vec<Process>, Process) {
        let mut servers = Vec::new();
        let mut client = text(&self.recipe["client"]).to_owned();
        for node in self.nodes() {
            let (server, address) = self.serve(node);
            client = client.replace("HOST", address.trim_start_matches("tcp://"));
            servers.push(server);
        }
        (servers, self.txkit(&format!("{client} --timeout 60")))
    }

    /// A leader would repair a replica that had lost something, so each first recovers with no peer.
    fn check_each_replica_alone(&self) {
        for node in self.replicas() {
            let (server, _) = self.serve(node);
            let status = statuses(self.on_cluster("status", "")).remove(0);
            let released = &node["alone"];
            assert_has(&status, &released["status"]);
            let sessions = server.stop(Signal::TERM).counter("sessions");
            assert_eq!(sessions, released["sessions"]);
        }
    }

    fn check_values(&self, client: &mut Process) {
        let pairs: Vec<_> = self.values.iter().collect();
        for pairs in pairs.chunks(16) {
            let gets: Vec<_> = pairs
                .iter()
                .map(|(key, _)| format!("get {}", json!(key)))
                .collect();
            let found = commit(client, &gets.join("; "));
            for (at, (key, value)) in pairs.iter().enumerate() {
                assert_eq!(found.get(at), Some(*value), "{key}");
            }
        }
    }

    fn check_values_under_each_leader(&self, client: &mut Process) {
        self.check_values(client);
        for node in self.replicas() {
            let flags = format!("{} --timeout 60", text(&node["place"]));
            let exit = self.on_cluster("transfer", &flags).finish("");
            assert_eq!(exit.code, Some(0), "{exit:?}");
            self.check_values(client);
        }
    }

    /// Deletes and changes released keys, adds a new one, and logs this much more.
    fn write(&mut self, client: &mut Process, round: usize, ballast_bytes: usize) {
        commit(client, &format!("del 1/1{round}; put 2/1{round} changed"));
        self.values[&format!("1/1{round}")] = Value::Null;
        self.values[&format!("2/1{round}")] = json!("changed");
        for number in 0..=ballast_bytes / 100_000 {
            let key = format!("new/{}", number % 8);
            let value = format!("{round}-{number:02};").repeat(20_000);
            commit(client, &format!("put {key} \"{value}\""));
            self.values.insert(key, json!(value));
        }
    }
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

/// Objects in `found` may have gained fields.
fn assert_has(found: &Value, expected: &Value) {
    match expected {
        Value::Object(fields) => {
            for (name, field) in fields {
                assert_has(&found[name], field);
            }
        }
        Value::Array(items) => {
            assert_eq!(found.as_array().unwrap().len(), items.len(), "{found}");
            for (at, item) in items.iter().enumerate() {
                assert_has(&found[at], item);
            }
        }
        _ => assert_eq!(found, expected),
    }
}

fn opens_whole_and_goes_on(name: &str) {
    let mut stored = Stored::unpack(name);
    stored.check_each_replica_alone();
    // The first restart finds new records after released ones, and the second a new snapshot too.
    for (round, ballast_bytes) in [0, 3_000_000].into_iter().enumerate() {
        let (_servers, mut client) = stored.start();
        stored.check_values_under_each_leader(&mut client);
        stored.write(&mut client, round, ballast_bytes);
    }
    let (_servers, mut client) = stored.start();
    stored.check_values_under_each_leader(&mut client);
}

#[test]
fn a_single_raft_node() {
    opens_whole_and_goes_on("raft-single");
}

#[test]
fn a_raft_cluster_whose_members_changed() {
    opens_whole_and_goes_on("raft-cluster");
}

#[test]
fn ramp_fast_partitions_whose_replicas_changed() {
    opens_whole_and_goes_on("ramp-cluster");
}

#[test]
fn a_ramp_small_partition() {
    opens_whole_and_goes_on("ramp-small");
}

#[test]
fn a_ramp_hybrid_partition() {
    opens_whole_and_goes_on("ramp-hybrid");
}

#[test]
fn dstm_items_in_a_raft_node() {
    opens_whole_and_goes_on("dstm-on-raft");
}

#[test]
fn a_cicada_checkpoint_and_its_logs() {
    opens_whole_and_goes_on("cicada");
}
