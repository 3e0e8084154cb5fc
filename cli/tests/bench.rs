//! `txkit ramp bench`, `txkit ramp sim` and `txkit demo`, end to end.

use std::process::{Command, Output};

use serde_json::Value;

fn txkit(arguments: &str) -> Output {
    Command::new(env!("CARGO_BIN_EXE_txkit"))
        .args(arguments.split(' '))
        .output()
        .unwrap()
}

fn runs(arguments: &str) -> Vec<Value> {
    let output = txkit(&format!("ramp bench --json {arguments}"));
    assert!(output.status.success(), "{output:?}");
    serde_json::from_slice::<Value>(&output.stdout).unwrap()["runs"]
        .as_array()
        .unwrap()
        .clone()
}

fn scratch(name: &str, text: &str) -> String {
    let path = format!("{}/{name}", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(&path, text).unwrap();
    path
}

#[test]
fn every_mode_runs_every_workload_without_scans() {
    for (workload, writes) in [
        ("a", 350..650),
        ("b", 1..150),
        ("c", 0..1),
        ("d", 1..150),
        ("f", 350..650),
    ] {
        let runs = runs(&format!("--workload {workload}"));
        assert!(
            runs.iter()
                .map(|run| &run["mode"])
                .eq(["s2pl", "socket", "send", "write", "read"])
        );
        for run in runs {
            let count = |field: &str| run[field].as_u64().unwrap();
            assert_eq!(count("committed"), 125);
            assert_eq!(
                count("reads") + if workload == "f" { 0 } else { count("writes") },
                1000
            );
            assert!(writes.contains(&count("writes")), "{workload}: {run}");
        }
    }
}

#[test]
fn a_file_is_read_as_saved_and_a_sweep_is_plotted() {
    let file = scratch(
        "saved",
        "\u{feff}! note\r\n operationcount : 4\\\r\n  0 \r\nrecordcount 64",
    );
    let plot = scratch("plot.svg", "");
    let runs = runs(&format!(
        "-P {file} --mode read --sweep txn-size --plot {plot}"
    ));
    assert!(
        runs.iter()
            .map(|run| run["committed"].as_u64().unwrap())
            .eq([40, 20, 10, 5, 3, 2])
    );
    assert!(
        std::fs::read_to_string(plot)
            .unwrap()
            .contains("read (shm)")
    );
}

#[test]
fn what_cannot_run_is_refused_with_its_cause() {
    let bad = format!(
        "-P {}",
        scratch("bad", "recordcount=10\nreadproportion=0,95\n")
    );
    for (arguments, cause) in [
        ("--workload e", "workload e: it has scans"),
        (&bad, "bad: line 2: readproportion must be"),
        ("--plot keep.txt", "must end in .svg"),
        ("--plot /no/such/folder.svg", "does not exist"),
        ("-p recordcount=3", "below the transaction size"),
        ("-p recordcount=100000000", "8 GiB"),
    ] {
        let output = txkit(&format!("ramp bench {arguments}"));
        assert!(
            output.status.code() == Some(2)
                && String::from_utf8_lossy(&output.stderr).contains(cause),
            "{output:?}"
        );
    }
}

#[test]
fn the_demo_passes_its_checks() {
    let output = txkit("demo");
    let text = String::from_utf8_lossy(&output.stdout);
    assert!(
        text.contains("hybrid: 200 seeds") && text.ends_with("All checks passed.\n"),
        "{output:?}"
    );
}

#[test]
fn a_sweep_of_the_read_share_goes_from_writes_to_one_sided_reads() {
    let runs = runs(
        "--mode read --sweep read-share -p requestdistribution=hotspot -p hotspotopnfraction=1 -p recordcount=20",
    );
    let counts = |field: &str| [0, 4].map(|point| runs[point][field].as_u64().unwrap());
    assert_eq!(
        (counts("writes"), counts("one_sided_hits")),
        ([1000, 0], [0, 1000])
    );
    assert!(matches!(counts("messages"), [(125..), 0]));
}

#[test]
fn threads_share_the_operations() {
    for run in runs("--workload d --threads 3 --mode s2pl,read -p operationcount=4000") {
        assert_eq!(
            run["reads"].as_u64().unwrap() + run["writes"].as_u64().unwrap(),
            4000
        );
    }
}

#[test]
fn a_timed_run_of_large_inserts_stays_within_its_room() {
    let runs =
        runs("--workload d --mode write --seconds 0.1 -p fieldlength=30000 -p recordcount=16");
    assert!(runs[0]["committed"].as_u64() > Some(0) && runs[0]["writes"].as_u64() < Some(4000));
}

#[test]
fn durable_partitions_run_the_modes_that_they_have_and_leave_nothing() {
    let dir = tempfile::tempdir().unwrap();
    let flags = format!("--servers 2 --replicas 2 --dir {}", dir.path().display());
    let runs = runs(&format!("--workload a {flags}"));
    assert!(
        runs.iter()
            .map(|run| &run["mode"])
            .eq(["socket", "send", "write"])
    );
    assert!(runs.iter().all(|run| run["committed"] == 125));
    assert_eq!(dir.path().read_dir().unwrap().count(), 0);
    let refused = txkit(&format!("ramp bench --mode read {flags}"));
    assert!(String::from_utf8_lossy(&refused.stderr).contains("no durable form"));
}
