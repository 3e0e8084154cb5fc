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

/// Clients that each keep a transaction in flight, and their history.
pub(crate) struct Load {
    pipeline: Pipeline,
    history: History,
    rng: Rng,
    begun: [Option<Begun>; CLIENTS],
}

impl Load {
    pub(crate) fn new(mode: Mode, cluster: &str) -> Self {
        let mut config = mode.config();
        config.client.timeout_ns = 60_000_000_000;
        Self {
            pipeline: Pipeline::connect(&cluster.parse().unwrap(), CLIENTS, &config).unwrap(),
            history: History::default(),
            rng: Rng::new(1),
            begun: [const { None }; CLIENTS],
        }
    }

    /// Begins `count` more transactions, and returns with the last ones sent and unanswered.
    pub(crate) fn run(&mut self, mut count: usize) {
        while count > 0 {
            self.take_ended();
            for client in 0..CLIENTS {
                if self.begun[client].is_none() && count > 0 {
                    self.begin(client);
                    count -= 1;
                }
            }
            self.pipeline.turn(Some(0).filter(|_| count == 0)).unwrap();
        }
    }

    fn begin(&mut self, client: usize) {
        let keys = (0..4).map(|_| self.rng.below(KEYS.len() as u64) as usize);
        let keys: Vec<_> = keys.collect();
        if self.rng.chance(2, 3) {
            return self.begin_read(client, keys);
        }
        let number = self
            .history
            .begin_write(keys.iter().map(|&key| (key, false)).collect());
        // Some values take several frames.
        let value = number.to_le_bytes().repeat(1 << self.rng.below(12));
        let pairs = keys.iter().map(|&key| (KEYS[key], Some(&value)));
        self.pipeline.write(client, pairs).unwrap();
        self.begun[client] = Some(Begun::Write(number));
    }

    fn begin_read(&mut self, client: usize, keys: Vec<usize>) {
        self.pipeline
            .read(client, keys.iter().map(|&key| KEYS[key]))
            .unwrap();
        self.begun[client] = Some(Begun::Read(self.history.now(), keys));
    }

    fn take_ended(&mut self) {
        while let Some((client, event)) = self.pipeline.poll_event() {
            assert_eq!(event.outcome, Outcome::Committed);
            match self.begun[client].take().unwrap() {
                Begun::Write(number) => self.history.acknowledge(number),
                Begun::Read(began, keys) => self.pipeline.inspect(client, |core| {
                    let writes = core.values(event.txn).map(|value| value.map(write_of));
                    self.history
                        .read(began, keys.into_iter().zip(writes).collect());
                }),
            }
            self.pipeline.release(client, event.txn);
        }
    }

    fn drain(&mut self) {
        while self.begun.iter().any(Option::is_some) {
            self.pipeline.turn(None).unwrap();
            self.take_ended();
        }
    }

    /// Lets every transaction end, and reads all the keys.
    pub(crate) fn settle(&mut self) {
        self.drain();
        self.begin_read(0, (0..KEYS.len()).collect());
        self.drain();
    }

    /// Judges the history, in which no read may be fractured or miss an acknowledged write.
    pub(crate) fn check(&mut self) {
        self.settle();
        self.history.check(&[]).unwrap();
    }
}

pub(crate) fn check_history(mode: Mode, cluster: &str) {
    let mut load = Load::new(mode, cluster);
    load.run(TRANSACTIONS);
    load.check();
    let hits = load
        .pipeline
        .inspect(0, |core| core.counters().one_sided_hits);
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
