//! The fabric on InfiniBand and RoCE devices.

use core::ffi::{c_char, c_void};
use core::mem::offset_of;

use rdma_transport::verbs::raw::{ibv_mr, ibv_pd, ibv_qp};
use rdma_transport::verbs::{Depths, Device, Endpoint, Export, Offer, Parts, Selector, VerbsError};

use super::channel::{Kind, txk_rdma_channel};
use super::config::{txk_rdma_channel_config, txk_rdma_sizes};
use super::table::{self, txk_rdma_table};
use crate::handle::{self, Handle, NO_EXTRA, Vacancy, with};
use crate::panic::guard;
use crate::pointers::{self, Config, Out, checked};
use crate::status::{
    Code, Detail, Status, TXK_E_CONFIG, TXK_E_DEVICE, TXK_E_PROTOCOL, TXK_E_STATE, TXK_E_SYSTEM,
    TXK_OK, txk_detail,
};

/// The size of an offer.
pub const TXK_RDMA_VERBS_OFFER_BYTES: usize = 96;

const _: () = assert!(TXK_RDMA_VERBS_OFFER_BYTES == Offer::BYTES);

/// A protection domain on one RDMA port. The `txk_rdma_verbs_` calls exist only in a library that
/// was built with `verbs` among its `FEATURES`.
///
/// Each end of a connection makes a channel with `txk_rdma_verbs_channel_init`. The two swap
/// offers by any means that they trust, and each calls `txk_rdma_verbs_connect`. Neither may send,
/// read or arm until both have. Keep the side connection open: an
/// idle queue pair does not notice a dead peer.
pub struct txk_rdma_verbs_device(Device);

impl Handle for txk_rdma_verbs_device {
    const NAME: &'static [u8; 8] = b"rdma-dev";
}

/// Your own objects for one connection, all in the device's protection domain. Set every field.
#[repr(C)]
pub struct txk_rdma_verbs_parts {
    /// `sizeof(txk_rdma_verbs_parts)`.
    pub struct_size: u32,
    /// A reliable queue pair as deep as `txk_rdma_verbs_sizes` asks, with nothing posted. It is
    /// new, or is connected already and allows remote writes and reads. Its completion queues
    /// serve nothing else. To allow sleep they share a completion channel of their own, which is
    /// made non-blocking.
    pub queue_pair: *mut ibv_qp,
    /// Allows local writes, and has `local_bytes` from `local_offset`.
    pub local: *mut ibv_mr,
    /// A multiple of 8.
    pub local_offset: usize,
    /// Allows local writes, and remote writes and reads. It has `mailbox_bytes`, and holds nothing
    /// else, because its key opens all of it to any peer in the domain.
    pub mailbox: *mut ibv_mr,
}

// SAFETY: it starts with its size, and has only integers and pointers that may be NULL.
unsafe impl Config for txk_rdma_verbs_parts {
    const MIN_SIZE: usize = offset_of!(Self, mailbox) + size_of::<usize>();

    fn defaults() -> Self {
        // SAFETY: any bytes are valid.
        unsafe { core::mem::zeroed() }
    }
}

impl txk_rdma_verbs_parts {
    fn check(self) -> Status<Parts> {
        let mut parts = Parts::new(
            checked(self.queue_pair)?,
            checked(self.local)?,
            checked(self.mailbox)?,
        );
        parts.local_offset = self.local_offset;
        Ok(parts)
    }
}

unsafe fn explained<T>(result: Result<T, VerbsError>, detail: *mut txk_detail) -> Status<T> {
    result.map_err(|error| {
        let code = match error {
            VerbsError::Memlock { .. } | VerbsError::Call { .. } => TXK_E_SYSTEM,
            VerbsError::Offer(_) => TXK_E_PROTOCOL,
            VerbsError::Unfit(_) | VerbsError::Selector(_) => TXK_E_CONFIG,
            VerbsError::Channel(error) => Code::from(error).0,
            _ => TXK_E_DEVICE,
        };
        let number = match &error {
            VerbsError::Call { cause, .. } => cause.raw_os_error(),
            _ => None,
        };
        Detail::new(detail).fail_in_system(code, number, error)
    })
}

/// The memory that a device needs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_verbs_device_layout(size: *mut usize, align: *mut usize) -> i32 {
    guard(|| handle::layout::<txk_rdma_verbs_device>(NO_EXTRA, size, align))
}

/// Opens the port that `selector` names: "DEVICE", "DEVICE:PORT" or "DEVICE:PORT:GID_INDEX", or ""
/// for the first active one; docs/verbs.md has more options.
/// It uses your protection domain `pd`, or makes one if that is NULL.
///
/// Ownership: `memory` is the device's until it is destroyed. `pd` stays yours, and must outlive
/// the device and all that is made with it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_verbs_device_init(
    memory: *mut c_void,
    len: usize,
    selector: *const c_char,
    pd: *mut ibv_pd,
    device: *mut *mut txk_rdma_verbs_device,
    detail: *mut txk_detail,
) -> i32 {
    guard(|| {
        let (vacancy, pd) = (
            Vacancy::new(memory, len, device)?,
            pointers::optional(pd, checked)?,
        );
        let selector: Selector = explained(pointers::text(selector)?.parse(), detail)?;
        let opened = pd.map_or_else(
            || Device::open(&selector),
            |pd| Device::adopt(pd, &selector),
        );
        vacancy.fill(txk_rdma_verbs_device(explained(opened, detail)?))
    })
}

