//! A network that loses, delays, repeats and reorders messages, in virtual time.

use std::collections::BTreeMap;

use txkit_base::Rng;

/// How badly a [`Network`] behaves. The default delivers everything at once.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Faults {
    /// The usual delay is up to this.
    pub(crate) delay_ns: u64,
    /// A straggler's delay is up to this.
    pub(crate) straggle_ns: u64,
    /// Messages in a thousand that straggle.
    pub(crate) straggle_per_mille: u64,
    /// Messages in a thousand that are lost.
    pub(crate) loss_per_mille: u64,
    /// Messages in a thousand that arrive twice, the second time as a straggler.
    pub(crate) repeat_per_mille: u64,
}

/// A message between two nodes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Packet {
    /// The sending node.
    pub(crate) from: u64,
    /// The receiving node.
    pub(crate) to: u64,
    /// The message.
    pub(crate) bytes: Vec<u8>,
}

/// Messages in flight between numbered nodes. One seed fixes the fate of them all.
#[derive(Debug)]
pub(crate) struct Network {
    rng: Rng,
    faults: Faults,
    /// By arrival time and then by order of sending.
    in_flight: BTreeMap<(u64, u64), Packet>,
    sent: u64,
    /// Until when each direction of a link is cut.
    cuts: BTreeMap<(u64, u64), u64>,
}

impl Network {
    /// An empty network.
    pub(crate) fn new(seed: u64, faults: Faults) -> Self {
        let (in_flight, cuts) = (BTreeMap::new(), BTreeMap::new());
        Self {
            rng: Rng::new(seed),
            faults,
            in_flight,
            sent: 0,
            cuts,
        }
    }

    /// Drops what `from` sends to `to` before `until_ns`.
    pub(crate) fn cut(&mut self, from: u64, to: u64, until_ns: u64) {
        self.cuts.insert((from, to), until_ns);
    }

    /// No message takes longer.
    pub(crate) fn longest_delay_ns(&self) -> u64 {
        self.faults.delay_ns.max(self.faults.straggle_ns)
    }

    /// Ends every fault but the usual delay. What is in flight still arrives.
    pub(crate) fn calm(&mut self) {
        self.faults = Faults {
            delay_ns: self.faults.delay_ns,
            ..Faults::default()
        };
        self.cuts.clear();
    }

    /// Sends a copy of `bytes`.
    pub(crate) fn send(&mut self, now_ns: u64, from: u64, to: u64, bytes: &[u8]) {
        let faults = self.faults;
        let cut = self
            .cuts
            .get(&(from, to))
            .is_some_and(|&until_ns| now_ns < until_ns);
        if cut || self.rng.chance(faults.loss_per_mille, 1000) {
            return;
        }
        let straggles = self.rng.chance(faults.straggle_per_mille, 1000);
        let first = if straggles {
            faults.straggle_ns
        } else {
            faults.delay_ns
        };
        let second = self
            .rng
            .chance(faults.repeat_per_mille, 1000)
            .then_some(faults.straggle_ns);
        for longest_ns in [Some(first), second].into_iter().flatten() {
            self.sent += 1;
            let arrival = (now_ns + self.rng.between(0, longest_ns), self.sent);
            self.in_flight.insert(
                arrival,
                Packet {
                    from,
                    to,
                    bytes: bytes.to_vec(),
                },
            );
        }
    }

    /// When the next message arrives.
    pub(crate) fn next_arrival_ns(&self) -> Option<u64> {
        self.in_flight
            .first_key_value()
            .map(|(&(at_ns, _), _)| at_ns)
    }

    /// A message that has arrived by `now_ns`.
    pub(crate) fn receive(&mut self, now_ns: u64) -> Option<Packet> {
        self.in_flight
            .first_entry()
            .filter(|entry| entry.key().0 <= now_ns)
            .map(|entry| entry.remove())
    }
}
