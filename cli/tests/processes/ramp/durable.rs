//! `txkit ramp serve --dir` with one replica for each partition.

use std::path::Path;

use rustix::process::Signal;

use super::history::Load;
use super::modes::{FABRICS, Mode, put_all, read_all};
use crate::harness::{COMMITTED, Process, addresses, assert_error, scratch};

fn serve(cluster: &str, id: usize, root: &Path, flags: &str) -> Process {
    let flags = format!("--dir {}/{id} --snapshot-mib 1 {flags}", root.display());
    Process::serve(cluster, &id.to_string(), &flags)
}

#[test]
fn data_outlives_sigkill_under_load() {
    for mode in FABRICS {
        let (cluster, root) = (mode.cluster(2), scratch());
        let mut load = Load::new(mode, &cluster);
        for round in 0..4 {
            let _servers = [0, 1].map(|id| serve(&cluster, id, root.path(), ""));
            load.settle();
            load.run(300 + round);
        }
        let _servers = [0, 1].map(|id| serve(&cluster, id, root.path(), ""));
        load.check();
        assert!(root.path().join("0/snapshot").exists());
    }
}

#[test]
fn a_partition_comes_back_whole_at_any_port() {
    let (root, value) = (scratch(), "v".repeat(600));
    let start = || {
        let arguments = format!(
            "serve --cluster tcp://127.0.0.1:0 --id 0 --memory-mib 8 --dir {}",
            root.path().display()
        );
        let mut server = Process::spawn(&arguments);
        let address = server.line().strip_prefix("ready ").unwrap().to_owned();
        (server, Mode::Tcp.client(&address))
    };
    // More than a new leader loads in one turn.
    let keys = |batch: u32| (0..200).map(move |number| format!("{batch}-{number}"));
    let (server, mut client) = start();
    for batch in 0..10 {
        client.put(keys(batch).map(|key| (key, &value))).unwrap();
    }
    client.delete(keys(3)).unwrap();
    drop(server);

    let (server, mut client) = start();
    for batch in 0..10 {
        let expected = Some(value.as_bytes().to_vec()).filter(|_| batch != 3);
        assert_eq!(client.get(keys(batch)).unwrap(), vec![expected; 200]);
    }
    assert!(server.stop(Signal::TERM).counter("gets") >= 10);
}

#[test]
fn the_largest_write_is_stored_and_a_full_partition_says_so() {
    let (cluster, root) = (addresses("shm", 1), scratch());
    let server = serve(&cluster, 0, root.path(), "");
    let (mut client, value) = (Mode::Write.client(&cluster), vec![7; 7000]);
    let keys = |batch: u32| (0..256).map(move |number| format!("{batch}-{number:01000}"));
    let refusal = (0..).find_map(|batch| client.put(keys(batch).map(|key| (key, &value))).err());
    assert!(refusal.unwrap().to_string().contains("full"));
    drop(server);

    let _server = serve(&cluster, 0, root.path(), "");
    assert_eq!(client.get(keys(0)).unwrap(), vec![Some(value); 256]);
    client.delete(keys(0)).unwrap();
}

#[test]
fn it_shares_a_cluster_with_a_partition_in_memory() {
    let (cluster, root) = (addresses("tcp", 2), scratch());
    let _plain = Process::serve(&cluster, "1", "");
    let durable = serve(&cluster, 0, root.path(), "");
    assert_eq!(Mode::Tcp.exec(&cluster, "").ask(&put_all(1)), COMMITTED);
    drop(durable);
    let _durable = serve(&cluster, 0, root.path(), "");
    assert_eq!(read_all(&mut Mode::Tcp.client(&cluster)).unwrap(), "1");
}

#[test]
fn a_directory_is_refused_to_what_it_was_not_made_for() {
    let (cluster, root) = (addresses("shm", 2), scratch());
    let servers = [0, 1].map(|id| serve(&cluster, id, root.path(), ""));
    assert_eq!(Mode::Write.exec(&cluster, "").ask(&put_all(1)), COMMITTED);
    let (dir, first) = (root.path().join("0"), cluster.split(',').next().unwrap());
    let refuse = |arguments: String, code, cause: &str| {
        let exit = Process::txkit(&format!(
            "{arguments} --memory-mib 8 --dir {}",
            dir.display()
        ))
        .finish("");
        assert!(
            exit.code == Some(code) && exit.stdout.is_empty() && exit.stderr.contains(cause),
            "{arguments}: {exit:?}"
        );
    };
    refuse(
        format!("ramp serve --cluster {} --id 0", addresses("shm", 2)),
        1,
        "in use",
    );
    drop(servers);

    let ramp = |flags: &str| format!("ramp serve --cluster {cluster} {flags}");
    refuse(ramp("--id 1"), 1, "partition 0 of 2");
    refuse(
        format!("ramp serve --cluster {first} --id 0"),
        1,
        "partition 0 of 2",
    );
    refuse(ramp("--id 0 --algorithm small"), 1, "the algorithm fast");
    refuse(
        ramp("--id 0 --max-key-bytes 100"),
        1,
        "limits may only rise",
    );
    refuse(ramp("--id 0 --max-txn-keys 4000"), 2, "lower max_txn_keys");
    refuse(ramp("--id 0,1"), 2, "takes one --id");
    refuse(ramp("--id 0 --replica 1"), 2, "there is no replica 1");
    refuse(ramp("--id 0").replace(',', "+"), 2, "--replica");
    refuse(
        format!("raft serve --cluster {first} --id 0"),
        1,
        "holds data for ramp",
    );

    let _servers = [0, 1].map(|id| serve(&cluster, id, root.path(), "--max-key-bytes 2000"));
    assert_eq!(read_all(&mut Mode::Write.client(&cluster)).unwrap(), "1");
    let line = Mode::Write
        .exec(&cluster, "")
        .ask(&format!("put {} 1", "k".repeat(2001)));
    assert_error(&line, "2000");
}

#[test]
fn replicas_need_directories() {
    let cluster = addresses("shm", 2).replace(',', "+");
    for (flags, cause) in [("", "each needs a directory"), ("--join", "--dir")] {
        let exit = Process::spawn(&format!("serve --cluster {cluster} --id 0 {flags}")).finish("");
        assert!(
            exit.code == Some(2) && exit.stderr.contains(cause),
            "{exit:?}"
        );
    }
}
