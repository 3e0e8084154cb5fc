//! What a server holds and burns, as /proc shows it.

use std::time::{Duration, Instant};

use ramp_core::Outcome;
use rustix::process::Signal;
use txkit_host::ramp::Pipeline;

use super::modes::{FABRICS, Mode, put_all};
use crate::harness::{COMMITTED, Process, eventually};

/// User and system time, in hundredths of a second.
fn cpu_ticks(process: &Process) -> u64 {
    let stat = process.proc_file("stat");
    let fields = stat.rsplit_once(')').unwrap().1.split_whitespace();
    fields
        .skip(11)
        .take(2)
        .map(|ticks| ticks.parse::<u64>().unwrap())
        .sum()
}

#[test]
fn dead_clients_give_back_descriptors_and_mappings() {
    FABRICS.into_iter().for_each(dead_clients_give_back);
}

pub(crate) fn dead_clients_give_back(mode: Mode) {
    let cluster = mode.cluster(1);
    let server = Process::serve(&cluster, "0", "");
    let held = || {
        (
            server.descriptors(),
            server.proc_file("maps").matches(" rw-s ").count(),
            server.status_field("VmPin:"),
        )
    };
    let before = held();
    let mut clients: Vec<_> = (0..8).map(|_| mode.exec(&cluster, "")).collect();
    for client in &mut clients {
        assert_eq!(client.ask("put a 1"), COMMITTED);
    }
    assert!(held().0 >= before.0 + 8 && (held().1 > before.1) == (mode != Mode::Tcp));
    drop(clients);
    eventually("everything comes back", || held() == before);
}

#[test]
fn an_idle_server_sleeps() {
    idle_servers_sleep(FABRICS);
}

pub(crate) fn idle_servers_sleep(modes: [Mode; 2]) {
    let clusters = modes.map(|mode| (mode, mode.cluster(2)));
    let pairs = clusters.map(|(mode, cluster)| {
        let (server, mut client) = (Process::serve(&cluster, "0,1", ""), mode.exec(&cluster, ""));
        assert!(
            client
                .ask("get a; get b; get c; get d")
                .contains("committed")
        );
        (server, client)
    });
    std::thread::sleep(Duration::from_millis(200));
    let sample = || {
        pairs.each_ref().map(|(server, _)| {
            (
                cpu_ticks(server),
                server.status_field("voluntary_ctxt_switches:"),
            )
        })
    };
    let before = sample();
    std::thread::sleep(Duration::from_secs(2));
    for (before, after) in before.into_iter().zip(sample()) {
        assert!(
            after.0 - before.0 < 2,
            "1% of a core or more: {before:?} to {after:?}"
        );
        assert!(
            after.1 - before.1 <= 2,
            "it keeps waking: {before:?} to {after:?}"
        );
    }
}

/// Overwrites 1,000 keys of 100 bytes, eight to a transaction, `overwrites` times in all.
fn overwrite(pipeline: &mut Pipeline, overwrites: usize) {
    let keys: Vec<_> = (0..1000).map(|key| format!("key{key}")).collect();
    let (total, mut begun, mut ended) = (overwrites / 8, 0, 0);
    let start = Instant::now();
    while ended < total {
        while begun < total && begun - ended < 16 {
            let chosen = &keys[begun % 125 * 8..][..8];
            pipeline
                .write(0, chosen.iter().map(|key| (key, Some([begun as u8; 100]))))
                .unwrap();
            begun += 1;
        }
        pipeline.turn(None).unwrap();
        while let Some((_, event)) = pipeline.poll_event() {
            assert_eq!(
                event.outcome,
                Outcome::Committed,
                "after {ended} in {:?}",
                start.elapsed()
            );
            pipeline.release(0, event.txn);
            ended += 1;
        }
    }
}

#[test]
#[ignore = "ten million overwrites on each fabric take a while"]
fn ten_million_overwrites_run_in_a_fixed_arena() {
    for mode in FABRICS {
        let cluster = mode.cluster(2);
        let server = Process::serve(&cluster, "0,1", "");
        let mut pipeline = Pipeline::connect(&cluster.parse().unwrap(), 1, &mode.config()).unwrap();
        overwrite(&mut pipeline, 1_000_000);
        let warm_kib = server.status_field("VmRSS:");
        overwrite(&mut pipeline, 9_000_000);
        let final_kib = server.status_field("VmRSS:");
        assert!(
            final_kib <= warm_kib + 512,
            "{mode:?}: grew from {warm_kib} to {final_kib} KiB"
        );
        assert_eq!(mode.exec(&cluster, "").ask(&put_all(1)), COMMITTED);
        assert!(server.stop(Signal::TERM).counter("collected") > 9_900_000);
    }
}
