//! `exec`, the administrator's verbs, and `bench`.

use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;

use super::group::Group;
use super::load::Load;
use crate::harness::{Process, assert_error, eventually, scratch};

#[test]
fn each_line_gets_its_answer_in_order_with_or_without_bulk() {
    for bulk in [1, 3, 100] {
        let input = "\u{feff}put alice 100; put bob \"two words\"\r\ncheck alice 100; add alice -10; add carol 10\n\n# note\n\
                     get alice; get nobody; del bob\ncheck alice 100; del alice\ngte a\nadd carol 1; get bob";
        let exit = Group::new("shm", 1).run(&format!("exec --bulk {bulk}"), input);
        let expected = r#"{"status":"committed","values":[]}
{"status":"committed","values":["90","10"]}
{"status":"committed","values":["90",null]}
{"status":"failed","error":"line 6: check alice: found \"90\""}
{"status":"error","error":"line 7: unknown operation \"gte\""}
{"status":"committed","values":["11",null]}
"#;
        assert_eq!((exit.code, &*exit.stdout), (Some(1), expected));
    }
}

#[test]
fn lines_that_overfill_a_reply_end_as_they_would_alone() {
    let input = format!(
        "put big {}\n{}get big; get big; get big\nadd n 1\n",
        "x".repeat(900_000),
        "get big; add n 1\nadd n 1\ngte n\n".repeat(5)
    );
    let [alone, together] = [1, 100].map(|bulk| {
        Group::new("shm", 1)
            .run(&format!("exec --bulk {bulk}"), &input)
            .stdout
    });
    assert!(alone.ends_with("[\"11\"]}\n") && alone.matches("too large").count() == 1);
    assert!(alone == together);
}

#[test]
fn limits_and_a_lost_quorum_are_named() {
    let mut group = Group::stopped("tcp", 2);
    (0..2).for_each(|id| group.start(id, "--max-keys 2"));
    let mut client = Process::txkit(&format!(
        "raft exec --timeout 3 --cluster {}",
        group.cluster
    ));
    group.leader();
    assert_error(
        &client.ask("put a 1; put b 1; put c 1"),
        "the store is full",
    );
    assert_error(
        &client.ask(&format!("put {} 1", "k".repeat(1025))),
        "1024 bytes",
    );
    let leader = group.leader();
    assert!(client.ask("add a 1").contains("committed"));
    group.kill(1 - leader);
    assert!(client.ask("add a 1").starts_with(r#"{"status":"unknown""#));
    group.kill(leader);
    assert_error(&client.ask("get a"), "refused");
}

#[test]
fn a_cluster_grows_from_one_node_and_leaves_it_behind_under_load() {
    let mut group = Group::stopped("tcp", 3);
    let first = group.cluster.split(',').next().unwrap().to_owned();
    group.nodes[0] =
        Some(Process::txkit(&group.serving(0).replace(&group.cluster, &first)).ready());
    (1..3).for_each(|id| group.start(id, "--join"));
    let load = Load::start(&first, 2);
    for verb in [
        "add --id 1",
        "add --id 2 --learner",
        "add --id 2",
        "transfer --id 2",
        "transfer --id 0",
        "remove --id 0",
    ] {
        load.advance(200);
        let exit = group.run(&format!("{verb} --timeout 60"), "");
        assert_eq!(exit.code, Some(0), "{verb}: {exit:?}");
        assert!(verb != "transfer --id 2" || exit.stdout.starts_with(r#"{"id":2,"role":"leader""#));
    }
    group.kill(0);
    load.advance(200);
    load.finish();
    assert_eq!(group.statuses()[1]["members"].as_array().unwrap().len(), 2);
    let exit = group.run("transfer --id 0", "");
    assert!(
        exit.code == Some(1) && exit.stderr.contains("only a voter"),
        "{exit:?}"
    );
}

#[test]
fn the_benchmark_runs_each_mode_and_cleans_up() {
    let dir = scratch();
    let bench = |flags: &str| {
        Process::txkit(&format!(
            "raft bench --json --clients 4 --dir {} {flags}",
            dir.path().display()
        ))
        .finish("")
    };
    for flags in [
        "-p operationcount=1000",
        "-p operationcount=1000 --workload d --fabric tcp --servers 1",
        "-p operationcount=1000 --workload f --threads 2 --servers 1",
    ] {
        let exit = bench(flags);
        let report: Value = exit.stdout.parse().unwrap_or_else(|_| panic!("{exit:?}"));
        let runs = report["runs"].as_array().unwrap().iter();
        assert!(
            runs.map(|run| (
                run["mode"].as_str().unwrap(),
                run["committed"].as_u64().unwrap()
            ))
            .eq([("serial", 500), ("grouped", 500), ("bulk", 500)]),
            "{report}"
        );
        assert!(exit.stderr.contains("too few to measure"), "{exit:?}");
    }
    let exit = bench("--workload a --mode bulk --servers 1");
    let run = &exit.stdout.parse::<Value>().unwrap()["runs"][0];
    assert!(
        run["seconds"].as_f64() >= Some(2.0) && exit.stderr.is_empty(),
        "{exit:?}"
    );
    assert!(run["redirections"].is_u64() && run["retransmissions"].is_u64());
    let exit = bench("--workload e");
    assert!(
        exit.code == Some(2) && exit.stderr.contains("scans"),
        "{exit:?}"
    );
    assert_eq!(dir.path().read_dir().unwrap().count(), 0);
}

#[test]
fn the_benchmark_fails_if_one_of_its_servers_dies() {
    let dir = scratch();
    let bench = Process::txkit(&format!(
        "raft bench --mode grouped --clients 4 --seconds 3 --dir {}",
        dir.path().display()
    ));
    eventually("the records are being loaded", || {
        dir.path().read_dir().unwrap().any(|node| {
            let log = std::fs::read(node.unwrap().path().join("log-0000000000000000"));
            log.is_ok_and(|bytes| bytes.windows(4).any(|part| part == b"user"))
        })
    });
    let servers = bench.proc_file(&format!("task/{}/children", bench.child.id()));
    let server = servers.split(' ').next().unwrap().parse().unwrap();
    kill_process(Pid::from_raw(server).unwrap(), Signal::KILL).unwrap();
    let exit = bench.finish("");
    assert!(
        exit.code == Some(1) && exit.stderr.contains("ended during the run"),
        "{exit:?}"
    );
    assert_eq!(dir.path().read_dir().unwrap().count(), 0);
}
