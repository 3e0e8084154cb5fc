//! A kind of object that C describes with callbacks.

use core::ffi::c_void;

use segment_core::{DecodeError, Object, Overflow, Reader, Wire, Writer};

use crate::pointers::{self, Config};
use crate::status::{Code, Detail, Status, TXK_E_CONFIG, TXK_E_NULL};

/// The largest state.
pub const TXK_SEGMENT_MAX_STATE_BYTES: usize = 1024;
/// The largest transaction.
pub const TXK_SEGMENT_MAX_TXN_BYTES: usize = 520;

/// A kind of object, with its invariant and its segments. `txkit segment synth --emit c` writes one.
/// For your own, set every field, and make each segment confluent.
///
/// States and transactions are plain bytes with no padding and no pointers: they are compared, sent
/// and stored as they are. A callback gets them aligned to 8, and only for the length of its call.
/// It must take any bytes, since they may be a peer's, and give the same result on every replica.
/// It runs on the thread that called the library; using its replica is `TXK_E_BUSY`.
#[repr(C)]
pub struct txk_segment_object {
    /// `sizeof(txk_segment_object)`.
    pub struct_size: u32,
    /// Passed to each callback.
    pub context: *mut c_void,
    /// From 1 to `TXK_SEGMENT_MAX_STATE_BYTES`.
    pub state_bytes: u32,
    /// From 1 to `TXK_SEGMENT_MAX_TXN_BYTES`.
    pub txn_bytes: u32,
    /// Writes, over zeros, the state that all replicas begin in. It must be valid.
    pub start: Option<unsafe extern "C" fn(context: *mut c_void, state: *mut c_void)>,
    /// Takes `other` into `state`. Commutative, associative and idempotent.
    pub merge: Option<
        unsafe extern "C" fn(context: *mut c_void, state: *mut c_void, other: *const c_void),
    >,
    /// Gives 1, with the state after `txn` in `next`, valid or not; or 0 or -1 to abort. `next`
    /// begins as a copy of `state`.
    pub apply: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            state: *const c_void,
            txn: *const c_void,
            next: *mut c_void,
        ) -> i32,
    >,
    /// The invariant: 1, 0, or -1 for overflow.
    pub is_valid: Option<unsafe extern "C" fn(context: *mut c_void, state: *const c_void) -> i32>,
    /// The segment to run in from an agreed state, which it contains: 0 to 65,535. With -1,
    /// everything is coordinated.
    pub segment: Option<unsafe extern "C" fn(context: *mut c_void, agreed: *const c_void) -> i32>,
    /// 1 if the transaction may run in the segment; else 0.
    pub allows:
        Option<unsafe extern "C" fn(context: *mut c_void, segment: i32, txn: *const c_void) -> i32>,
    /// Whether a valid state lies in the segment: 1, 0, or -1 for overflow.
    pub contains: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            segment: i32,
            agreed: *const c_void,
            state: *const c_void,
        ) -> i32,
    >,
}

// SAFETY: it starts with its size, and has only integers and pointers that may be NULL.
unsafe impl Config for txk_segment_object {
    const MIN_SIZE: usize = core::mem::offset_of!(Self, contains) + size_of::<usize>();

    fn defaults() -> Self {
        // SAFETY: zeros are 0, NULL and `None`.
        unsafe { core::mem::zeroed() }
    }
}

/// An object whose sizes are in range, and whose callbacks the caller has vouched for.
#[derive(Clone, Copy)]
pub(super) struct Callbacks {
    pub(super) state_bytes: usize,
    pub(super) txn_bytes: usize,
    context: *mut c_void,
    start: unsafe extern "C" fn(*mut c_void, *mut c_void),
    merge: unsafe extern "C" fn(*mut c_void, *mut c_void, *const c_void),
    apply: unsafe extern "C" fn(*mut c_void, *const c_void, *const c_void, *mut c_void) -> i32,
    is_valid: unsafe extern "C" fn(*mut c_void, *const c_void) -> i32,
    segment: unsafe extern "C" fn(*mut c_void, *const c_void) -> i32,
    allows: unsafe extern "C" fn(*mut c_void, i32, *const c_void) -> i32,
    contains: unsafe extern "C" fn(*mut c_void, i32, *const c_void, *const c_void) -> i32,
}

