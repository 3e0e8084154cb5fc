//! Clients that die, connections that break, and what is left afterwards.

use std::io::{BufRead, Write};
use std::time::Duration;

use dstm_kv::{Cause, Client, Event, Outcome, Use};
use rustix::process::{Signal, WaitOptions, kill_process, waitpid};
use txkit_base::Rng;
use txkit_host::dstm::{ClientConfig, Connections, Pipeline};
use txkit_host::{Memory, SystemClock};

use super::servers::*;
use crate::harness::{COMMITTED, assert_error, scratch};

const ACCOUNTS: u64 = 8;

#[test]
#[ignore = "needs memcached and redis-server; make test runs it"]
fn transfers_keep_their_total_while_clients_are_killed() {
    for scheme in SCHEMES {
        let (servers, urls) = three(scheme);
        let mut auditor = open_accounts(&urls, ACCOUNTS);
        let transfers = |seed| {
            let mut rng = Rng::new(seed);
            for manager in ["backoff", "work"].repeat(10) {
                let mut client = exec(&urls, &format!("--manager {manager}"));
                let lines: String = (0..200)
                    .map(|_| {
                        format!(
                            "add a{} -7; add a{} 7\n",
                            rng.below(ACCOUNTS),
                            rng.below(ACCOUNTS)
                        )
                    })
                    .collect();
                client
                    .child
                    .stdin
                    .as_mut()
                    .unwrap()
                    .write_all(lines.as_bytes())
                    .unwrap();
                let answers = client
                    .stdout
                    .as_mut()
                    .unwrap()
                    .lines()
                    .take(rng.between(1, 60) as usize);
                answers.for_each(|answer| {
                    assert!(answer.as_ref().unwrap().contains("committed"), "{answer:?}")
                });
                std::thread::sleep(Duration::from_micros(rng.below(300)));
            }
        };
        std::thread::scope(|scope| {
            let threads = [1, 2, 3].map(|seed| scope.spawn(move || transfers(seed)));
            while !threads.iter().all(|thread| thread.is_finished()) {
                assert_eq!(total(&mut auditor, ACCOUNTS), 800);
            }
        });
        assert_eq!(
            (total(&mut auditor, ACCOUNTS), auditor.finish("").code),
            (800, Some(0))
        );
        assert_swept(&servers, &urls, ACCOUNTS);
    }
}

/// Moves 1 from a0 to a1, a command at a time, and stops for good after `commands`. Tells whether it finished.
pub(super) fn transfer_and_stop(connections: &mut Connections, commands: u64) -> bool {
    let (mut config, now_ns) = (
        dstm_kv::ClientConfig::new(commands),
        SystemClock::new().now_ns(),
    );
    (config.max_txns, config.arena_bytes, config.inline_bytes) = (1, 4096, 4);
    let (mut memory, mut buffer) = (Memory::new(config.layout().unwrap()).unwrap(), [0; 1024]);
    let mut client = Client::new(&config, memory.as_uninit(), now_ns).unwrap();
    let txn = client.begin(now_ns, 0).unwrap();
    [("a0", Use::Write), ("a1", Use::Write), ("a2", Use::Read)]
        .into_iter()
        .for_each(|(key, usage)| client.declare(txn, key.as_bytes(), usage).unwrap());
    client.open(now_ns, txn).unwrap();
    for _ in 0..commands {
        let Some((tag, command)) = client.poll_command(&mut buffer).unwrap() else {
            break;
        };
        connections.send(tag, command);
        let mut is_answered = false;
        while !is_answered {
            connections.turn(Duration::MAX, |tag, reply| {
                client.handle_reply(now_ns, tag, reply);
                is_answered = true;
            });
        }
        if client.poll_event() == Some(Event::Opened(txn)) {
            for (key, amount) in [(b"a0", -1), (b"a1", 1)] {
                let old: i64 = str::from_utf8(client.get(txn, key).unwrap().unwrap())
                    .unwrap()
                    .parse()
                    .unwrap();
                client
                    .set(txn, key, Some((old + amount).to_string().as_bytes()))
                    .unwrap();
            }
            client.commit(now_ns, txn).unwrap();
        }
    }
    client.is_idle()
}

#[test]
#[ignore = "needs memcached and redis-server; make test runs it"]
fn a_client_that_stops_after_any_command_blocks_nobody() {
    for scheme in SCHEMES {
        let (servers, urls) = three(scheme);
        let (mut other, mut connections) = (
            exec(&urls, ""),
            Connections::connect(&urls.parse().unwrap(), &ClientConfig::default()).unwrap(),
        );
        values(&mut other, "put a0 500; put a1 500");
        let stops = (1..).take_while(|&commands| {
            let has_finished = transfer_and_stop(&mut connections, commands);
            values(&mut other, "add a0 1; add a1 -1");
            assert_eq!(total(&mut other, 3), 1000);
            !has_finished
        });
        assert!(stops.count() >= 15);
        other.finish("");
        assert_swept(&servers, &urls, 2);
    }
}

