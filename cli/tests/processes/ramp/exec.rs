//! What `exec` and `serve` print, and how they exit.

use rustix::process::Signal;

use super::modes::{MODES, Mode, put_all};
use crate::harness::{COMMITTED, Process, assert_error};

#[test]
fn lines_run_in_order_in_every_mode_and_algorithm() {
    for mode in MODES {
        for algorithm in ["fast", "small", "hybrid"] {
            let cluster = mode.cluster(3);
            let server = Process::serve(&cluster, "0,1,2", &format!("--algorithm {algorithm}"));
            let exit = mode.exec(&cluster, "").finish(
                "put alice 100; put bob \"two words\"\n\n# note\nget alice; get bob; get nobody\ndel bob; put alice 90\nget alice; get bob",
            );
            let expected = [
                COMMITTED,
                r#"{"status":"committed","values":["100","two words",null]}"#,
                COMMITTED,
                r#"{"status":"committed","values":["90",null]}"#,
            ];
            assert!(
                exit.stdout.lines().eq(expected) && exit.code == Some(0),
                "{mode:?} {algorithm}: {exit:?}"
            );
            server.stop(Signal::INT);
        }
    }
}

#[test]
fn the_largest_values_cross_every_link() {
    for mode in MODES {
        let cluster = mode.cluster(1);
        let _server = Process::serve(&cluster, "0", "");
        let value: Vec<u8> = (0..1 << 20)
            .map(|position: u32| (position % 251) as u8)
            .collect();
        let mut client = mode.client(&cluster);
        for key in ["a", "b", "c", "d"] {
            client.put([(key, &value)]).unwrap();
        }
        for _ in 0..2 {
            let values = client.get(["a", "b", "c", "d"]).unwrap();
            assert!(values == vec![Some(value.clone()); 4], "{mode:?}");
        }
    }
}

