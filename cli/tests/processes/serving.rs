//! What every `serve` does alike: the file of metrics, and the limit on open files.

use std::path::Path;
use std::process::Command;

use rustix::process::Signal;

use crate::harness::{COMMITTED, Process, addresses, eventually, scratch};

/// The arguments that serve a cluster of one.
fn serving(protocol: &str, cluster: &str, dir: &Path) -> String {
    let flags = match protocol {
        "raft" => format!("--dir {}", dir.join("data").display()),
        _ => String::new(),
    };
    format!("{protocol} serve --cluster {cluster} --id 0 --memory-mib 8 {flags}")
}

#[test]
fn the_file_of_metrics_follows_a_running_server() {
    for (protocol, part) in [("ramp", "partition"), ("raft", "replica")] {
        let (dir, cluster) = (scratch(), addresses("tcp", 1));
        let (serve, path) = (
            serving(protocol, &cluster, dir.path()),
            dir.path().join("txkit.prom"),
        );
        let server = Process::txkit(&format!("{serve} --metrics-file {}", path.display())).ready();
        let has = |name: &str, kind: &str, value: u64| {
            let name = format!("txkit_{protocol}_{name}");
            let lines = format!("# TYPE {name} {kind}\n{name}{{id=\"0\"}} {value}\n");
            std::fs::read_to_string(&path).unwrap().contains(&lines)
        };
        let keys = format!("{part}_keys");
        assert!(has(&keys, "gauge", 0) && has("network_accepted_total", "counter", 0));

        let mut client = Process::txkit(&format!("{protocol} exec --cluster {cluster} --verbose"));
        assert_eq!(client.ask("put a 1; put b 2"), COMMITTED);
        eventually("the file shows the keys", || has(&keys, "gauge", 2));
        let committed = if protocol == "ramp" {
            "writes"
        } else {
            "answered"
        };
        assert_eq!(client.finish("put c 3").counter(committed), 2);
        assert_eq!(server.stop(Signal::TERM).counter("keys"), 3);
        assert!(has(&keys, "gauge", 3) && has("network_accepted_total", "counter", 1));

        let link = dir.path().join("link");
        std::os::unix::fs::symlink(&path, &link).unwrap();
        for wrong in [link, dir.path().join("missing/txkit.prom")] {
            let flag = format!("--metrics-file {}", wrong.display());
            let exit = Process::txkit(&format!("{serve} {flag}")).finish("");
            assert!(
                exit.code == Some(2) && exit.stdout.is_empty() && exit.stderr.contains(&flag),
                "{exit:?}"
            );
        }
    }
}

#[test]
fn the_limit_on_open_files_is_raised_or_the_server_says_so() {
    for protocol in ["ramp", "raft"] {
        let dir = scratch();
        let serve = serving(protocol, &addresses("tcp", 1), dir.path());
        let start = |limit: &str| {
            let script = format!(r#"ulimit {limit}; exec "$0" {serve} --max-connections 300"#);
            Process::start(Command::new("sh").args(["-c", &script, env!("CARGO_BIN_EXE_txkit")]))
        };
        let raised = start("-S -n 40").ready();
        let limits = raised.proc_file("limits");
        let soft = limits.split_once("Max open files").unwrap().1;
        assert_eq!(soft.split_whitespace().next(), Some("728"));
        drop(raised);

        let fewer = start("-n 200").ready().stop(Signal::TERM);
        assert!(fewer.stderr.contains("at most 36 connections"), "{fewer:?}");
        let refused = start("-n 100").finish("");
        assert!(
            refused.code == Some(1) && refused.stderr.contains("ulimit -n"),
            "{refused:?}"
        );
    }
}
