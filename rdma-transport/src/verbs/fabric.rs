//! Posted work as work requests, and sleep.
//!
//! A plain RDMA write raises no event, which is what makes it cheap. So an end that wants to sleep
//! *asks*: it writes a new number into its peer's mailbox, and then reads how many frames the peer
//! has posted. The peer stores that count before it looks at the number. Either the peer sees the
//! request, and gives its next frame immediate data, which raises an event; or the sleeper sees the
//! frame in the count, and polls until it comes. Credits always carry immediate data.

use core::ptr::NonNull;
use core::sync::atomic::Ordering::SeqCst;
use core::sync::atomic::fence;
use std::collections::VecDeque;
use std::os::fd::BorrowedFd;
use std::vec::Vec;

use sys::ibv_send_flags as Flags;
use sys::ibv_wc_status as Status;
use sys::ibv_wr_opcode::{
    IBV_WR_RDMA_READ, IBV_WR_RDMA_WRITE, IBV_WR_RDMA_WRITE_WITH_IMM, IBV_WR_SEND,
};

use super::{Depths, Endpoint, Offer, raw, sys};
use crate::{Capabilities, Completion, Fabric, FabricError, Mode, Operation, Region, Work};

/// Words after the credit word. In a mailbox: the peer's request, and its owner's count of frames.
/// In the local region: the source of our request, and the target of the peer's count.
const REQUEST: usize = 8;
const FRAMES: usize = 16;
/// In a mailbox: 1 once the peer has said that writes land in order there. Locally, its source.
const IN_ORDER: usize = 24;
/// The immediate data that answers a request. A credit has 0.
const WAKE: u32 = u32::MAX;

/// The id of a receive has this bit, and its buffer's offset. Any other id has the totals of sends
/// and of reads up to that request, as 16 bits each.
const RECEIVE: u64 = 1 << 63;
const ASKING: u64 = 1 << 62;

/// One end of a reliable connection.
#[derive(Debug)]
pub struct VerbsFabric {
    end: Endpoint,
    peer: Offer,
    failure: Option<FabricError>,
    /// The requests that wait for the doorbell, and their buffers. Neither ever grows.
    batch: Vec<Request>,
    batch_is_signalled: bool,
    /// The place in `batch` of its last frame.
    last_frame: Option<usize>,
    frames: u64,
    has_told_order: bool,
    /// Sends and reads: posted, completed, and reported to the channel.
    posted: [u16; 2],
    completed: [u16; 2],
    reported: [u16; 2],
    received: VecDeque<Completion>,
    sleep: Sleep,
}

struct Request(sys::ibv_send_wr, sys::ibv_sge);

impl core::fmt::Debug for Request {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        self.1.fmt(f)
    }
}

// SAFETY: its pointers are set, and used, within one call.
unsafe impl Send for Request {}

#[derive(Debug, Default)]
struct Sleep {
    /// Our latest request, and the peer's latest that we answered. A byte cannot tear.
    asked: u8,
    answered: u8,
    /// The peer has not answered our request yet.
    stands: bool,
    /// The write and read of our request are in flight.
    is_asking: bool,
}

impl VerbsFabric {
    pub(super) fn new(end: Endpoint, peer: &Offer) -> Result<Self, FabricError> {
        let depths = Depths::of(&end.config);
        let this = Self {
            end,
            peer: *peer,
            failure: None,
            batch: Vec::with_capacity(depths.send as usize),
            batch_is_signalled: false,
            last_frame: None,
            frames: 0,
            has_told_order: false,
            posted: [0; 2],
            completed: [0; 2],
            reported: [0; 2],
            received: VecDeque::with_capacity(depths.receive as usize),
            sleep: Sleep::default(),
        };
        // Immediate data uses up a receive. With Send/Recv the channel posts spare ones.
        if this.end.config.mode == Mode::Write {
            (0..depths.receive).try_for_each(|_| this.post_receive(0, 0))?;
        }
        Ok(this)
    }

