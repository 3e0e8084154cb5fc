//! Ready parts for an object's state. Pairs and arrays of them merge part by part.

use txkit_base::{DecodeError, Reader, Writer};

use crate::object::Overflow;
use crate::wire::Wire;

/// A value with a merge that is commutative, associative and idempotent.
pub trait Lattice {
    /// Takes in what `other` knows.
    fn merge(&mut self, other: &Self);
}

impl<A: Lattice, B: Lattice> Lattice for (A, B) {
    #[inline]
    fn merge(&mut self, other: &Self) {
        self.0.merge(&other.0);
        self.1.merge(&other.1);
    }
}

impl<T: Lattice, const N: usize> Lattice for [T; N] {
    #[inline]
    fn merge(&mut self, other: &Self) {
        self.iter_mut()
            .zip(other)
            .for_each(|(own, other)| own.merge(other));
    }
}

/// The greater wins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[expect(clippy::exhaustive_structs, reason = "it is only its value")]
pub struct Max<T>(pub T);

/// The lesser wins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[expect(clippy::exhaustive_structs, reason = "it is only its value")]
pub struct Min<T>(pub T);

impl<T: Ord + Copy> Lattice for Max<T> {
    #[inline]
    fn merge(&mut self, other: &Self) {
        self.0 = self.0.max(other.0);
    }
}

impl<T: Ord + Copy> Lattice for Min<T> {
    #[inline]
    fn merge(&mut self, other: &Self) {
        self.0 = self.0.min(other.0);
    }
}

/// What each of `N` replicas has added and taken. Each must change only its own part.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Counter<const N: usize>([(Max<u64>, Max<u64>); N]);

impl<const N: usize> Default for Counter<N> {
    fn default() -> Self {
        Self([Default::default(); N])
    }
}

impl<const N: usize> Counter<N> {
    /// All that was added, less all that was taken.
    pub fn value(&self) -> i128 {
        (0..N).map(|replica| self.part(replica)).sum()
    }

    fn part(&self, replica: usize) -> i128 {
        i128::from(self.0[replica].0.0) - i128::from(self.0[replica].1.0)
    }

    /// Adds for `replica`, which must be below `N`, or takes if `amount` is negative.
    pub fn add(&mut self, replica: usize, amount: i64) -> Result<(), Overflow> {
        let (added, taken) = self.0.get_mut(replica).ok_or(Overflow)?;
        let total = if amount < 0 { taken } else { added };
        total
            .0
            .checked_add(amount.unsigned_abs())
            .map(|sum| total.0 = sum)
            .ok_or(Overflow)
    }

    /// Escrow: whether each replica has taken no more than its share of the agreed value, plus what it
    /// has added since. Merges keep this, and with it a value of at least 0.
    pub fn is_within_shares(&self, agreed: &Self) -> bool {
        let share =
            |replica: usize| (agreed.value() + (N - 1 - replica) as i128).div_euclid(N as i128);
        (0..N).all(|replica| agreed.part(replica) - self.part(replica) <= share(replica))
    }
}

/// A growing set of the numbers below 64 times `WORDS`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Set<const WORDS: usize>([u64; WORDS]);

impl<const WORDS: usize> Default for Set<WORDS> {
    fn default() -> Self {
        Self([0; WORDS])
    }
}

impl<const WORDS: usize> Set<WORDS> {
    /// Adds a number, if it is within the bound.
    pub fn insert(&mut self, number: usize) -> Result<(), Overflow> {
        self.0
            .get_mut(number / 64)
            .map(|word| *word |= 1 << (number % 64))
            .ok_or(Overflow)
    }

    /// Whether it has the number.
    pub fn contains(&self, number: usize) -> bool {
        self.0
            .get(number / 64)
            .is_some_and(|word| word >> (number % 64) & 1 != 0)
    }

    /// Its numbers, lowest first.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = usize> {
        (0..64 * WORDS).filter(|&number| self.contains(number))
    }

    /// Those of its numbers that `other` lacks.
    pub fn without(&self, other: &Self) -> Self {
        Self(core::array::from_fn(|word| self.0[word] & !other.0[word]))
    }

    /// Whether `other` has all its numbers.
    pub fn is_subset(&self, other: &Self) -> bool {
        self.without(other) == Self::default()
    }
}

impl<const WORDS: usize> Lattice for Set<WORDS> {
    #[inline]
    fn merge(&mut self, other: &Self) {
        self.0
            .iter_mut()
            .zip(other.0)
            .for_each(|(own, other)| *own |= other);
    }
}

/// A set whose numbers can be removed, for good.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TwoPhaseSet<const WORDS: usize>((Set<WORDS>, Set<WORDS>));

impl<const WORDS: usize> TwoPhaseSet<WORDS> {
    /// Adds a number, unless it has been removed.
    pub fn insert(&mut self, number: usize) -> Result<(), Overflow> {
        self.0.0.insert(number)
    }

    /// Removes a number, or keeps it from being added.
    pub fn remove(&mut self, number: usize) -> Result<(), Overflow> {
        self.0.1.insert(number)
    }

    /// What has been added and not removed.
    pub fn present(&self) -> Set<WORDS> {
        self.0.0.without(&self.0.1)
    }
}

impl<const N: usize> Lattice for Counter<N> {
    #[inline]
    fn merge(&mut self, other: &Self) {
        self.0.merge(&other.0);
    }
}

impl<const WORDS: usize> Lattice for TwoPhaseSet<WORDS> {
    #[inline]
    fn merge(&mut self, other: &Self) {
        self.0.merge(&other.0);
    }
}

macro_rules! wrappers {
    ($([$($parameter:tt)*] $wrapper:ty => $inner:ty;)*) => {$(
        impl<$($parameter)*> Wire for $wrapper {
            const BYTES: usize = <$inner>::BYTES;

            #[inline]
            fn encode(&self, out: &mut Writer<'_>) {
                self.0.encode(out);
            }

            #[inline]
            fn decode(input: &mut Reader<'_>) -> Result<Self, DecodeError> {
                <$inner>::decode(input).map(Self)
            }
        }
    )*};
}
wrappers! {
    [T: Wire] Max<T> => T;
    [T: Wire] Min<T> => T;
    [const N: usize] Counter<N> => [(Max<u64>, Max<u64>); N];
    [const WORDS: usize] Set<WORDS> => [u64; WORDS];
    [const WORDS: usize] TwoPhaseSet<WORDS> => (Set<WORDS>, Set<WORDS>);
}