impl Callbacks {
    pub(super) unsafe fn new(object: *const txk_segment_object, detail: Detail) -> Status<Self> {
        let (object, missing) = (pointers::config(object)?, Code(TXK_E_NULL));
        let size = |bytes: u32, most: usize, name: &str| match bytes as usize {
            bytes if (1..=most).contains(&bytes) => Ok(bytes),
            _ => Err(detail.fail(
                TXK_E_CONFIG,
                format_args!("{name} must be from 1 to {most}"),
            )),
        };
        Ok(Self {
            state_bytes: size(
                object.state_bytes,
                TXK_SEGMENT_MAX_STATE_BYTES,
                "state_bytes",
            )?,
            txn_bytes: size(object.txn_bytes, TXK_SEGMENT_MAX_TXN_BYTES, "txn_bytes")?,
            context: object.context,
            start: object.start.ok_or(missing)?,
            merge: object.merge.ok_or(missing)?,
            apply: object.apply.ok_or(missing)?,
            is_valid: object.is_valid.ok_or(missing)?,
            segment: object.segment.ok_or(missing)?,
            allows: object.allows.ok_or(missing)?,
            contains: object.contains.ok_or(missing)?,
        })
    }
}

/// A state or a transaction, and then zeros.
#[derive(Clone, Copy, PartialEq)]
#[repr(C, align(8))]
pub(super) struct Block<const N: usize>(pub(super) [u8; N]);

impl<const N: usize> Block<N> {
    #[inline]
    pub(super) fn padded(bytes: &[u8]) -> Self {
        let mut block = Self([0; N]);
        block.0[..bytes.len()].copy_from_slice(bytes);
        block
    }

    fn as_ptr(&self) -> *const c_void {
        self.0.as_ptr().cast()
    }

    fn as_mut_ptr(&mut self) -> *mut c_void {
        self.0.as_mut_ptr().cast()
    }
}

impl<const N: usize> Wire for Block<N> {
    const BYTES: usize = N;

    #[inline]
    fn encode(&self, out: &mut Writer<'_>) {
        out.bytes(&self.0);
    }

    #[inline]
    fn decode(input: &mut Reader<'_>) -> Result<Self, DecodeError> {
        input.array().map(Self)
    }
}

/// An object whose states fit in `STATE` bytes, and whose transactions fit in `TXN`.
pub(super) struct Foreign<const STATE: usize, const TXN: usize>(Callbacks);

impl<const STATE: usize, const TXN: usize> Foreign<STATE, TXN> {
    pub(super) fn new(callbacks: Callbacks) -> Option<Self> {
        (callbacks.state_bytes <= STATE && callbacks.txn_bytes <= TXN).then_some(Self(callbacks))
    }
}

fn verdict(answer: i32) -> Result<bool, Overflow> {
    match answer {
        0 | 1 => Ok(answer == 1),
        _ => Err(Overflow),
    }
}

impl<const STATE: usize, const TXN: usize> Object for Foreign<STATE, TXN> {
    type State = Block<STATE>;
    type Txn = Block<TXN>;

    fn start(&self) -> Self::State {
        let mut state = Block([0; STATE]);
        // SAFETY: the caller vouched for the callback, and `new` checked that blocks are long enough.
        unsafe { (self.0.start)(self.0.context, state.as_mut_ptr()) };
        state
    }

    fn merge(&self, state: &mut Self::State, other: &Self::State) {
        // SAFETY: as in `start`.
        unsafe { (self.0.merge)(self.0.context, state.as_mut_ptr(), other.as_ptr()) };
    }

    fn apply(&self, state: &Self::State, txn: &Self::Txn) -> Result<Self::State, Overflow> {
        let (Callbacks { context, apply, .. }, mut next) = (self.0, *state);
        // SAFETY: as in `start`.
        let answer = unsafe { apply(context, state.as_ptr(), txn.as_ptr(), next.as_mut_ptr()) };
        (answer == 1).then_some(next).ok_or(Overflow)
    }

    fn is_valid(&self, state: &Self::State) -> Result<bool, Overflow> {
        // SAFETY: as in `start`.
        verdict(unsafe { (self.0.is_valid)(self.0.context, state.as_ptr()) })
    }

    fn segment(&self, agreed: &Self::State) -> Option<u16> {
        // SAFETY: as in `start`.
        u16::try_from(unsafe { (self.0.segment)(self.0.context, agreed.as_ptr()) }).ok()
    }

    fn allows(&self, segment: u16, txn: &Self::Txn) -> bool {
        // SAFETY: as in `start`.
        unsafe { (self.0.allows)(self.0.context, segment.into(), txn.as_ptr()) == 1 }
    }

    fn contains(
        &self,
        segment: u16,
        agreed: &Self::State,
        state: &Self::State,
    ) -> Result<bool, Overflow> {
        let (agreed, state) = (agreed.as_ptr(), state.as_ptr());
        // SAFETY: as in `start`.
        verdict(unsafe { (self.0.contains)(self.0.context, segment.into(), agreed, state) })
    }
}