    /// The signal, which becomes readable; `None` if adopted queues have no completion channel.
    pub fn fd(&self) -> Option<BorrowedFd<'_>> {
        self.end.queue_pair.fd()
    }

    /// The queue pair, to query or to stop. Post nothing to it.
    pub fn queue_pair(&self) -> NonNull<raw::ibv_qp> {
        self.end.queue_pair.raw.cast()
    }

    /// Runs `act`, unless the connection has failed, and remembers a failure.
    #[inline]
    fn attempt<T>(
        &mut self,
        act: impl FnOnce(&mut Self) -> Result<T, FabricError>,
    ) -> Result<T, FabricError> {
        match self.failure {
            Some(failure) => Err(failure),
            // A reset drops pending work with no completion.
            None if !self.end.queue_pair.is_connected() => {
                Err(*self.failure.insert(FabricError::Disconnected))
            }
            None => act(self).inspect_err(|&failure| self.failure = Some(failure)),
        }
    }

    #[inline]
    fn buffer(&self, offset: usize, len: usize) -> sys::ibv_sge {
        let local = &self.end.local;
        let len = local.region().part(offset, len).size();
        sys::ibv_sge {
            addr: local.address() + offset as u64,
            length: len as u32,
            lkey: local.local_key(),
        }
    }

    #[inline]
    fn post_receive(&self, offset: usize, len: usize) -> Result<(), FabricError> {
        // SAFETY: the buffer is in the local region, where the channel set it aside.
        unsafe {
            self.end
                .queue_pair
                .post_receive(RECEIVE | offset as u64, self.buffer(offset, len))
        }
    }

    /// Adds a request to the batch. `remote` is an address and its key.
    #[inline]
    fn push(&mut self, opcode: u32, buffer: sys::ibv_sge, (remote_addr, rkey): (u64, u32)) {
        let is_inline = opcode != IBV_WR_RDMA_READ
            && buffer.length as usize <= self.end.queue_pair.inline_bytes;
        let mut request = sys::ibv_send_wr {
            wr_id: u64::from(self.posted[0]) | u64::from(self.posted[1]) << 16,
            num_sge: 1,
            opcode,
            send_flags: u32::from(is_inline) * Flags::IBV_SEND_INLINE.0,
            ..Default::default()
        };
        request.wr.rdma = sys::ibv_send_wr__bindgen_ty_2__bindgen_ty_1 { remote_addr, rkey };
        self.batch.push(Request(request, buffer));
    }

    #[inline]
    fn their_mailbox(&self, offset: usize) -> (u64, u32) {
        (
            self.peer.mailbox_address.wrapping_add(offset as u64),
            self.peer.mailbox_key,
        )
    }

    #[inline]
    fn submit(&mut self) -> Result<(), FabricError> {
        if let Some(last) = self.last_frame.take() {
            let (mailbox, words) = (self.mailbox(), self.end.config.ring_bytes());
            mailbox.store(words + FRAMES, self.frames);
            if !core::mem::replace(&mut self.has_told_order, true) {
                // The offer was made too early to know.
                let in_order = self.end.is_strict && self.end.queue_pair.takes_writes_in_order();
                self.local().store(words + IN_ORDER, in_order.into());
                self.push(
                    IBV_WR_RDMA_WRITE,
                    self.buffer(words + IN_ORDER, 8),
                    self.their_mailbox(words + IN_ORDER),
                );
            }
            fence(SeqCst);
            let request = mailbox.load(words + REQUEST) as u8;
            if core::mem::replace(&mut self.sleep.answered, request) != request {
                let frame = &mut self.batch[last].0;
                (frame.opcode, frame.__bindgen_anon_1.imm_data) =
                    (IBV_WR_RDMA_WRITE_WITH_IMM, WAKE);
            }
        }
        let Some(Request(last, _)) = self.batch.last_mut() else {
            return Ok(());
        };
        // One completion stands for all the work before it.
        last.send_flags |=
            u32::from(core::mem::take(&mut self.batch_is_signalled)) * Flags::IBV_SEND_SIGNALED.0;
        let first =
            self.batch
                .iter_mut()
                .rfold(core::ptr::null_mut(), |next, Request(request, buffer)| {
                    (request.next, request.sg_list) = (next, buffer);
                    core::ptr::from_mut(request)
                });
        // SAFETY: the list is linked, and `buffer` kept each range inside the local region.
        let result = unsafe { self.end.queue_pair.post_sends(first) };
        self.batch.clear();
        // A queue pair that has failed may refuse work, and its completions say why.
        result.or_else(|refusal| self.drain().and(Err(refusal)))
    }

    /// Takes everything off the completion queues.
    #[inline]
    fn drain(&mut self) -> Result<(), FabricError> {
        let mut found = [sys::ibv_wc::default(); 4];
        loop {
            let count = self.end.queue_pair.poll(&mut found)?;
            found[..count]
                .iter()
                .try_for_each(|done| self.complete(done))?;
            if count < found.len() {
                return Ok(());
            }
        }
    }

    #[inline]
    fn complete(&mut self, done: &sys::ibv_wc) -> Result<(), FabricError> {
        if let Some((status, _)) = done.error() {
            return Err(failure_of(status));
        }
        let id = done.wr_id();
        let (offset, is_write_mode) = (
            (id & !RECEIVE) as usize,
            self.end.config.mode == Mode::Write,
        );
        if id & RECEIVE == 0 {
            self.completed = [id as u16, (id >> 16) as u16];
            self.sleep.is_asking &= id & ASKING == 0;
        } else if let Some(data) = done.imm_data() {
            self.sleep.stands &= data != WAKE;
            self.post_receive(
                offset,
                if is_write_mode {
                    0
                } else {
                    self.end.config.slot_bytes
                },
            )?;
        } else if is_write_mode {
            return Err(FabricError::Access);
        } else {
            self.received.push_back(Completion::Received(offset));
        }
        Ok(())
    }

    /// Asks the peer for a wake-up with its next frame.
    fn ask(&mut self) -> Result<(), FabricError> {
        let words = self.end.config.ring_bytes();
        self.sleep.asked = self.sleep.asked.wrapping_add(1);
        (
            self.sleep.stands,
            self.sleep.is_asking,
            self.batch_is_signalled,
        ) = (true, true, true);
        self.local().store(words + REQUEST, self.sleep.asked.into());
        for (opcode, word) in [
            (IBV_WR_RDMA_WRITE, words + REQUEST),
            (IBV_WR_RDMA_READ, words + FRAMES),
        ] {
            self.push(opcode, self.buffer(word, 8), self.their_mailbox(word));
        }
        self.batch.last_mut().expect("it was just pushed").0.wr_id |= ASKING;
        self.submit()
    }
}

