//! `txkit cicada`, as a process.

use std::io::{BufRead, Write};
use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};

use crate::harness::{COMMITTED, Exit, Process, assert_error, scratch};

fn exec(dir: &Path, flags: &str) -> Process {
    Process::txkit(&format!(
        "cicada exec --memory-mib 8 --max-keys 5000 --dir {} {flags}",
        dir.display()
    ))
}

fn answers(exit: &Exit) -> Vec<Value> {
    exit.stdout
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

fn number(value: &Value) -> u64 {
    value.as_str().map_or(0, |text| text.parse().unwrap())
}

#[test]
fn each_line_gets_its_answer_in_order() {
    let input = "put alice 100; put bob \"two words\"\ncheck alice 100; add alice -10; add carol 10\n# note\nget alice; get nobody; del bob\nput alice 0; check carol 9\nadd alice 9223372036854775807\ngte x\nget alice; get bob\n";
    let exit = Process::txkit("cicada exec").finish(input);
    let expected = [
        json!({"status": "committed", "values": []}),
        json!({"status": "committed", "values": ["90", "10"]}),
        json!({"status": "committed", "values": ["90", null]}),
        json!({"status": "failed", "error": "line 5: check carol: found \"10\""}),
        json!({"status": "failed", "error": "line 6: add alice: found \"90\"; the sum does not fit in 64 bits"}),
        json!({"status": "error", "error": "line 7: unknown operation \"gte\""}),
        json!({"status": "committed", "values": ["90", null]}),
    ];
    assert_eq!((answers(&exit), exit.code), (expected.into(), Some(1)));
}

#[test]
fn a_full_store_names_the_flag_and_can_be_emptied() {
    let mut store = Process::txkit("cicada exec --memory-mib 1 --max-keys 2");
    let big = "v".repeat(600_000);
    assert_eq!(store.ask(&format!("put a {big}; put b 1")), COMMITTED);
    assert_error(&store.ask("put b 2; put c 1"), "raise --max-keys");
    assert_error(&store.ask(&format!("put b {big}")), "raise --memory-mib");
    assert_error(
        &store.ask(&format!("put b {big}{big}")),
        "limit is 1048576 bytes",
    );
    assert_eq!(store.ask("check b 1; del a"), COMMITTED);
    assert_eq!(store.ask(&format!("put c {big}")), COMMITTED);
}

#[test]
fn a_directory_is_locked_kept_and_checked() {
    let dir = scratch();
    let mut first = exec(dir.path(), "");
    assert_eq!(first.ask("put a 1"), COMMITTED);
    assert!(
        exec(dir.path(), "")
            .finish("")
            .stderr
            .contains("in use by another process")
    );
    assert_eq!(first.finish("").code, Some(0));
    assert_eq!(
        answers(&exec(dir.path(), "").finish("get a"))[0]["values"],
        json!(["1"])
    );

    let log = dir.path().join("log-1-0");
    let mut bytes = std::fs::read(&log).unwrap();
    bytes[50] ^= 1;
    std::fs::write(&log, bytes).unwrap();
    let exit = exec(dir.path(), "").finish("get a");
    assert!(
        exit.code == Some(1)
            && exit.stdout.is_empty()
            && exit.stderr.contains("log-1-0 is damaged at byte 0"),
        "{exit:?}"
    );
}

#[test]
fn sigkill_under_load_and_in_checkpoints_keeps_a_prefix_with_all_that_was_acknowledged() {
    let (dir, mut acknowledged) = (scratch(), 0);
    for round in 0..12 {
        let mut store = exec(dir.path(), "--checkpoint-mib 1");
        let found: Value = serde_json::from_str(&store.ask("get count; get twice")).unwrap();
        let count = number(&found["values"][0]);
        assert!(
            count >= acknowledged && number(&found["values"][1]) == 2 * count,
            "{found} after {acknowledged}"
        );
        if count > 0 {
            let last: Value =
                serde_json::from_str(&store.ask(&format!("get slot{}", count % 1000))).unwrap();
            assert_eq!(last["values"][0], format!("{count:0200}"));
        }
        let mut input = store.child.stdin.take().unwrap();
        let lines = (count + 1..)
            .map(|n| format!("add count 1; add twice 2; put slot{} {n:0200}\n", n % 1000));
        let feeder = std::thread::spawn(move || {
            lines
                .take_while(|line| input.write_all(line.as_bytes()).is_ok())
                .count()
        });
        for (seen, line) in store.stdout.take().unwrap().lines().enumerate() {
            if let Ok(answer) = serde_json::from_str::<Value>(&line.unwrap()) {
                acknowledged = number(&answer["values"][0]);
            }
            if seen == 1 + 2311 * round {
                store.child.kill().unwrap();
            }
        }
        feeder.join().unwrap();
    }
    assert_eq!(
        exec(dir.path(), "--checkpoint-mib 1").finish("").code,
        Some(0)
    );
    let files: Vec<_> = dir.path().read_dir().unwrap().map(Result::unwrap).collect();
    assert!(
        acknowledged > 150_000
            && files
                .iter()
                .any(|file| file.file_name().to_string_lossy().starts_with("checkpoint"))
    );
    assert!(
        files
            .iter()
            .map(|file| file.metadata().unwrap().len())
            .sum::<u64>()
            < 8 << 20
    );
}

#[test]
#[ignore = "mounts a small file system in a namespace of its own; make test runs it"]
fn a_full_disk_stops_commits_and_loses_none_that_was_acknowledged() {
    let dir = scratch();
    let script = r#"mount -t tmpfs -o size=1m tmpfs "$1" && { "$0" cicada exec --dir "$1"; mount -o remount,size=8m "$1"; echo 'get n' | "$0" cicada exec --dir "$1"; }"#;
    let mut command = Command::new("unshare");
    command
        .args([
            "--map-root-user",
            "--mount",
            "sh",
            "-c",
            script,
            env!("CARGO_BIN_EXE_txkit"),
        ])
        .arg(dir.path());
    let mut store = Process::start(&mut command);
    let line = format!("add n 1; put filler {}", "x".repeat(50_000));
    let committed = (0..100)
        .take_while(|_| store.ask(&line).contains(r#""status":"committed""#))
        .count() as u64;
    assert_error(&store.ask(&line), "No space left");
    let recovered = number(&answers(&store.finish(""))[0]["values"][0]);
    assert!(
        (10..25).contains(&committed) && (committed..=committed + 1).contains(&recovered),
        "{committed} and {recovered}"
    );
}

#[test]
fn the_benchmark_runs_every_workload_mode_and_log_and_cleans_up() {
    let dir = scratch();
    for flags in [
        "--workload a --wal single",
        "--workload b --access hash",
        "--workload c --access ordered",
        "--workload d --wal parallel",
        "--workload e",
        "--workload f --wal parallel -p recordcount=20",
    ] {
        let exit = Process::txkit(&format!("cicada bench {flags} --threads 3 --txn-size 4 -p fieldlength=10 -p operationcount=8000 --json --dir {}", dir.path().display())).finish("");
        assert_eq!(exit.code, Some(0), "{flags}: {exit:?}");
        let runs = answers(&exit)[0]["runs"].as_array().unwrap().clone();
        assert!(
            runs.iter()
                .map(|run| run["mode"].as_str().unwrap())
                .eq(["cicada", "occ", "mv2pl"])
        );
        assert!(
            runs.iter().all(|run| run["committed"] == 2000
                && run["reads"] == runs[0]["reads"]
                && run["writes"] == runs[0]["writes"]),
            "{runs:?}"
        );
        assert_eq!(dir.path().read_dir().unwrap().count(), 0);
    }
    let refused = Process::txkit("cicada bench --workload e --access hash").finish("");
    assert!(refused.code == Some(2) && refused.stderr.contains("workload e has scans"));
}