#[test]
fn warm_one_sided_reads_never_reach_the_server() {
    let cluster = Mode::OneSided.cluster(1);
    let server = Process::serve(&cluster, "0", "");
    let exit = Mode::OneSided
        .exec(&cluster, "")
        .finish(&format!("put a 1\n{}", "get a\n".repeat(100)));
    assert_eq!(exit.stdout.matches(r#"["1"]"#).count(), 100);
    assert_eq!(server.stop(Signal::TERM).counter("gets"), 1);
}

#[test]
fn a_bad_line_names_its_cause_and_later_lines_run() {
    let cluster = Mode::Tcp.cluster(1);
    let _server = Process::serve(&cluster, "0", "--max-value-bytes 10");
    Mode::Tcp
        .client(&cluster)
        .put([("binary", [0xff, 0xfe])])
        .unwrap();
    let mut exec = Mode::Tcp.exec(&cluster, "");
    assert_error(&exec.ask("gte a"), "line 1: unknown operation");
    assert_error(&exec.ask("add a 1"), "line 2: RAMP");
    assert_error(&exec.ask("check a 1"), "line 3: RAMP");
    assert_error(&exec.ask("put a 1; get a"), "only read or only write");
    assert_error(
        &exec.ask("put a 1; put b 12345678901"),
        "the limit is 10 bytes",
    );
    assert_eq!(
        exec.ask("get binary"),
        r#"{"status":"committed","values":[[255,254]]}"#
    );
    assert_eq!(
        exec.ask("get a"),
        r#"{"status":"committed","values":[null]}"#
    );
    assert_eq!(exec.finish("").code, Some(1));
}

#[test]
fn a_read_may_total_32_mib() {
    let cluster = Mode::Tcp.cluster(1);
    let _server = Process::serve(&cluster, "0", "");
    let mut exec = Mode::Tcp.exec(&cluster, "");
    assert_eq!(
        exec.ask(&format!("put k {}", "x".repeat(1 << 20))),
        COMMITTED
    );
    assert!(exec.ask(&"get k;".repeat(32)).len() > 32 << 20);
    assert_error(&exec.ask(&"get k;".repeat(34)), "the limit is 32 MiB");
}

#[test]
fn a_full_partition_says_so_and_still_serves() {
    let cluster = Mode::Tcp.cluster(1);
    let _server = Process::serve(&cluster, "0", "");
    let mut exec = Mode::Tcp.exec(&cluster, "--timeout 2");
    let value = "x".repeat(500_000);
    let refusal = (0..20)
        .map(|key| exec.ask(&format!("put {key} {value}")))
        .find(|answer| answer != COMMITTED);
    assert_error(&refusal.unwrap(), "partition 0 is full");
    assert_eq!(exec.ask("del 0"), COMMITTED);
}

#[test]
fn an_unreachable_partition_is_named() {
    for mode in [Mode::Tcp, Mode::Write] {
        let cluster = mode.cluster(1);
        let exit = mode.exec(&cluster, "--timeout 0.5").finish("put a 1");
        assert_error(
            &exit.stdout,
            &format!("cannot reach partition 0 at {cluster}: "),
        );
        assert_eq!(exit.code, Some(1));
    }
}

#[test]
fn a_cluster_list_that_disagrees_is_refused() {
    let cluster = Mode::Tcp.cluster(2);
    let _server = Process::serve(&cluster, "0,1", "");
    let (first, second) = cluster.split_once(',').unwrap();
    for list in [first, &format!("{second},{first}")] {
        assert_error(
            &Mode::Tcp.exec(list, "").finish(&put_all(1)).stdout,
            "same cluster list",
        );
    }
}

#[test]
fn a_closed_standard_output_ends_exec_quietly() {
    let cluster = Mode::Tcp.cluster(1);
    let _server = Process::serve(&cluster, "0", "");
    let mut exec = Mode::Tcp.exec(&cluster, "");
    exec.stdout = None;
    let exit = exec.finish("get a\nget a\n");
    assert!(
        matches!(exit.code, Some(0 | 1)) && !exit.stderr.contains("panicked"),
        "{exit:?}"
    );
}

#[test]
fn wrong_usage_exits_with_2() {
    let cluster = Mode::Tcp.cluster(1);
    for (arguments, cause) in [
        (
            format!("exec --cluster {cluster} --one-sided"),
            "one-sided reads need",
        ),
        (
            format!("exec --cluster {cluster} no-such-file"),
            "no-such-file",
        ),
        (
            format!("exec --cluster {cluster} --key-file no-such-key"),
            "no-such-key",
        ),
        (format!("exec --cluster {cluster} --timeout 0"), "seconds"),
        (format!("serve --cluster {cluster} --id 1"), "no position 1"),
        (format!("serve --cluster {cluster} --id 0,0"), "given twice"),
        (
            format!("serve --cluster {cluster} --id 0 --max-message-bytes 10"),
            "at least 1053956",
        ),
        (
            "serve --cluster 127.0.0.1:1 --id 0".into(),
            "tcp://HOST:PORT",
        ),
    ] {
        let exit = Process::spawn(&arguments).finish("");
        assert!(
            exit.code == Some(2) && exit.stderr.contains(cause),
            "{arguments}: {exit:?}"
        );
    }
}

#[test]
fn an_address_in_use_is_left_to_its_owner() {
    for mode in [Mode::Tcp, Mode::OneSided] {
        let cluster = mode.cluster(1);
        let _server = Process::serve(&cluster, "0", "");
        let exit = Process::spawn(&format!("serve --cluster {cluster} --id 0")).finish("");
        assert!(
            exit.code == Some(1) && exit.stderr.contains("cannot listen on"),
            "{exit:?}"
        );
        assert_eq!(mode.exec(&cluster, "").ask("put a 1"), COMMITTED);
    }
}

#[cfg(not(feature = "verbs"))]
#[test]
fn a_build_without_the_rdma_fabric_says_how_to_get_it() {
    let devices =
        Process::start(std::process::Command::new(env!("CARGO_BIN_EXE_txkit")).arg("devices"));
    let others = [
        "serve --cluster verbs://127.0.0.1:1 --id 0",
        "bench --fabric verbs",
    ]
    .map(Process::spawn);
    for exit in others
        .into_iter()
        .chain([devices])
        .map(|process| process.finish(""))
    {
        assert!(
            exit.code == Some(2) && exit.stderr.contains("--features verbs"),
            "{exit:?}"
        );
    }
    assert_error(
        &Mode::Write.exec("verbs://127.0.0.1:1", "").ask("get a"),
        "--features verbs",
    );
}
