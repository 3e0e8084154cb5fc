//! Entries committed per CPU-second, with a whole cluster on one thread and storage in memory.
//!
//! raft-batch encodes every message and every checksummed log record. raft-rs is spared both: its
//! messages are passed as values.

mod ours;
mod peer;

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use rustix::time::{ClockId, clock_gettime};

const ENTRY: [u8; 64] = [7; 64];
const ROUNDS: usize = 7;
const ENTRIES: u64 = 1 << 18;

thread_local!(static ALLOCATIONS: Cell<u64> = const { Cell::new(0) });

struct Counting;

// SAFETY: every call goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller's promises are passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(pointer, layout) }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: as above.
        unsafe { System.realloc(pointer, layout, size) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// A cluster with a leader.
trait Cluster {
    /// Proposes a batch, and runs until the leader has applied it.
    fn commit(&mut self, batch: u64);
    /// The bytes of entries that each node has applied, the leader first.
    fn applied_bytes(&self) -> Vec<u64>;
}

fn cpu_seconds() -> f64 {
    let time = clock_gettime(ClockId::ThreadCPUTime);
    time.tv_sec as f64 + time.tv_nsec as f64 / 1e9
}

/// Entries per CPU-second, and allocations per entry.
fn measure(cluster: &mut impl Cluster, batch: u64) -> (f64, f64) {
    let (before, start, allocations) =
        (cluster.applied_bytes()[0], cpu_seconds(), ALLOCATIONS.get());
    (0..ENTRIES / batch).for_each(|_| cluster.commit(batch));
    let (seconds, allocations) = (cpu_seconds() - start, ALLOCATIONS.get() - allocations);
    let (applied, bytes) = (cluster.applied_bytes(), ENTRY.len() as u64);
    assert_eq!(applied[0] - before, ENTRIES * bytes);
    // Followers learn of a commit with the next batch.
    assert!(
        applied
            .iter()
            .all(|&other| other + batch * bytes >= applied[0])
    );
    (
        ENTRIES as f64 / seconds,
        allocations as f64 / ENTRIES as f64,
    )
}

fn main() {
    println!("nodes batch  raft-batch/s  allocs     raft-rs/s  rs-allocs   ratio");
    for (nodes, batch) in [(3, 1), (3, 64), (5, 1), (5, 64)] {
        let mut heap = Vec::<u8>::with_capacity(128 << 20);
        let (mut ours, mut peer) = (
            ours::Nodes::new(nodes, heap.spare_capacity_mut()),
            peer::Nodes::new(nodes),
        );
        let rounds = (0..ROUNDS).map(|_| (measure(&mut ours, batch), measure(&mut peer, batch)));
        let (ours, peer): (Vec<_>, Vec<_>) = rounds.unzip();
        let [ours, peer] = [ours, peer].map(|mut results| {
            results.sort_by(|a, b| a.0.total_cmp(&b.0));
            results[ROUNDS / 2]
        });
        println!(
            "{nodes:5} {batch:5} {:13.0} {:7.2} {:13.0} {:10.2} {:6.2}×",
            ours.0,
            ours.1,
            peer.0,
            peer.1,
            ours.0 / peer.0
        );
    }
}
