//! The seam between a protocol and whatever lets peers read its data one-sidedly.

use core::ffi::c_void;

use txkit_base::{Mirror, SlotAddress};

use crate::pointers::{self, Config, txk_bytes};
use crate::status::{Code, Status, TXK_E_NULL, TXK_OK};

/// The most parts that an image is published in.
pub const TXK_MAX_PARTS: usize = 16;

/// Where a peer finds one published slot.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct txk_slot {
    /// The slot's first byte, counted from the start of the table.
    pub offset: u64,
    /// Tells this use of the slot's memory from every other.
    pub incarnation: u64,
    /// How many bytes a peer reads.
    pub len: u32,
}

impl From<SlotAddress> for txk_slot {
    #[inline]
    fn from(slot: SlotAddress) -> Self {
        Self {
            offset: slot.offset(),
            incarnation: slot.incarnation(),
            len: slot.read_bytes(),
        }
    }
}

impl From<txk_slot> for SlotAddress {
    #[inline]
    fn from(slot: txk_slot) -> Self {
        Self::new(slot.offset, slot.len, slot.incarnation)
    }
}

/// A bounded cache of images that peers read without their owner's help. `txk_rdma_table_mirror`
/// fills one in; for your own, set every field. A change must be visible to peers when its
/// callback returns. Callbacks run on the thread that called the library.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct txk_mirror {
    /// `sizeof(txk_mirror)`.
    pub struct_size: u32,
    /// Passed to each callback.
    pub context: *mut c_void,
    /// As `txk_rdma_table_publish`. Any status but `TXK_OK` says that the key is now unpublished.
    pub publish: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            previous: *const txk_slot,
            key: *const c_void,
            key_len: usize,
            parts: *const txk_bytes,
            part_count: usize,
            slot: *mut txk_slot,
        ) -> i32,
    >,
    /// As `txk_rdma_table_is_live`.
    pub is_live: Option<unsafe extern "C" fn(context: *mut c_void, slot: *const txk_slot) -> i32>,
    /// As `txk_rdma_table_retire`.
    pub retire: Option<unsafe extern "C" fn(context: *mut c_void, slot: *const txk_slot) -> i32>,
}

// SAFETY: it starts with its size, and has only integers and pointers that may be NULL.
unsafe impl Config for txk_mirror {
    const MIN_SIZE: usize = core::mem::offset_of!(Self, retire) + size_of::<usize>();

    fn defaults() -> Self {
        Self {
            struct_size: 0,
            context: core::ptr::null_mut(),
            publish: None,
            is_live: None,
            retire: None,
        }
    }
}

/// A mirror whose callbacks the caller has vouched for.
pub(crate) struct ForeignMirror(txk_mirror);

impl ForeignMirror {
    pub(crate) unsafe fn optional(mirror: *const txk_mirror) -> Status<Option<Self>> {
        if mirror.is_null() {
            return Ok(None);
        }
        let mirror = pointers::config(mirror)?;
        let whole = mirror.publish.is_some() && mirror.is_live.is_some() && mirror.retire.is_some();
        whole.then_some(Some(Self(mirror))).ok_or(Code(TXK_E_NULL))
    }
}

impl Mirror for ForeignMirror {
    fn publish(
        &mut self,
        previous: Option<SlotAddress>,
        key: &[u8],
        parts: &[&[u8]],
    ) -> Option<SlotAddress> {
        let mut list = [txk_bytes::NONE; TXK_MAX_PARTS];
        let list = &mut list[..parts.len()];
        list.iter_mut()
            .zip(parts)
            .for_each(|(place, part)| *place = txk_bytes::new(part));
        let (previous, mut slot) = (previous.map(txk_slot::from), txk_slot::default());
        let previous = previous
            .as_ref()
            .map_or(core::ptr::null(), core::ptr::from_ref);
        // SAFETY: the caller vouched for the callback, and the pointers are to live values.
        let status = unsafe {
            self.0.publish?(
                self.0.context,
                previous,
                key.as_ptr().cast(),
                key.len(),
                list.as_ptr(),
                list.len(),
                &mut slot,
            )
        };
        (status == TXK_OK).then(|| slot.into())
    }

    fn is_live(&self, slot: SlotAddress) -> bool {
        // SAFETY: as in `publish`.
        self.0
            .is_live
            .is_some_and(|ask| unsafe { ask(self.0.context, &slot.into()) } == TXK_OK)
    }

    fn retire(&mut self, slot: SlotAddress) {
        if let Some(retire) = self.0.retire {
            // SAFETY: as in `publish`.
            unsafe { retire(self.0.context, &slot.into()) };
        }
    }
}