fn failure_of(status: Status::Type) -> FabricError {
    match status {
        Status::IBV_WC_RETRY_EXC_ERR => FabricError::Unreachable,
        Status::IBV_WC_RNR_RETRY_EXC_ERR | Status::IBV_WC_WR_FLUSH_ERR => FabricError::Disconnected,
        Status::IBV_WC_REM_ACCESS_ERR
        | Status::IBV_WC_REM_INV_REQ_ERR
        | Status::IBV_WC_LOC_ACCESS_ERR
        | Status::IBV_WC_LOC_PROT_ERR
        | Status::IBV_WC_LOC_LEN_ERR => FabricError::Access,
        _ => FabricError::Device,
    }
}

// SAFETY: the endpoint keeps both regions, and stops the queue pair before it lets go of them.
// Work is reported only after its completion.
unsafe impl Fabric for VerbsFabric {
    #[inline]
    fn capabilities(&self) -> Capabilities {
        Capabilities {
            last_word_last: self.mailbox().load(self.end.config.ring_bytes() + IN_ORDER) == 1,
            peer_table_bytes: self.peer.table.bytes,
            peer_boot: self.peer.table.boot,
        }
    }

    #[inline]
    fn local(&self) -> Region {
        self.end.local.region()
    }

    #[inline]
    fn mailbox(&self) -> Region {
        self.end.mailbox.region()
    }

    #[inline]
    fn post(&mut self, work: Work) -> Result<(), FabricError> {
        self.attempt(|this| {
            let table = this.peer.table;
            let (opcode, remote) = match work.operation {
                Operation::Receive => return this.post_receive(work.offset, work.len),
                Operation::Write(offset) => {
                    (this.frames, this.last_frame) = (this.frames + 1, Some(this.batch.len()));
                    (IBV_WR_RDMA_WRITE, this.their_mailbox(offset))
                }
                Operation::Credit(offset) => {
                    (IBV_WR_RDMA_WRITE_WITH_IMM, this.their_mailbox(offset))
                }
                Operation::Read(offset) => (
                    IBV_WR_RDMA_READ,
                    (table.address.wrapping_add(offset), table.key),
                ),
                Operation::Send => (IBV_WR_SEND, (0, 0)),
            };
            let total = &mut this.posted[usize::from(opcode == IBV_WR_RDMA_READ)];
            *total = total.wrapping_add(1);
            this.batch_is_signalled |= work.signalled;
            this.push(opcode, this.buffer(work.offset, work.len), remote);
            Ok(())
        })
    }

    #[inline]
    fn ring_doorbell(&mut self) -> Result<(), FabricError> {
        self.attempt(Self::submit)
    }

    #[inline]
    fn poll_completion(&mut self) -> Result<Option<Completion>, FabricError> {
        self.attempt(|this| {
            if this.completed == this.reported && this.received.is_empty() {
                this.drain()?;
            }
            let mut news = |kind: usize| {
                let before = core::mem::replace(&mut this.reported[kind], this.completed[kind]);
                Some(u32::from(this.completed[kind].wrapping_sub(before)))
                    .filter(|&count| count > 0)
            };
            let sent = news(0)
                .map(Completion::Sent)
                .or_else(|| news(1).map(Completion::Read));
            Ok(sent.or_else(|| this.received.pop_front()))
        })
    }

    fn arm(&mut self, frames: Option<u64>) -> Result<bool, FabricError> {
        self.attempt(|this| {
            if this.fd().is_none() {
                return Ok(false);
            }
            let seen = frames.filter(|_| this.end.config.mode == Mode::Write);
            let may_sleep = |this: &Self| {
                let posted = || this.local().load(this.end.config.ring_bytes() + FRAMES);
                seen.is_none_or(|seen| {
                    this.sleep.stands && !this.sleep.is_asking && posted() <= seen
                })
            };
            this.drain()?;
            if seen.is_some() && !this.sleep.stands && !this.sleep.is_asking {
                // The answer takes a round trip, which is less than a sleep and a wake-up.
                this.ask()?;
            }
            if may_sleep(this) {
                // Whatever completes after this raises an event, and the rest is taken in now.
                this.end.queue_pair.request_event()?;
                this.drain()?;
            }
            Ok(may_sleep(this))
        })
    }

    fn handle_signal(&mut self) -> Result<(), FabricError> {
        self.end.queue_pair.take_events();
        self.attempt(Self::drain)
    }
}
