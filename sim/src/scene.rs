//! What all parts of one simulated run share.

use txkit_base::Rng;

use crate::Coverage;
use crate::network::{Faults, Network};

/// The time, the chance and the network of a run, and the rare events that it has reached.
#[derive(Debug)]
pub(crate) struct Scene {
    /// The true time.
    pub(crate) now_ns: u64,
    /// Draws whatever the network does not.
    pub(crate) rng: Rng,
    /// Carries every message.
    pub(crate) network: Network,
    /// The counts so far.
    pub(crate) coverage: Coverage,
}

impl Scene {
    /// A run at time 0.
    pub(crate) fn new(mut rng: Rng, faults: Faults) -> Self {
        Self {
            now_ns: 0,
            network: Network::new(rng.next_u64(), faults),
            rng,
            coverage: Coverage::default(),
        }
    }

    /// Sends a copy of `bytes` now.
    pub(crate) fn send(&mut self, from: u64, to: u64, bytes: &[u8]) {
        self.network.send(self.now_ns, from, to, bytes);
    }
}

/// Draws one of `choices`.
pub(crate) fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.below(choices.len() as u64) as usize]
}
