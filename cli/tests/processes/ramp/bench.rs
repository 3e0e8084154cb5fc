//! The benchmark's dealings with other processes.

use rustix::process::Signal;

use super::modes::Mode;
use crate::harness::{Process, eventually};

#[test]
fn the_benchmark_uses_running_servers_in_the_modes_that_they_offer() {
    let key = format!("{}/bench.key", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(&key, "a secret that is long enough").unwrap();
    for (mode, expected) in [
        (Mode::Tcp, &["socket"][..]),
        (Mode::Write, &["send", "write", "read"]),
    ] {
        let (cluster, flags) = (mode.cluster(2), format!("--key-file {key}"));
        let server = Process::serve(&cluster, "0,1", &flags);
        let exit = Process::spawn(&format!("bench --cluster {cluster} {flags}")).finish("");
        let rows = exit
            .stdout
            .lines()
            .skip(1)
            .map(|row| row.split(' ').next().unwrap());
        assert!(rows.eq(expected.iter().copied()), "{exit:?}");
        assert_eq!(server.stop(Signal::TERM).counter("keys"), 1000);
    }
}

#[test]
fn its_servers_end_when_it_is_killed() {
    let bench = Process::spawn("bench --mode write --seconds 100");
    let children = || bench.proc_file(&format!("task/{}/children", bench.child.id()));
    eventually("the servers start", || !children().is_empty());
    let status = format!("/proc/{}/status", children().trim());
    drop(bench);
    eventually("the servers end", || {
        std::fs::read_to_string(&status).map_or(true, |status| status.contains("zombie"))
    });
}
