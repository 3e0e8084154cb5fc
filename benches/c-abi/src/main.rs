//! A client and four partitions in one thread, with no network, so that the cost of the calls
//! shows as much as it can.

use std::alloc::Layout;
use std::mem::MaybeUninit;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use ramp_core::{Client, ClientConfig, Outcome, Partition, PartitionConfig, PeerId};

const RECORDS: usize = 1000;
const TXN_KEYS: usize = 8;
const TXNS_A_ROUND: usize = 5000;
/// Where a cluster's memory happens to lie moves its speed by a few per cent.
const CLUSTERS: usize = 9;
const ROUNDS: usize = 11;

/// `txk_bytes`.
#[repr(C)]
struct Bytes(*const u8, usize);

unsafe extern "C" {
    fn c_start(allocate: extern "C" fn(usize, usize) -> *mut u8, buffer: *mut u8);
    fn c_transact(keys: *const Bytes, value: Option<&Bytes>) -> usize;
}

/// Both sides get memory at varied offsets. Were all of it to start on a page, the objects at its
/// start would compete for the same few cache sets.
fn memory(layout: Layout) -> &'static mut [MaybeUninit<u8>] {
    static CALLS: AtomicU64 = AtomicU64::new(0);
    let offset = txkit_base::mix(CALLS.fetch_add(1, Ordering::Relaxed)) as usize % 4096;
    let pool = Box::leak(Box::new_uninit_slice(
        offset + layout.size() + layout.align(),
    ));
    txkit_base::split_memory(&mut &mut pool[offset..], layout).unwrap()
}

extern "C" fn allocate(size: usize, align: usize) -> *mut u8 {
    memory(Layout::from_size_align(size, align).unwrap())
        .as_mut_ptr()
        .cast()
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
    println!("work   value   Rust-ns     C-ns  ratio");
    for value in [vec![7; 8], vec![7; 1000]] {
        let (c_value, mut rounds) = (Bytes(value.as_ptr(), value.len()), [vec![], vec![]]);
        for _ in 0..CLUSTERS {
            let mut cluster = Cluster::new();
            // SAFETY: the buffer has the size that C expects, and the two sides take turns with it.
            unsafe { c_start(allocate, cluster.buffer.as_mut_ptr()) };
            for (write, rounds) in [true, false].into_iter().zip(&mut rounds) {
                let bytes_read = if write { 0 } else { TXN_KEYS * value.len() };
                rounds.extend((0..ROUNDS).map(|_| {
                    let rust = time(bytes_read, |at| {
                        cluster.transact(&keys[at..][..TXN_KEYS], write.then_some(&value))
                    });
                    // SAFETY: there are `TXN_KEYS` keys from `at`, and all the bytes are live.
                    let c = time(bytes_read, |at| unsafe {
                        c_transact(c_keys[at..].as_ptr(), write.then_some(&c_value))
                    });
                    (c / rust, rust, c)
                }));
            }
        }
        for (name, mut rounds) in ["write", "read"].into_iter().zip(rounds) {
            rounds.sort_by(|a, b| a.0.total_cmp(&b.0));
            let (ratio, rust, c) = rounds[rounds.len() / 2];
            println!("{name:5} {:6} {rust:9.0} {c:8.0} {ratio:6.2}", value.len());
        }
    }
}
