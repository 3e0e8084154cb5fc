//! The core's sizes are fixed when it is compiled, and C's are not, so there are three builds of it.

use core::alloc::Layout;
use core::mem::MaybeUninit;

use segment_core::{ConfigError, Object, Replica, ReplicaConfig};

use super::object::{Callbacks, Foreign, TXK_SEGMENT_MAX_STATE_BYTES, TXK_SEGMENT_MAX_TXN_BYTES};

type Small = Foreign<64, 64>;
type Medium = Foreign<256, 64>;
type Large = Foreign<TXK_SEGMENT_MAX_STATE_BYTES, TXK_SEGMENT_MAX_TXN_BYTES>;

pub(super) enum Tier<S, M, L> {
    Small(S),
    Medium(M),
    Large(L),
}

pub(super) type Kind = Tier<Small, Medium, Large>;
pub(super) type Core =
    Tier<Replica<'static, Small>, Replica<'static, Medium>, Replica<'static, Large>>;

/// Evaluates an expression on what a tier holds.
macro_rules! in_tier {
    ($tier:expr, $inner:ident => $body:expr) => {
        match $tier {
            $crate::segment::tiers::Tier::Small($inner) => $body,
            $crate::segment::tiers::Tier::Medium($inner) => $body,
            $crate::segment::tiers::Tier::Large($inner) => $body,
        }
    };
}
pub(super) use in_tier;

impl Kind {
    /// The smallest that holds the object.
    pub(super) fn of(callbacks: Callbacks) -> Self {
        Small::new(callbacks)
            .map(Self::Small)
            .or_else(|| Medium::new(callbacks).map(Self::Medium))
            .or_else(|| Large::new(callbacks).map(Self::Large))
            .expect("callbacks are within the largest sizes")
    }

    pub(super) fn layout(&self, config: &ReplicaConfig) -> Result<Layout, ConfigError> {
        in_tier!(self, kind => config.layout(kind))
    }

    pub(super) fn replica(
        self,
        config: &ReplicaConfig,
        memory: &'static mut [MaybeUninit<u8>],
        now_ns: u64,
    ) -> Result<Core, ConfigError> {
        match self {
            Self::Small(kind) => Replica::new(config, kind, memory, now_ns).map(Tier::Small),
            Self::Medium(kind) => Replica::new(config, kind, memory, now_ns).map(Tier::Medium),
            Self::Large(kind) => Replica::new(config, kind, memory, now_ns).map(Tier::Large),
        }
    }
}

pub(super) fn min_buffer_bytes<O: Object>(_: &Replica<'_, O>) -> usize {
    Replica::<O>::MIN_BUFFER_BYTES
}
