//! A Raft group as the store.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicU64};

use serde_json::Value;
use txkit_base::Rng;

use super::servers::{exec, open_accounts, total, values};
use crate::harness::{COMMITTED, Process, addresses, assert_error, eventually, scratch};
use crate::raft::group::Group;

const ACCOUNTS: u64 = 6;

fn urls(group: &Group) -> String {
    group.cluster.replace("tcp://", "raft://")
}

/// The group's keys, but for the horizon.
fn items(group: &Group) -> Vec<String> {
    let mut client = txkit_host::raft::Client::connect(&group.cluster.parse().unwrap()).unwrap();
    let mut keys = Vec::new();
    client
        .list(b"", |key| keys.push(key.escape_ascii().to_string()))
        .unwrap();
    keys.retain(|key| key != "txkit:horizon");
    keys
}

/// Ends the transfers, even in a panic.
struct Stop<'a>(&'a AtomicBool);

impl Drop for Stop<'_> {
    fn drop(&mut self) {
        self.0.store(true, SeqCst);
    }
}

#[test]
fn transfers_keep_their_total_and_run_once_while_the_leader_and_then_all_nodes_are_killed() {
    let mut group = Group::new("tcp", 3);
    let (urls, stops, done) = (
        urls(&group),
        AtomicBool::new(false),
        [0; 3].map(AtomicU64::new),
    );
    let mut auditor = open_accounts(&urls, ACCOUNTS);
    let transfers = |number: usize| {
        let (mut client, mut rng) = (exec(&urls, "--timeout 60"), Rng::new(number as u64));
        while !stops.load(SeqCst) {
            let [from, to] = [(); 2].map(|()| rng.below(ACCOUNTS));
            let count = values(
                &mut client,
                &format!("add n{number} 1; add a{from} -7; add a{to} 7"),
            )
            .remove(0);
            assert_eq!(count, (done[number].fetch_add(1, SeqCst) + 1).to_string());
        }
    };
    let mut watch = || {
        let before = done.each_ref().map(|count| count.load(SeqCst));
        assert_eq!(total(&mut auditor, ACCOUNTS), 600);
        eventually("every client commits", || {
            done.iter()
                .zip(before)
                .all(|(count, before)| count.load(SeqCst) > before + 2)
        });
        assert_eq!(total(&mut auditor, ACCOUNTS), 600);
    };
    std::thread::scope(|scope| {
        let _stop = Stop(&stops);
        for number in 0..3 {
            scope.spawn(move || transfers(number));
        }
        for _ in 0..2 {
            watch();
            let leader = group.leader();
            group.kill(leader);
            watch();
            group.start(leader, "");
        }
        (0..3).for_each(|id| group.kill(id));
        (0..3).for_each(|id| group.start(id, ""));
        watch();
    });

    (0..3).for_each(|id| group.kill(id));
    (0..3).for_each(|id| group.start(id, ""));
    let mut fresh = exec(&urls, "--timeout 60");
    assert_eq!(total(&mut fresh, ACCOUNTS), 600);
    assert_eq!(
        values(&mut fresh, "get n0; get n1; get n2"),
        done.map(|count| count.into_inner().to_string())
    );
}

#[test]
fn a_sweep_leaves_one_item_for_each_key_whatever_dead_clients_have_left() {
    let group = Group::new("tcp", 3);
    // One node is enough to find the others.
    let urls = urls(&group);
    let mut client = exec(urls.rsplit(',').next().unwrap(), "");
    values(&mut client, "put a0 500; put a1 500; put gone 1");
    values(&mut client, "del gone; get never");
    assert_eq!(client.finish("").code, Some(0));
    let mut connections =
        txkit_host::dstm::Connections::connect(&urls.parse().unwrap(), &Default::default())
            .unwrap();
    let sweep = || {
        let exit = Process::txkit(&format!("dstm sweep --store {urls} --older-than 0")).finish("");
        assert_eq!(
            items(&group),
            ["txkit:k:a0", "txkit:k:a1", "txkit:tokens"],
            "{exit:?}"
        );
        exit.stdout.parse::<Value>().unwrap()
    };
    let reports = [4, 10, 14, 17].map(|commands| {
        assert!(!super::faults::transfer_and_stop(
            &mut connections,
            commands
        ));
        sweep()
    });
    for field in ["removed", "freed", "aborted"] {
        assert!(
            reports
                .iter()
                .any(|report| report[field].as_u64() > Some(0)),
            "{reports:?}"
        );
    }
    assert_eq!(total(&mut exec(&urls, ""), 2), 1000);
}

