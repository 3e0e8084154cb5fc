//! Killed writers, killed servers, and strangers on the port.

use std::io::Write;
use std::time::{Duration, Instant};

use rustix::process::{Resource, Rlimit, Signal, prlimit};
use txkit_base::Rng;

use super::modes::{FABRICS, KEYS, MODES, Mode, put_all, read_all};
use crate::harness::{COMMITTED, Process, assert_error, eventually, stranger};

/// A busy writer is between its first prepare and its last commit about half the time.
const KILLS: u32 = 30;

fn kill_writers_of(mode: Mode, algorithm: &str) {
    let cluster = mode.cluster(2);
    let flags = format!("--algorithm {algorithm} --termination-ms 200");
    let servers = ["0", "1"].map(|id| Process::serve(&cluster, id, &flags));
    kill_writers(mode, &cluster, servers);
}

pub(crate) fn kill_writers(mode: Mode, cluster: &str, servers: [Process; 2]) {
    let mut reader = mode.client(cluster);
    for round in 0..KILLS {
        let mut writer = mode.exec(cluster, "");
        let (mut input, mut output) = (
            writer.child.stdin.take().unwrap(),
            writer.stdout.take().unwrap(),
        );
        std::thread::spawn(move || {
            (0..).try_for_each(|step| {
                input.write_all(format!("{}\n", put_all(format!("{round}-{step}"))).as_bytes())
            })
        });
        std::thread::spawn(move || std::io::copy(&mut output, &mut std::io::sink()));
        let prefix = format!("{round}-");
        eventually("the writer commits", || {
            read_all(&mut reader).is_some_and(|value| value.starts_with(&prefix))
        });
        for _ in 0..20 {
            read_all(&mut reader);
        }
        // Out of step with the reader, which may share the writer's core.
        std::thread::sleep(Duration::from_micros(500));
    }
    // The partitions finish the orphans while the reader keeps checking.
    let start = Instant::now();
    while start.elapsed() < Duration::from_millis(3000) {
        read_all(&mut reader);
        std::thread::sleep(Duration::from_millis(1));
    }
    let exits = servers.map(|server| server.stop(Signal::TERM));
    let total = |name| exits.iter().map(|exit| exit.counter(name)).sum::<u64>();
    assert!(
        total("terminated_commits") + total("terminated_aborts") > 0,
        "no kill was in mid-commit: {exits:?}"
    );
    assert_eq!(total("pending_writes"), 0, "{exits:?}");
    assert_eq!(
        exits[0].counter("committed"),
        exits[1].counter("committed"),
        "a write committed on one side only"
    );
    assert_eq!(reader.counters().one_sided_hits > 0, mode.is_one_sided());
}

#[test]
fn writers_killed_in_mid_commit_fracture_no_read_over_tcp() {
    kill_writers_of(Mode::Tcp, "fast");
}

#[test]
fn writers_killed_in_mid_commit_fracture_no_read_over_messages() {
    kill_writers_of(Mode::Write, "small");
    kill_writers_of(Mode::Send, "hybrid");
}

#[test]
fn writers_killed_in_mid_commit_fracture_no_one_sided_read() {
    kill_writers_of(Mode::OneSided, "fast");
}

#[test]
fn a_killed_server_gives_errors_and_then_serves_again() {
    MODES.into_iter().for_each(kill_server);
}

pub(crate) fn kill_server(mode: Mode) {
    let cluster = mode.cluster(1);
    let server = Process::serve(&cluster, "0", "");
    let (mut busy, mut idle) = (mode.exec(&cluster, "--timeout 1"), mode.client(&cluster));
    idle.put(KEYS.map(|key| (key, "old"))).unwrap();
    for _ in 0..3 {
        assert_eq!(read_all(&mut idle).unwrap(), "old");
        assert!(busy.ask("get a").contains("old"));
    }

    drop(server);
    std::thread::sleep(Duration::from_millis(5));
    assert_error(
        &busy.ask("get a"),
        &format!("cannot reach partition 0 at {cluster}"),
    );

    let _server = Process::serve(&cluster, "0", "");
    eventually("the client reconnects", || {
        busy.ask(&put_all("new")) == COMMITTED
    });
    // This client slept through it all, and still has the dead server's slots mapped.
    assert_eq!(read_all(&mut idle).unwrap(), "new", "{mode:?}");
}

#[test]
fn garbage_disturbs_no_reader() {
    for mode in FABRICS {
        let cluster = mode.cluster(1);
        let server = Process::serve(&cluster, "0", "");
        let mut client = mode.client(&cluster);
        let mut rng = Rng::new(1);
        for round in 0..200 {
            let mut garbage = Vec::new();
            if round % 2 == 0 {
                // A good TCP greeting, so that the rest is taken for frames.
                garbage.extend(b"txkit\x01ramp\0\0\x01\0");
                garbage.resize(48, 0);
                garbage.extend((rng.below(100) as u32).to_le_bytes());
            }
            garbage.extend((0..rng.below(3000)).map(|_| rng.next_u64() as u8));
            // The server may close before it has all been written.
            let _ = stranger(&cluster).write_all(&garbage);
            client
                .put(KEYS.map(|key| (key, round.to_string())))
                .unwrap();
            assert_eq!(read_all(&mut client), Some(round.to_string()));
        }
        eventually("a newcomer is served", || {
            read_all(&mut mode.client(&cluster)).is_some()
        });
        assert_eq!(
            server.stop(Signal::TERM).counter("accepted"),
            202,
            "the client was disconnected"
        );
    }
}

/// Silent connections crowd `server`; old and new clients must still get answers.
fn crowd(mode: Mode, cluster: &str) {
    let mut early = mode.exec(cluster, "--timeout 4");
    assert_eq!(early.ask("put a 1"), COMMITTED);
    let _silent: Vec<_> = (0..60).map(|_| stranger(cluster)).collect();
    assert_eq!(early.ask("put a 2"), COMMITTED);
    assert_eq!(mode.exec(cluster, "--timeout 4").ask("put a 3"), COMMITTED);
}

#[test]
fn silent_connections_that_fill_the_limit_lock_nobody_out() {
    for mode in FABRICS {
        let cluster = mode.cluster(1);
        let _server = Process::serve(&cluster, "0", "--max-connections 4");
        crowd(mode, &cluster);
    }
}

#[test]
fn silent_connections_that_use_up_the_descriptors_lock_nobody_out() {
    for mode in FABRICS {
        let cluster = mode.cluster(1);
        let server = Process::serve(&cluster, "0", "");
        let limit = Some(server.descriptors() as u64 + 20);
        prlimit(
            Some(server.pid()),
            Resource::Nofile,
            Rlimit {
                current: limit,
                maximum: limit,
            },
        )
        .unwrap();
        crowd(mode, &cluster);
    }
}

#[test]
fn a_client_over_the_limit_waits_for_a_place() {
    let cluster = Mode::Tcp.cluster(1);
    let _server = Process::serve(&cluster, "0", "--max-connections 1");
    let (mut first, mut second) = (
        Mode::Tcp.exec(&cluster, ""),
        Mode::Tcp.exec(&cluster, "--timeout 1"),
    );
    assert_eq!(first.ask("put a 1"), COMMITTED);
    assert_error(&second.ask("put a 2"), "connection limit");
    drop(first);
    eventually("the place is free", || second.ask("put a 2") == COMMITTED);
}