#[test]
#[ignore = "needs memcached and redis-server; make test runs it"]
fn a_million_transactions_and_a_sweep_leave_one_item_for_each_key() {
    let (servers, urls) = three("memcached");
    let (mut config, mut rng, mut committed) = (ClientConfig::default(), Rng::new(1), 0);
    (config.client.max_txns, config.client.max_txn_keys) = (128, 3);
    let mut keys = [[[0; 2]; 3]; 128];
    // Each client is dropped in full flight.
    while committed < 1_000_000 {
        let (mut pipeline, until) = (
            Pipeline::connect(&urls.parse().unwrap(), &config).unwrap(),
            committed + 50_000,
        );
        while committed < until {
            pipeline.with_core(|core, now_ns| {
                while let Some(event) = core.poll_event() {
                    match event {
                        Event::Opened(txn) => core
                            .set(
                                txn,
                                &keys[txn.index()][0],
                                rng.chance(2, 3).then_some(b"value"),
                            )
                            .and(core.commit(now_ns, txn))
                            .unwrap(),
                        Event::Ended(_, Outcome::Committed) => committed += 1,
                        other => assert!(
                            matches!(other, Event::Ended(_, Outcome::Aborted(Cause::Conflict))),
                            "{other:?}"
                        ),
                    }
                }
                while let Ok(txn) = core.begin(now_ns, 0) {
                    keys[txn.index()] = [(); 3].map(|()| (rng.below(20_000) as u16).to_le_bytes());
                    let uses = keys[txn.index()]
                        .iter()
                        .zip([Use::Write, Use::Read])
                        .take(if rng.chance(1, 8) { 2 } else { 1 });
                    uses.for_each(|(key, usage)| core.declare(txn, key, usage).unwrap());
                    core.open(now_ns, txn).unwrap();
                }
            });
            pipeline.turn(Duration::MAX);
        }
    }
    let mut client = txkit_host::dstm::Client::connect(&urls.parse().unwrap()).unwrap();
    let live = (0..20_000_u16)
        .filter(|key| {
            client
                .transact(|txn| txn.get(&key.to_le_bytes()))
                .unwrap()
                .is_some()
        })
        .count() as u64;
    assert!(live > 10_000 && servers.iter().map(Server::items).sum::<u64>() > live + 500);
    assert_swept(&servers, &urls, live);
}

#[test]
#[ignore = "needs memcached and redis-server; make test runs it"]
fn a_server_that_stalls_costs_a_connection_and_no_reply_goes_to_the_wrong_command() {
    for scheme in SCHEMES {
        let server = Server::start(scheme, "");
        let (mut client, pid) = (
            exec(&server.url, "--timeout 1.5"),
            server.process.as_ref().unwrap().pid(),
        );
        values(&mut client, "put a 1; put b 2");
        kill_process(pid, Signal::STOP).unwrap();
        waitpid(Some(pid), WaitOptions::UNTRACED).unwrap();
        assert_error(&client.ask("add a 10"), "no answer in time");
        std::thread::sleep(Duration::from_millis(2100));
        assert_error(&client.ask("get a"), &server.url);
        kill_process(pid, Signal::CONT).unwrap();
        assert_eq!(values(&mut client, "get b; get a"), ["2", "1"]);
    }
}

#[test]
#[ignore = "needs memcached and redis-server; make test runs it"]
fn a_durable_redis_keeps_commits_across_sigkill_under_a_client_that_stays() {
    let dir = scratch();
    let mut server = Server::start(
        "redis",
        &format!(
            "--appendonly yes --appendfsync always --dir {}",
            dir.path().display()
        ),
    );
    let mut client = exec(&server.url, "");
    for round in 1..4 {
        assert_eq!(
            values(&mut client, "add a 1; add b -1")[0],
            round.to_string()
        );
        server.restart();
    }
    assert_eq!(values(&mut client, "get a; get b"), ["3", "-3"]);
}

#[test]
#[ignore = "needs memcached and redis-server; make test runs it"]
fn a_server_that_restarts_empty_is_reported_until_that_is_accepted() {
    let (mut servers, urls) = three("memcached");
    let (mut client, line) = (
        exec(&urls, "--timeout 2"),
        (0..50)
            .map(|key| format!("put k{key} v;"))
            .collect::<String>(),
    );
    assert_eq!(client.ask(&line), COMMITTED);
    servers[1].restart();
    assert_error(&client.ask(&line), "has lost its data");
    assert!(
        exec(&urls, "")
            .finish("")
            .stderr
            .contains(&format!("{}: it has lost its data", servers[1].url))
    );
    drop(client);
    assert_eq!(
        crate::harness::Process::txkit(&format!("dstm sweep --store {urls} --repair"))
            .finish("")
            .code,
        Some(0)
    );
    assert_eq!(exec(&urls, "").ask(&line), COMMITTED);
}

#[test]
fn a_sweep_that_fails_leaves_no_outcome_for_the_next_transaction() {
    let stores = "memory://failed-sweep".parse().unwrap();
    let (mut client, mut connections) = (
        txkit_host::dstm::Client::connect(&stores).unwrap(),
        Connections::connect(&stores, &ClientConfig::default()).unwrap(),
    );
    for item in [b"txkit:k:a", b"txkit:k:b"] {
        connections.send(
            dstm_kv::Tag(0),
            dstm_kv::Command::new(item, dstm_kv::Action::Add(b"not ours")).unwrap(),
        );
    }
    assert!(
        client
            .sweep(Duration::ZERO)
            .unwrap_err()
            .to_string()
            .contains("cannot be read")
    );
    client.transact(|txn| txn.put(b"c", b"1")).unwrap();
    assert_eq!(
        client.transact(|txn| txn.get(b"c")),
        Ok(Some(b"1".to_vec()))
    );
}

#[test]
fn a_transaction_that_gives_up_frees_its_keys_before_it_returns() {
    let stores = "memory://given-up".parse().unwrap();
    let [mut idle, mut other] =
        [(); 2].map(|()| txkit_host::dstm::Client::connect(&stores).unwrap());
    idle.transact(|txn| txn.open([("a", Use::Write)]).map(|()| txn.discard_writes()))
        .unwrap();
    other.transact(|txn| txn.put(b"a", b"1")).unwrap();
    assert_eq!(other.counters().waits, 0);
}
