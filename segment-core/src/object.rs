//! What a user says of a replicated object.

use crate::wire::Wire;

/// A number is out of range, so a transaction aborts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("a number is out of range")]
#[expect(
    clippy::exhaustive_structs,
    reason = "objects return it, and it holds nothing"
)]
pub struct Overflow;

/// A kind of object, with its invariant and its segments. `txkit segment synth --emit rust` writes one.
///
/// Every method must give the same result on every replica. Each segment must be *confluent*: whatever
/// its transactions and merges reach from an agreed state, with each transaction staying in the segment,
/// lies in the segment and is valid.
pub trait Object {
    /// What a replica holds.
    type State: Copy + PartialEq + Wire;
    /// A transaction, with its parameters.
    type Txn: Copy + Wire;

    /// The state that all replicas begin in. It is valid.
    fn start(&self) -> Self::State;
    /// Commutative, associative and idempotent.
    fn merge(&self, state: &mut Self::State, other: &Self::State);
    /// The state after a transaction, valid or not.
    fn apply(&self, state: &Self::State, txn: &Self::Txn) -> Result<Self::State, Overflow>;
    /// The invariant.
    fn is_valid(&self, state: &Self::State) -> Result<bool, Overflow>;
    /// The segment to run in from an agreed state, which it contains. With none, everything is coordinated.
    fn segment(&self, agreed: &Self::State) -> Option<u16>;
    /// Whether the transaction may run in the segment.
    fn allows(&self, segment: u16, txn: &Self::Txn) -> bool;
    /// Whether a valid state lies in the segment.
    fn contains(
        &self,
        segment: u16,
        agreed: &Self::State,
        state: &Self::State,
    ) -> Result<bool, Overflow>;
}