#[test]
fn the_key_is_needed_by_every_verb_and_a_benchmark_leaves_nothing() {
    let (mut group, dir) = (Group::stopped("tcp", 1), scratch());
    let [right, wrong] = ["right", "wrong"].map(|name| {
        std::fs::write(dir.path().join(name), name.repeat(8)).unwrap();
        format!("--key-file {}", dir.path().join(name).display())
    });
    group.start(0, &right);
    let urls = urls(&group);
    for verb in [
        "bench --json --clients 8 -p recordcount=200 -p operationcount=400",
        "exec",
        "sweep",
    ] {
        let run = |key: &str| {
            Process::txkit(&format!("dstm {verb} --store {urls} {key}")).finish("put a 1")
        };
        for exit in [run(""), run(&wrong)] {
            assert!(
                exit.code == Some(1) && exit.stderr.contains(&urls) && exit.stderr.contains("key"),
                "{exit:?}"
            );
        }
        let exit = run(&right);
        assert_eq!(exit.code, Some(0), "{exit:?}");
        if verb.starts_with("bench") {
            let runs = &exit.stdout.parse::<Value>().unwrap()["runs"];
            assert!(
                runs[1]["fabric"] == "raft" && runs[1]["committed"] == 200,
                "{runs}"
            );
            let status = group.run(&format!("status {right}"), "").stdout;
            assert_eq!(status.parse::<Value>().unwrap()["keys"], 0);
        }
    }
}

#[test]
fn a_group_with_no_majority_is_named_and_the_client_goes_on_once_it_is_back() {
    let mut group = Group::new("tcp", 3);
    let (urls, leader) = (urls(&group), group.leader());
    let mut client = exec(&urls, "--timeout 2");
    eventually("a write commits", || client.ask("put a 1") == COMMITTED);
    let gone = [leader, (leader + 1) % 3];
    gone.into_iter().for_each(|id| group.kill(id));
    let late = exec(&urls, "--timeout 1");
    let answer = client.ask("put a 2");
    assert_error(&answer, "no leader answered in time");
    assert_error(
        &answer,
        &format!("; {}: ", urls.split(',').nth(leader).unwrap()),
    );
    let exit = late.finish("get a");
    assert!(
        exit.code == Some(1) && exit.stderr.contains("no leader answered in time"),
        "{exit:?}"
    );
    gone.into_iter().for_each(|id| group.start(id, ""));
    eventually("the old value is read", || {
        client.ask("get a") == r#"{"status":"committed","values":["1"]}"#
    });
}

#[test]
fn wrong_lists_and_secrets_are_usage_errors() {
    let one = addresses("raft", 1);
    for (urls, flags, words) in [
        (
            format!("{one},memory://a"),
            "",
            "\"memory://a\" cannot be listed with raft://",
        ),
        (
            format!("{},{one}", addresses("redis", 1)),
            "",
            "cannot be listed with raft://",
        ),
        (format!("{one},{one}"), "", "listed twice"),
        ("raft://127.0.0.1".into(), "", "is not raft://HOST:PORT"),
        (one.replace("//", "//me:secret@"), "", "no password"),
        (one.clone(), "--password-file x", "takes --key-file"),
        (one, "--key-file /dev/null", "/dev/null"),
        ("memory://a".into(), "--key-file x", "is for raft://"),
    ] {
        let exit = exec(&urls, flags).finish("");
        assert!(
            exit.code == Some(2) && exit.stderr.contains(words),
            "{exit:?}"
        );
    }
}

#[test]
fn the_benchmark_starts_a_group_of_its_own() {
    let flags = "--backend raft --servers 3 -p recordcount=50 -p operationcount=200 --json";
    let exit = Process::txkit(&format!("dstm bench {flags}")).finish("");
    assert_eq!(exit.code, Some(0), "{exit:?}");
    let report: serde_json::Value = exit.stdout.parse().unwrap();
    assert_eq!(report["runs"][1]["committed"], 100);
}
