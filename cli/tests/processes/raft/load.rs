//! Clients that count, so that a transaction lost or applied twice shows.

use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::thread::JoinHandle;

use raft_batch::Operation::{Add, Get, Put};
use txkit_host::raft::{Client, ClientConfig};

use crate::harness::eventually;

#[derive(Default)]
struct Shared {
    is_over: AtomicBool,
    /// The highest total that any client has been told.
    total: AtomicU64,
}

pub(super) struct Load {
    shared: Arc<Shared>,
    threads: Vec<JoinHandle<Vec<u64>>>,
}

/// Gives the total after each of its transactions.
fn count(mut client: Client, own: &[u8], shared: &Shared) -> Vec<u64> {
    let mut totals = Vec::new();
    let mut transact = |operations: &[_]| -> Vec<u64> {
        let values = client.transact(operations).unwrap().into_iter();
        values
            .map(|value| String::from_utf8(value.unwrap()).unwrap().parse().unwrap())
            .collect()
    };
    while !shared.is_over.load(SeqCst) {
        let sums = transact(&[Add(b"total", 1), Add(own, 1), Put(b"ballast", &[7; 2000])]);
        totals.push(sums[0]);
        assert_eq!(sums[1], totals.len() as u64, "lost, or applied twice");
        let known = shared.total.fetch_max(sums[0], SeqCst).max(sums[0]);
        assert!(
            totals.len() % 4 > 0 || transact(&[Get(b"total")])[0] >= known,
            "a stale read"
        );
    }
    totals
}

impl Load {
    pub(super) fn start(cluster: &str, clients: u8) -> Self {
        let (shared, mut config) = (Arc::<Shared>::default(), ClientConfig::default());
        config.client.timeout_ns = 120_000_000_000;
        let start = |own| {
            let (client, shared) = (
                Client::with_config(&cluster.parse().unwrap(), &config).unwrap(),
                shared.clone(),
            );
            std::thread::spawn(move || count(client, &[own], &shared))
        };
        Self {
            threads: (0..clients).map(start).collect(),
            shared,
        }
    }

    /// Waits for that many more transactions.
    pub(super) fn advance(&self, transactions: u64) {
        let goal = self.shared.total.load(SeqCst) + transactions;
        eventually("transactions commit", || {
            self.shared.total.load(SeqCst) >= goal
        });
    }

    pub(super) fn finish(mut self) {
        self.shared.is_over.store(true, SeqCst);
        let mut totals: Vec<_> = self
            .threads
            .drain(..)
            .flat_map(|thread| thread.join().unwrap())
            .collect();
        totals.sort_unstable();
        assert!(totals.iter().copied().eq(1..=totals.len() as u64));
    }
}

impl Drop for Load {
    fn drop(&mut self) {
        self.shared.is_over.store(true, SeqCst);
    }
}
