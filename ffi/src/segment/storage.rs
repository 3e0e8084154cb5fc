//! Handing out records, and taking them back after a restart.

use core::ffi::c_void;

use super::replica::txk_segment_replica;
use super::tiers::in_tier;
use crate::handle::with;
use crate::pointers::{self, Out, OutBuffer};

/// Encodes the next record, with as many of the changed objects as fit in `buffer`. Append it to a
/// log, and give `sequence` to `handle_persisted` once it is durable. After `TXK_NOT_READY`, the
/// records so far hold every commit, unless the replica has stopped.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_segment_replica_poll_persist(
    replica: *mut txk_segment_replica,
    buffer: *mut c_void,
    capacity: usize,
    len: *mut usize,
    sequence: *mut u64,
) -> i32 {
    with(replica, |this| {
        let (out, sequence) = (OutBuffer::new(buffer, capacity, len)?, Out::new(sequence)?);
        sequence.set(out.fill(|buffer| {
            let record = in_tier!(&mut this.core, core => core.poll_persist(buffer))?;
            Ok(record.map(|record| (record.sequence, record.len)))
        })?)
    })
}

/// Notes that the record `sequence` is durable, and all those before it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_segment_replica_handle_persisted(
    replica: *mut txk_segment_replica,
    now_ns: u64,
    sequence: u64,
) -> i32 {
    with(replica, |this| {
        in_tier!(&mut this.core, core => core.handle_persisted(now_ns, sequence));
        Ok(())
    })
}

/// Has the next records hold every object. Once they are durable, all earlier ones can go.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_segment_replica_persist_all(replica: *mut txk_segment_replica) -> i32 {
    with(replica, |this| {
        in_tier!(&mut this.core, core => core.persist_all());
        Ok(())
    })
}

/// Takes back the record at the start of `bytes`, and gives its length. Offer all that are stored,
/// in order, before any other input. One that is torn, damaged or another replica's is
/// `TXK_E_MALFORMED`, and changes nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_segment_replica_recover(
    replica: *mut txk_segment_replica,
    bytes: *const c_void,
    len: usize,
    used: *mut usize,
) -> i32 {
    with(replica, |this| {
        let (bytes, used) = (pointers::bytes(bytes, len)?, Out::new(used)?);
        used.set(in_tier!(&mut this.core, core => core.recover(bytes))?)
    })
}

/// Silences it for good; transactions are then `TXK_E_STOPPED`. Call it when a write has failed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_segment_replica_stop(replica: *mut txk_segment_replica) -> i32 {
    with(replica, |this| {
        in_tier!(&mut this.core, core => core.stop());
        Ok(())
    })
}
