//! The paper's objects, segmented, for the simulator and the benchmark.

use segment_core::lattice::{Counter, Lattice, Max};
use segment_core::{Object, Overflow};

/// Two numbers whose product is at most 0. A transaction raises x if true, and else lowers y.
#[derive(Clone, Copy, Debug)]
#[expect(clippy::exhaustive_structs, reason = "it is only a number")]
pub struct OppositeSigns(pub i64);

impl Object for OppositeSigns {
    type State = (Max<i64>, Max<i64>);
    type Txn = bool;

    fn start(&self) -> Self::State {
        (Max(-self.0), Max(self.0))
    }

    #[inline]
    fn merge(&self, state: &mut Self::State, other: &Self::State) {
        state.merge(other);
    }

    #[inline]
    fn apply(
        &self,
        &(Max(x), Max(y)): &Self::State,
        &raises_x: &bool,
    ) -> Result<Self::State, Overflow> {
        Ok((
            Max(x.checked_add(raises_x.into()).ok_or(Overflow)?),
            Max(y.checked_sub((!raises_x).into()).ok_or(Overflow)?),
        ))
    }

    #[inline]
    fn is_valid(&self, &(Max(x), Max(y)): &Self::State) -> Result<bool, Overflow> {
        Ok(i128::from(x) * i128::from(y) <= 0)
    }

    #[inline]
    fn segment(&self, agreed: &Self::State) -> Option<u16> {
        Some(u16::from(self.contains(0, agreed, agreed) != Ok(true)))
    }

    #[inline]
    fn allows(&self, _: u16, _: &bool) -> bool {
        true
    }

    #[inline]
    fn contains(
        &self,
        segment: u16,
        _: &Self::State,
        &(Max(x), Max(y)): &Self::State,
    ) -> Result<bool, Overflow> {
        Ok(if segment == 0 {
            y == 0 || (x >= 0 && y <= 0)
        } else {
            x == 0 || (x <= 0 && y >= 0)
        })
    }
}

/// The most replicas of a [`Stock`].
pub(super) const STOCK_REPLICAS: usize = 4;

/// A counter that is at least 0, in escrow. A transaction is a replica and an amount.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stock;

impl Object for Stock {
    type State = Counter<STOCK_REPLICAS>;
    type Txn = (u8, i64);

    fn start(&self) -> Self::State {
        Counter::default()
    }

    fn merge(&self, state: &mut Self::State, other: &Self::State) {
        state.merge(other);
    }

    fn apply(
        &self,
        state: &Self::State,
        &(replica, amount): &Self::Txn,
    ) -> Result<Self::State, Overflow> {
        let mut next = *state;
        next.add(replica.into(), amount).map(|()| next)
    }

    fn is_valid(&self, state: &Self::State) -> Result<bool, Overflow> {
        Ok(state.value() >= 0)
    }

    fn segment(&self, _: &Self::State) -> Option<u16> {
        Some(0)
    }

    fn allows(&self, _: u16, _: &Self::Txn) -> bool {
        true
    }

    fn contains(
        &self,
        _: u16,
        agreed: &Self::State,
        state: &Self::State,
    ) -> Result<bool, Overflow> {
        Ok(state.is_within_shares(agreed))
    }
}
