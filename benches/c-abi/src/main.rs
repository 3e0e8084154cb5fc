//! A client and four partitions in one thread, with no network, so that the cost of the calls
//! shows as much as it can.

use std::alloc::Layout;
use std::mem::MaybeUninit;
use std::time::Instant;

use ramp_core::{Client, ClientConfig, Outcome, Partition, PartitionConfig, PeerId};

const RECORDS: usize = 1000;
const TXN_KEYS: usize = 8;
const TXNS_A_ROUND: usize = 5000;
const ROUNDS: usize = 101;

/// `txk_bytes`.
#[repr(C)]
struct Bytes(*const u8, usize);

unsafe extern "C" {
    safe fn c_start();
    fn c_transact(keys: *const Bytes, value: Option<&Bytes>) -> usize;
}

fn memory(layout: Layout) -> &'static mut [MaybeUninit<u8>] {
    let mut pool = Box::leak(Box::new_uninit_slice(layout.size() + layout.align()));
    txkit_base::split_memory(&mut pool, layout).unwrap()
}

struct Cluster {
    partitions: [Partition<'static>; 4],
    client: Client<'static>,
    buffer: Vec<u8>,
    now_ns: u64,
}

impl Cluster {
    fn new() -> Self {
        let partitions = [0, 1, 2, 3].map(|index| {
            let mut config = PartitionConfig::new(index, 4, 0);
            (config.arena_bytes, config.max_keys, config.max_versions) = (1 << 20, 1024, 2048);
            Partition::new(&config, memory(config.layout().unwrap()), 0).unwrap()
        });
        let config = ClientConfig::new(4, 0);
        let client = Client::new(&config, memory(config.layout().unwrap()), 0).unwrap();
        Self {
            partitions,
            client,
            buffer: vec![0; 1 << 14],
            now_ns: 0,
        }
    }

    fn transact(&mut self, keys: &[String], value: Option<&[u8]>) -> usize {
        self.now_ns += 1;
        let (client, buffer, now_ns) = (&mut self.client, &mut self.buffer[..], self.now_ns);
        let txn = match value {
            Some(_) => client
                .write(now_ns, keys.iter().map(|key| (key, value)))
                .unwrap(),
            None => client.read(now_ns, keys).unwrap(),
        };
        while let Some(request) = client.poll_transmit(now_ns, buffer).unwrap() {
            let partition = &mut self.partitions[usize::from(request.to)];
            partition
                .handle_message(now_ns, PeerId(0), &buffer[..request.len])
                .unwrap();
            while let Some(reply) = partition.poll_transmit(now_ns, buffer).unwrap() {
                client
                    .handle_message(now_ns, request.to, &buffer[..reply.len])
                    .unwrap();
            }
        }
        assert_eq!(client.poll_event().unwrap().outcome, Outcome::Committed);
        let bytes = client.values(txn).flatten().map(<[u8]>::len).sum();
        client.release(txn);
        bytes
    }
}

/// Nanoseconds for one transaction, which is given the position of its first key.
fn time(bytes_read: usize, mut transact: impl FnMut(usize) -> usize) -> f64 {
    let start = Instant::now();
    for number in 0..TXNS_A_ROUND {
        assert_eq!(transact(number * TXN_KEYS % RECORDS), bytes_read);
    }
    start.elapsed().as_nanos() as f64 / TXNS_A_ROUND as f64
}

fn main() {
    let keys: Vec<_> = (0..RECORDS as u64)
        .map(|record| format!("user{}", txkit_base::mix(record)))
        .collect();
    let c_keys: Vec<_> = keys
        .iter()
        .map(|key| Bytes(key.as_ptr(), key.len()))
        .collect();
    println!("work   value   Rust ns     C ns  ratio");
    for value in [vec![7; 8], vec![7; 1000]] {
        let (mut cluster, c_value) = (Cluster::new(), Bytes(value.as_ptr(), value.len()));
        c_start();
        for (name, write) in [("write", true), ("read", false)] {
            let bytes_read = if write { 0 } else { TXN_KEYS * value.len() };
            let round = |_| {
                let rust = time(bytes_read, |at| {
                    cluster.transact(&keys[at..][..TXN_KEYS], write.then_some(&value))
                });
                // SAFETY: there are `TXN_KEYS` keys from `at`, and all the bytes are live.
                let c = time(bytes_read, |at| unsafe {
                    c_transact(c_keys[at..].as_ptr(), write.then_some(&c_value))
                });
                (c / rust, rust, c)
            };
            let mut rounds: Vec<_> = (0..ROUNDS).map(round).collect();
            rounds.sort_by(|a, b| a.0.total_cmp(&b.0));
            let (ratio, rust, c) = rounds[ROUNDS / 2];
            println!("{name:5} {:6} {rust:9.0} {c:8.0} {ratio:6.2}", value.len());
        }
    }
}
