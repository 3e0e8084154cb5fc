//! Concurrent transactions on real servers, judged by the simulator's checker.

use ramp_core::Outcome;
use rustix::process::Signal;
use txkit_base::Rng;
use txkit_host::ramp::{Client, Pipeline};
use txkit_sim::read_atomic::History;

use super::modes::{KEYS, MODES, Mode, read_all};
use crate::harness::Process;

const CLIENTS: usize = 4;
const TRANSACTIONS: usize = 600;

/// A write's number, or when a read began and its keys.
enum Begun {
    Write(usize),
    Read(u64, Vec<usize>),
}

pub(crate) fn check_history(mode: Mode, cluster: &str) {
    let mut pipeline =
        Pipeline::connect(&cluster.parse().unwrap(), CLIENTS, &mode.config()).unwrap();
    let (mut history, mut rng, mut begun) =
        (History::default(), Rng::new(1), [const { None }; CLIENTS]);
    let mut left = TRANSACTIONS;
    while left > 0 || begun.iter().any(Option::is_some) {
        for (client, place) in begun
            .iter_mut()
            .enumerate()
            .filter(|(_, place)| place.is_none())
            .take(left)
        {
            let keys: Vec<_> = (0..4)
                .map(|_| rng.below(KEYS.len() as u64) as usize)
                .collect();
            let names = keys.iter().map(|&key| KEYS[key]);
            *place = Some(if rng.chance(1, 3) {
                let number = history.begin_write(keys.iter().map(|&key| (key, false)).collect());
                // Some values take several frames.
                let value = number.to_le_bytes().repeat(1 << rng.below(12));
                pipeline
                    .write(client, names.map(|name| (name, Some(&value))))
                    .unwrap();
                Begun::Write(number)
            } else {
                pipeline.read(client, names).unwrap();
                Begun::Read(history.now(), keys)
            });
            left -= 1;
        }
        pipeline.turn(None).unwrap();
        while let Some((client, event)) = pipeline.poll_event() {
            assert_eq!(event.outcome, Outcome::Committed);
            match begun[client].take().unwrap() {
                Begun::Write(number) => history.acknowledge(number),
                Begun::Read(began, keys) => pipeline.inspect(client, |core| {
                    let writes = core.values(event.txn).map(|value| value.map(write_of));
                    history.read(began, keys.into_iter().zip(writes).collect());
                }),
            }
            pipeline.release(client, event.txn);
        }
    }
    history.check(&[]).unwrap();
    let hits = pipeline.inspect(0, |core| core.counters().one_sided_hits);
    assert_eq!(hits > 0, mode.is_one_sided());
}

fn write_of(value: &[u8]) -> usize {
    let first = value.first_chunk().unwrap();
    assert!(
        value.chunks(first.len()).all(|word| word == first),
        "a value is a mixture"
    );
    usize::from_le_bytes(*first)
}

/// `server` holds no keys yet.
pub(crate) fn check_warm_reads(mode: Mode, cluster: &str, server: Process) {
    let mut config = mode.config();
    // A repeated request would be counted too.
    config.client.retransmit_ns = config.client.timeout_ns;
    let mut client = Client::with_config(&cluster.parse().unwrap(), &config).unwrap();
    for value in ["1", "2"] {
        client.put(KEYS.map(|key| (key, value))).unwrap();
        (0..100).for_each(|_| assert_eq!(read_all(&mut client).unwrap(), value));
    }
    assert_eq!(client.counters().one_sided_hits, 199 * KEYS.len() as u64);
    assert_eq!(server.stop(Signal::TERM).counter("gets"), 1);
}

#[test]
fn histories_are_read_atomic() {
    for mode in MODES {
        let cluster = mode.cluster(2);
        let _servers = ["0", "1"].map(|id| Process::serve(&cluster, id, ""));
        check_history(mode, &cluster);
    }
}

#[test]
fn warm_one_sided_reads_never_reach_the_server() {
    let cluster = Mode::OneSided.cluster(1);
    check_warm_reads(Mode::OneSided, &cluster, Process::serve(&cluster, "0", ""));
}
