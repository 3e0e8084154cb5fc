//! Keys, limits, servers that will not do, and the benchmark.

use serde_json::{Value, json};

use super::servers::*;
use crate::harness::{COMMITTED, Process, assert_error, scratch};

fn refusal(urls: &str, flags: &str) -> String {
    let exit = exec(urls, flags).finish("get a");
    assert!(exit.code == Some(1) && exit.stdout.is_empty(), "{exit:?}");
    exit.stderr
}

#[test]
fn lines_run_on_a_store_in_memory_and_bad_addresses_are_usage_errors() {
    let exit = exec("memory://a,memory://b", "")
        .finish("put a 100\nadd a -10; add b 10; get c\nput a 0; check b 9\nget a\n");
    let expected = [
        COMMITTED,
        r#"{"status":"committed","values":["90","10",null]}"#,
        r#"{"status":"failed","error":"line 3: check b: found \"10\""}"#,
        r#"{"status":"committed","values":["90"]}"#,
    ];
    assert!(
        exit.stdout.lines().eq(expected) && exit.code == Some(0),
        "{exit:?}"
    );
    for (urls, flags) in [
        ("tcp://a:1", ""),
        ("redis://a", ""),
        ("memory://a,memory://a", ""),
        ("memory://a,redis://127.0.0.1:1", ""),
        ("memory://a", "--prefix a:b"),
    ] {
        assert_eq!(exec(urls, flags).finish("").code, Some(2));
    }
}

#[test]
#[ignore = "needs memcached and redis-server; make test runs it"]
fn any_key_and_value_stay_data_and_prefixes_stay_apart() {
    for scheme in SCHEMES {
        let (servers, urls) = three(scheme);
        let (mut client, texts) = (
            exec(&urls, ""),
            [
                "",
                " ",
                "a\r\nflush_all\r\n",
                "\0",
                "é*",
                "%20",
                "END",
                &"k".repeat(251),
                &"k".repeat(5000),
            ]
            .map(|text| json!(text)),
        );
        assert_eq!(
            client.ask(
                &texts
                    .iter()
                    .map(|text| format!("put {text} {text};"))
                    .collect::<String>()
            ),
            COMMITTED
        );
        assert_eq!(
            values(
                &mut client,
                &texts
                    .iter()
                    .map(|text| format!("get {text};"))
                    .collect::<String>()
            ),
            texts
        );
        let largest = "v".repeat(999_980);
        assert_eq!(
            client.ask(&format!("put big {largest}; put END {largest}")),
            COMMITTED
        );
        assert_eq!(values(&mut client, "get big; put big 1"), [&*largest]);
        assert_error(
            &client.ask(&format!("put big v{largest}")),
            "limit is 999980 bytes",
        );
        assert_error(
            &client.ask(
                &(0..1025)
                    .map(|key| format!("get {key};"))
                    .collect::<String>(),
            ),
            "limit is 1024 keys",
        );
        client.finish("");
        assert_swept(&servers, &urls, 10);
        assert_eq!(
            values(&mut exec(&urls, "--prefix other"), "get big"),
            [Value::Null]
        );
    }
}

#[test]
#[ignore = "needs memcached and redis-server; make test runs it"]
fn a_server_that_will_not_do_is_refused_with_what_to_change() {
    for (scheme, flags, advice) in [
        ("memcached", "-m 64", "with -M"),
        ("memcached", "-M -C", "without -C"),
        ("memcached", "-M -I 512k", "-I"),
        ("redis", "--maxmemory-policy allkeys-lru", "noeviction"),
        ("redis", "--requirepass secret", "password"),
    ] {
        let server = Server::start(scheme, flags);
        assert!(refusal(&server.url, "").contains(advice), "{flags}");
        if advice == "password" {
            let dir = scratch();
            std::fs::write(dir.path().join("password"), "secret\r\n").unwrap();
            assert_eq!(
                exec(
                    &server.url,
                    &format!("--password-file {}/password", dir.path().display())
                )
                .ask("put a 1"),
                COMMITTED
            );
        }
    }
    let (mut servers, urls) = three("redis");
    assert_eq!(exec(&urls, "").ask("put a 1"), COMMITTED);
    assert_eq!(
        values(
            &mut exec(&urls.rsplit(',').collect::<Vec<_>>().join(","), ""),
            "get a"
        ),
        ["1"]
    );
    assert!(refusal(&servers[0].url, "").contains("another list of servers"));
    servers[2].process = None;
    assert!(refusal(&urls, "").contains(&format!("{}: Connection refused", servers[2].url)));
}

#[test]
#[ignore = "needs memcached and redis-server; make test runs it"]
fn a_full_server_gives_an_error_and_changes_nothing() {
    for (scheme, flags) in [("memcached", "-M -m 4"), ("redis", "--maxmemory 4mb")] {
        let server = Server::start(scheme, flags);
        let (mut client, filler) = (exec(&server.url, ""), "v".repeat(20_000));
        let mut answers = (0..1000)
            .map(|key| client.ask(&format!("add count 1; put k{key} {filler}")))
            .enumerate();
        let (committed, answer) = answers
            .find(|answer| !answer.1.contains(r#""committed""#))
            .unwrap();
        assert_error(&answer, "out of memory");
        if scheme == "redis" {
            server.ask("CONFIG SET maxmemory 0", "+OK");
        } else {
            server.ask("cache_memlimit 64", "OK");
        }
        assert_eq!(
            values(&mut client, &format!("get count; get k{committed}")),
            [json!(committed.to_string()), Value::Null]
        );
    }
}

#[test]
#[ignore = "needs memcached and redis-server; make test runs it"]
fn the_benchmark_runs_each_workload_and_backend_and_cleans_up() {
    let (servers, urls) = three("memcached");
    let store = format!("--workload a --store {urls}");
    for (flags, runs) in [
        ("--workload b --backend memory", 2),
        ("--workload d --backend redis", 2),
        ("--workload f --sweep servers", 10),
        ("-p recordcount=50", 2),
        (&store, 2),
    ] {
        let exit = Process::txkit(&format!(
            "dstm bench {flags} --clients 8 -p operationcount=2000 --json"
        ))
        .finish("");
        let report: Value =
            serde_json::from_str(&exit.stdout).unwrap_or_else(|_| panic!("{flags}: {exit:?}"));
        let report = report["runs"].as_array().unwrap();
        assert!(
            report.len() == runs
                && report
                    .iter()
                    .all(|run| run["committed"] == 1000 && run["reads"] == report[0]["reads"]),
            "{report:?}"
        );
    }
    assert_eq!(servers.iter().map(Server::items).sum::<u64>(), 0);
    let refused = Process::txkit("dstm bench --workload e").finish("");
    assert!(refused.code == Some(2) && refused.stderr.contains("workload e"));
}