/// Ends a device. Its tables and channels go on.
///
/// Ownership: its memory is yours again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_verbs_device_destroy(device: *mut txk_rdma_verbs_device) -> i32 {
    handle::destroy(device)
}

/// Makes an empty table in `region`, which is zeroed now and allows remote reads but no remote
/// writes. If that is NULL, it locks and registers `table_bytes` of its own. `boot` is random.
///
/// Ownership: `memory` is the table's until it is destroyed. `region` must last as long; deregister
/// it then, or peers go on reading it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_verbs_table_init(
    device: *mut txk_rdma_verbs_device,
    memory: *mut c_void,
    len: usize,
    region: *mut ibv_mr,
    table_bytes: usize,
    boot: u64,
    table: *mut *mut txk_rdma_table,
    detail: *mut txk_detail,
) -> i32 {
    with(device, |txk_rdma_verbs_device(device)| {
        let (vacancy, region) = (
            Vacancy::new(memory, len, table)?,
            pointers::optional(region, checked)?,
        );
        let made = region.map_or_else(
            || device.table(table_bytes, boot),
            |region| device.adopt_table(region, boot),
        );
        let (table, export) = explained(made, detail)?;
        vacancy.fill(txk_rdma_table(table::Kind::Verbs(table, export)))
    })
}

/// As `txk_rdma_channel_config_sizes`, with the depths that this fabric needs of your queue pair.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_verbs_sizes(
    config: *const txk_rdma_channel_config,
    sizes: *mut txk_rdma_sizes,
    size: usize,
) -> i32 {
    guard(|| {
        let config = pointers::config(config)?.check(Detail::NONE)?;
        let needed = txk_rdma_sizes {
            send_depth: Depths::of(&config).send.into(),
            ..txk_rdma_sizes::from(&config)
        };
        pointers::put_sized(sizes, size, needed)
    })
}

unsafe fn export_of(table: *mut txk_rdma_table) -> Status<Export> {
    let mut found = None;
    let status = with(table, |table| {
        if let table::Kind::Verbs(_, export) = table.0 {
            found = Some(export);
        }
        Ok(())
    });
    found.ok_or(Code(if status == TXK_OK {
        TXK_E_STATE
    } else {
        status
    }))
}

/// Makes one end of a connection, in memory of `txk_rdma_channel_layout`. Its peer will be able to
/// read `table`, which is this device's, or NULL. It is made of your `parts`, whose regions are
/// zeroed now, or of its own if that is NULL.
///
/// Ownership: `memory` is the channel's until it is destroyed. So are the parts, to use alone;
/// destroying the channel resets the queue pair and frees none of them. The call uses `table` too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_verbs_channel_init(
    device: *mut txk_rdma_verbs_device,
    memory: *mut c_void,
    len: usize,
    config: *const txk_rdma_channel_config,
    table: *mut txk_rdma_table,
    parts: *const txk_rdma_verbs_parts,
    channel: *mut *mut txk_rdma_channel,
    detail: *mut txk_detail,
) -> i32 {
    with(device, |txk_rdma_verbs_device(device)| {
        let (vacancy, config) = (
            Vacancy::new(memory, len, channel)?,
            pointers::config(config)?.check(Detail::new(detail))?,
        );
        let table = pointers::optional(table, |table| export_of(table.cast_mut()))?;
        let endpoint = match pointers::optional(parts, |parts| pointers::config(parts)?.check())? {
            Some(parts) => Endpoint::adopt(device, &config, table, parts),
            None => Endpoint::new(device, &config, table),
        };
        vacancy.fill(txk_rdma_channel(Kind::Endpoint(Some(explained(
            endpoint, detail,
        )?))))
    })
}

/// Writes the `TXK_RDMA_VERBS_OFFER_BYTES` that the peer needs. They hold remote keys, so give them
/// only to a peer that has proved itself. Call it before `txk_rdma_verbs_connect`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_verbs_offer(
    channel: *mut txk_rdma_channel,
    offer: *mut c_void,
) -> i32 {
    with(channel, |this| match &this.0 {
        Kind::Endpoint(Some(endpoint)) => Out::new(offer.cast())?.set(endpoint.offer().to_bytes()),
        _ => Err(Code(TXK_E_STATE)),
    })
}

/// Settings that suit a peer's offer, for the end that answers it. Its ring may be up to 1 GiB, so
/// check them against your own limits. `size` is `sizeof *config`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_verbs_offer_config(
    offer: *const c_void,
    len: usize,
    config: *mut txk_rdma_channel_config,
    size: usize,
) -> i32 {
    guard(|| {
        let offer = explained(
            Offer::from_bytes(pointers::bytes(offer, len)?),
            core::ptr::null_mut(),
        )?;
        pointers::put_config(config, size, (&offer.config()).into())
    })
}

/// Joins the peer that made `offer`, which opens the channel. After a failure, destroy the channel.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_verbs_connect(
    channel: *mut txk_rdma_channel,
    offer: *const c_void,
    len: usize,
    detail: *mut txk_detail,
) -> i32 {
    with(channel, |this| {
        let offer = explained(Offer::from_bytes(pointers::bytes(offer, len)?), detail)?;
        let Kind::Endpoint(endpoint) = &mut this.0 else {
            return Err(Code(TXK_E_STATE));
        };
        let endpoint = endpoint.take().ok_or(Code(TXK_E_STATE))?;
        this.0 = Kind::Verbs(explained(endpoint.connect(&offer), detail)?);
        Ok(())
    })
}
