//! Posted work, done at once with memory copies.

use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use core::sync::atomic::fence;
use std::collections::VecDeque;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::sync::Arc;
use std::vec::Vec;

use rustix::io::Errno;
use rustix::net::{RecvFlags, SendFlags};

use super::memory::Mapping;
use super::sleep::SleepFlag;
use crate::{
    Capabilities, ChannelConfig, Completion, Fabric, FabricError, Operation, Region, Work,
};

/// Before each mailbox: its owner's sleep flag, and on other lines the count of sends to it.
const CONTROL_BYTES: usize = 256;
const ASLEEP: usize = 0;
const SENDS: usize = 128;
/// Before the table: the word that shows whether its owner lives.
pub(super) const TABLE_OFFSET: usize = 4096;

/// One end of a shared-memory connection.
#[derive(Debug)]
pub struct ShmFabric {
    socket: OwnedFd,
    config: ChannelConfig,
    local: Mapping,
    _shared: Mapping,
    ours: Region,
    theirs: Region,
    table: Option<(Arc<Mapping>, u64)>,
    sends: u64,
    /// The offsets of the posted receives.
    receives: VecDeque<usize>,
    received: u64,
    unreported_sends: u32,
    /// The source and target of each posted read.
    reads: Vec<(Region, Region)>,
    wrote: bool,
}

pub(super) fn shared_bytes(config: &ChannelConfig) -> usize {
    2 * (CONTROL_BYTES + config.mailbox_bytes()).next_multiple_of(4096)
}

fn part(region: Region, offset: usize, len: usize) -> Result<Region, FabricError> {
    let inside = offset
        .checked_add(len)
        .is_some_and(|end| end <= region.size());
    inside
        .then(|| region.part(offset, len))
        .ok_or(FabricError::Access)
}

impl ShmFabric {
    /// `side` is 0 or 1, and `shared` has [`shared_bytes`].
    pub(super) fn new(
        socket: OwnedFd,
        config: &ChannelConfig,
        (shared, side): (Mapping, usize),
        table: Option<(Arc<Mapping>, u64)>,
    ) -> std::io::Result<Self> {
        let half = shared_bytes(config) / 2;
        let [ours, theirs] = [side, 1 - side].map(|side| shared.region().part(side * half, half));
        Ok(Self {
            socket,
            config: *config,
            local: Mapping::create(config.local_bytes(), false)?.0,
            _shared: shared,
            ours,
            theirs,
            table,
            sends: 0,
            receives: VecDeque::with_capacity(config.receive_depth()),
            received: 0,
            unreported_sends: 0,
            reads: Vec::with_capacity(config.max_reads),
            wrote: false,
        })
    }

    #[inline]
    fn write(&mut self, source: Region, offset: usize) -> Result<(), FabricError> {
        let target = part(
            self.theirs,
            offset.saturating_add(CONTROL_BYTES),
            source.size(),
        )?;
        let last = source.size().checked_sub(8).ok_or(FabricError::Access)?;
        source.part(0, last).copy_to(target);
        target.store(last, source.load(last));
        self.unreported_sends += 1;
        self.wrote = true;
        Ok(())
    }
}

/// The signal: readable when the peer has woken this end, or has died.
impl AsFd for ShmFabric {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.socket.as_fd()
    }
}

// SAFETY: it owns both mappings, and touches the local one only for posted work.
#[allow(unsafe_code)]
unsafe impl Fabric for ShmFabric {
    #[inline]
    fn capabilities(&self) -> Capabilities {
        let table = self.table.as_ref();
        Capabilities {
            last_word_last: true,
            peer_table_bytes: table.map_or(0, |table| {
                table.0.region().size().saturating_sub(TABLE_OFFSET) as u64
            }),
            peer_boot: table.map_or(0, |table| table.1),
        }
    }

    fn local(&self) -> Region {
        self.local.region()
    }

    fn mailbox(&self) -> Region {
        self.ours.part(CONTROL_BYTES, self.config.mailbox_bytes())
    }

    #[inline]
    fn post(&mut self, work: Work) -> Result<(), FabricError> {
        let local = part(self.local.region(), work.offset, work.len)?;
        match work.operation {
            Operation::Write(offset) | Operation::Credit(offset) => self.write(local, offset)?,
            Operation::Send => {
                self.write(local, self.config.slot_offset(self.sends))?;
                self.sends += 1;
                self.theirs.word(SENDS).store(self.sends, Release);
            }
            Operation::Receive => self.receives.push_back(work.offset),
            Operation::Read(offset) => {
                let (table, _) = self.table.as_ref().ok_or(FabricError::Access)?;
                let source = part(
                    table.region(),
                    (offset as usize).saturating_add(TABLE_OFFSET),
                    work.len,
                )?;
                // The copy waits for the next poll, so that the cache misses of a batch overlap.
                source.prefetch_first(work.len);
                self.reads.push((source, local));
            }
        }
        Ok(())
    }

    #[inline]
    fn ring_doorbell(&mut self) -> Result<(), FabricError> {
        if core::mem::take(&mut self.wrote) && self.theirs.word(ASLEEP).take_sleeper() {
            let flags = SendFlags::DONTWAIT | SendFlags::NOSIGNAL;
            match rustix::net::send(&self.socket, &[0], flags) {
                Ok(_) | Err(Errno::AGAIN) => {}
                Err(_) => return Err(FabricError::Disconnected),
            }
        }
        Ok(())
    }

    #[inline]
    fn poll_completion(&mut self) -> Result<Option<Completion>, FabricError> {
        if self.unreported_sends > 0 {
            return Ok(Some(Completion::Sent(core::mem::take(
                &mut self.unreported_sends,
            ))));
        }
        if !self.reads.is_empty() {
            // A dead owner's table stays mapped, and its successor may have newer data.
            if !self.table.as_ref().is_some_and(|table| table.0.is_kept()) {
                return Err(FabricError::Disconnected);
            }
            fence(Acquire);
            let count = self.reads.len() as u32;
            self.reads
                .drain(..)
                .for_each(|(source, target)| source.copy_to(target));
            return Ok(Some(Completion::Read(count)));
        }
        let waiting = self.ours.word(SENDS).load(Acquire) != self.received;
        let Some(target) = waiting.then(|| self.receives.pop_front()).flatten() else {
            return Ok(None);
        };
        let offset = self.config.slot_offset(self.received);
        let slot = self.mailbox().part(offset, self.config.slot_bytes);
        let len = crate::frame::Size(slot.load(0)).frame_bytes();
        part(slot, 0, len)?.copy_to(self.local.region().part(target, len));
        self.received += 1;
        Ok(Some(Completion::Received(target)))
    }

    fn arm(&mut self, _frames: Option<u64>) -> Result<bool, FabricError> {
        self.ours.word(ASLEEP).fall_asleep();
        Ok(true)
    }

    fn disarm(&mut self) {
        self.ours.word(ASLEEP).store(0, Relaxed);
    }

    fn handle_signal(&mut self) -> Result<(), FabricError> {
        // The bound keeps a peer that never stops from holding the caller.
        for _ in 0..1024 {
            match rustix::net::recv(&self.socket, &mut [0; 8], RecvFlags::DONTWAIT) {
                Err(Errno::AGAIN) => return Ok(()),
                Ok((1.., _)) | Err(Errno::INTR) => {}
                Ok(_) | Err(_) => break,
            }
        }
        Err(FabricError::Disconnected)
    }
}
