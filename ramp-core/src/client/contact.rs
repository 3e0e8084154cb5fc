//! The client's session with each partition.

use txkit_base::Writer;

use super::Client;
use super::outcome::{Cause, Outcome};
use super::transaction::Phase;
use crate::limits::{Algorithm, Limits};
use crate::wire::{Hello, Welcome};

/// A session idle this long may have been evicted. It is checked before the next write, because
/// finding out during the write would leave that write's outcome unknown.
const SESSION_TRUST_NS: u64 = 5_000_000_000;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Contact {
    /// The fields below come from a welcome, and nothing has cast doubt on them since.
    pub(super) ready: bool,
    pub(super) hello_due: bool,
    /// Only a welcome that echoes this is taken.
    pub(super) nonce: u64,
    pub(super) boot: u64,
    pub(super) session: u64,
    /// The latest tick heard from this `boot`.
    pub(super) tick: u64,
    pub(super) terms: (Algorithm, Limits),
    /// When the partition last showed that it has the session.
    pub(super) confirmed_ns: u64,
}

impl Client<'_> {
    #[inline]
    pub(super) fn has_session(&mut self, partition: u16, for_write: bool) -> bool {
        let contact = &self.contacts[usize::from(partition)];
        if for_write && self.clock.now_ns() - contact.confirmed_ns > SESSION_TRUST_NS {
            self.distrust(partition);
        }
        self.contacts[usize::from(partition)].ready
    }

    /// Makes the next use of `partition` start with a hello.
    pub(super) fn distrust(&mut self, partition: u16) {
        let contact = &mut self.contacts[usize::from(partition)];
        if core::mem::take(&mut contact.ready) {
            contact.nonce = self.rng.next_u64();
        }
    }

    pub(super) fn encode_hello(&self, partition: u16, out: &mut Writer<'_>) {
        let Contact {
            nonce,
            boot,
            session,
            ..
        } = self.contacts[usize::from(partition)];
        Hello {
            nonce,
            boot,
            session,
        }
        .encode(out);
    }

    pub(super) fn on_welcome(&mut self, partition: u16, welcome: Welcome) {
        let contact = &mut self.contacts[usize::from(partition)];
        if contact.ready || welcome.nonce != contact.nonce {
            return;
        }
        let fits = (welcome.index, welcome.partitions) == (partition, self.config.partitions);
        if fits {
            *contact = Contact {
                ready: true,
                hello_due: false,
                nonce: contact.nonce,
                boot: welcome.boot,
                session: welcome.session,
                tick: welcome.tick,
                terms: (welcome.algorithm, welcome.limits),
                confirmed_ns: self.clock.now_ns(),
            };
            self.identity.get_or_insert(welcome.client);
        }
        self.for_each_active(|this, txn| {
            let state = &mut this.txns[txn];
            if !state.waiting.contains(partition) {
                return;
            }
            match (state.phase, fits) {
                (Phase::Connecting, true) => {
                    state.waiting.remove(partition);
                    if state.waiting.is_empty() {
                        this.begin_attempt(txn);
                    }
                }
                (Phase::Connecting, false) => {
                    this.finish(txn, Outcome::Aborted(Cause::Mismatch(partition)));
                }
                // What was sent on a connection that broke may not have arrived.
                (_, true) => this.ask(txn, partition),
                (_, false) => {}
            }
        });
    }
}
