//! A replica's settings.

use core::alloc::Layout;
use core::mem::offset_of;

use segment_core::ReplicaConfig;

use super::object::{Callbacks, txk_segment_object};
use super::tiers::Kind;
use crate::panic::guard;
use crate::pointers::{self, Config};
use crate::settings::settings;
use crate::status::{Detail, Status, txk_detail};

/// The most replicas in a group.
pub const TXK_SEGMENT_MAX_REPLICAS: u32 = 64;
const _: () = assert!(TXK_SEGMENT_MAX_REPLICAS == segment_core::MAX_REPLICAS as u32);

/// The settings of one replica. `replicas`, `objects` and `group` are the same on all. Only the
/// fields up to `objects` are required.
#[repr(C)]
pub struct txk_segment_replica_config {
    /// Set by `txk_segment_replica_config_default`.
    pub struct_size: u32,
    /// Its number, below `replicas`. Default 0.
    pub id: u32,
    /// From 1 to `TXK_SEGMENT_MAX_REPLICAS`. Default 1.
    pub replicas: u32,
    /// How many objects of the one kind it holds. They are numbered from 0. Default 1.
    pub objects: u32,
    /// Messages and records with another are refused. Give each group its own. Default 0.
    pub group: u64,
    /// 1 if it stores its state, through `poll_persist`. With 0, it must never start again in the
    /// same group. Default 1.
    pub persists: u64,
    /// How soon a change is sent. Default 1 ms.
    pub gossip_ns: u64,
    /// How often a coordination that is waiting is sent again. Default 20 ms.
    pub retransmit_ns: u64,
    /// How often all objects are sent, which makes up for lost gossip. Default 1 s.
    pub resync_ns: u64,
}

// SAFETY: it starts with its size, and has only integers.
unsafe impl Config for txk_segment_replica_config {
    const MIN_SIZE: usize = offset_of!(Self, group);

    fn defaults() -> Self {
        Self::from(&ReplicaConfig::new(0, 1, 1))
    }
}

settings! {
    txk_segment_replica_config => ReplicaConfig {
        id, replicas, objects, group, persists, gossip_ns, retransmit_ns, resync_ns,
    }
}

impl txk_segment_replica_config {
    pub(super) unsafe fn check(
        &self,
        object: *const txk_segment_object,
        detail: Detail,
    ) -> Status<(ReplicaConfig, Callbacks, Layout)> {
        let mut config = ReplicaConfig::new(0, 1, 1);
        self.apply(&mut config, detail)?;
        let callbacks = Callbacks::new(object, detail)?;
        let layout = Kind::of(callbacks).layout(&config);
        Ok((
            config,
            callbacks,
            layout.map_err(|error| detail.refuse(error))?,
        ))
    }
}

/// Sets the defaults. `size` is `sizeof *config`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_segment_replica_config_default(
    config: *mut txk_segment_replica_config,
    size: usize,
) -> i32 {
    guard(|| pointers::put_config(config, size, Config::defaults()))
}

/// Checks the settings and the object, and names what is at fault. Like `_layout` and `_init`, it
/// runs the object's callbacks on its start state.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_segment_replica_config_check(
    config: *const txk_segment_replica_config,
    object: *const txk_segment_object,
    detail: *mut txk_detail,
) -> i32 {
    guard(|| {
        pointers::config(config)?
            .check(object, Detail::new(detail))
            .map(drop)
    })
}
