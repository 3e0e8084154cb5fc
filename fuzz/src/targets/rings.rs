//! Ring frames, credit words and slots. A channel talks to itself and reads its own table, over a
//! fabric that damages what it carries. Unless the checks are forged too, nothing damaged is taken.

#[allow(dead_code)]
#[path = "../../../rdma-transport/src/frame.rs"]
mod frame;

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::ptr::NonNull;

use frame::{Size, credit_word};
use rdma_transport::{
    Capabilities, Channel, ChannelConfig, ChannelError, Completion, Fabric, FabricError, Mirror,
    Mode, Operation, Region, SlotAddress, Table, Work,
};
use txkit_base::checksum;

use crate::files::word;
use crate::script::Script;

const NONCE: u64 = 7;
const BOOT: u64 = 9;
const TABLE_BYTES: usize = 1024;

fn region(words: &[Cell<u64>]) -> Region {
    Region::new(NonNull::from(words).cast(), size_of_val(words))
}

fn bytes(words: &[Cell<u64>]) -> &[Cell<u8>] {
    // SAFETY: it is the same memory, and any byte is valid in both types.
    unsafe { std::slice::from_raw_parts(words.as_ptr().cast(), size_of_val(words)) }
}

struct Loop<'r> {
    local: &'r [Cell<u64>],
    mailbox: &'r [Cell<u64>],
    table: &'r [Cell<u64>],
    script: &'r RefCell<Script<'r>>,
    /// Whether the fabric may forge the checks on what it damages.
    forges: bool,
    frames: u64,
    receives: VecDeque<usize>,
    completions: VecDeque<Completion>,
}

fn forge(operation: Operation, number: u64, bytes: &mut [u8]) -> Option<()> {
    let put = |at: usize, word: u64, bytes: &mut [u8]| {
        bytes
            .get_mut(at..at + 8)
            .map(|field| field.copy_from_slice(&word.to_le_bytes()))
    };
    match operation {
        Operation::Credit(_) => put(0, credit_word(NONCE, word(bytes, 0)? as u32), bytes),
        Operation::Read(_) => {
            let lengths = word(bytes, 32)?;
            let end = 40 + (lengths >> 32) as usize + lengths as u32 as usize;
            put(8, checksum(bytes.get(16..end)?), bytes)
        }
        _ => {
            let size = Size(word(bytes, 0)?);
            let first = size.first_indicator(NONCE, number);
            put(8, first, bytes)?;
            let second = size.second_indicator(first, bytes.get(16..16 + size.body_bytes())?);
            put(size.frame_bytes() - 8, second, bytes)
        }
    }
}

// SAFETY: the regions are zeroed, disjoint and borrowed for the fabric's life, and only `post` touches them.
unsafe impl Fabric for Loop<'_> {
    fn capabilities(&self) -> Capabilities {
        let mut capabilities = Capabilities::default();
        (capabilities.peer_table_bytes, capabilities.peer_boot) = (TABLE_BYTES as u64, BOOT);
        capabilities.last_word_last = self.forges;
        capabilities
    }

    fn local(&self) -> Region {
        region(self.local)
    }

    fn mailbox(&self) -> Region {
        region(self.mailbox)
    }

    fn post(
        &mut self,
        Work {
            operation,
            offset,
            len,
            ..
        }: Work,
    ) -> Result<(), FabricError> {
        let local = &bytes(self.local)[offset..][..len];
        let (from, to) = match operation {
            Operation::Receive => {
                self.receives.push_back(offset);
                return Ok(());
            }
            Operation::Write(at) | Operation::Credit(at) => {
                (local, &bytes(self.mailbox)[at..][..len])
            }
            Operation::Read(at) => (&bytes(self.table)[at as usize..][..len], local),
            Operation::Send => {
                let at = self.receives.pop_front().ok_or(FabricError::Access)?;
                self.completions.push_back(Completion::Received(at));
                (local, &bytes(self.local)[at..][..len])
            }
        };
        let (mut carried, mut script) = (
            from.iter().map(Cell::get).collect(),
            self.script.borrow_mut(),
        );
        // A receive that has completed is taken to be whole.
        if (self.forges || operation != Operation::Send) && script.below(4) == 1 {
            script.damage(&mut carried);
            if self.forges && script.flag() {
                forge(operation, self.frames, &mut carried);
            }
        }
        to.iter().zip(carried).for_each(|(to, byte)| to.set(byte));
        self.frames += u64::from(matches!(operation, Operation::Write(_) | Operation::Send));
        self.completions.push_back(match operation {
            Operation::Read(_) => Completion::Read(1),
            _ => Completion::Sent(1),
        });
        Ok(())
    }

    fn ring_doorbell(&mut self) -> Result<(), FabricError> {
        Ok(())
    }

    fn poll_completion(&mut self) -> Result<Option<Completion>, FabricError> {
        Ok(self.completions.pop_front())
    }
}

fn play(input: &[u8]) -> Result<(), ChannelError> {
    let script = RefCell::new(Script::new(input));
    let choose = |bound| script.borrow_mut().below(bound);
    let mut config = ChannelConfig::new([Mode::Write, Mode::SendRecv][choose(2)], NONCE);
    (
        config.slots,
        config.slot_bytes,
        config.max_reads,
        config.landing_bytes,
    ) = (4, 128, 4, 512);
    let [local, mailbox, table] = &[config.local_bytes(), config.mailbox_bytes(), TABLE_BYTES]
        .map(|bytes| vec![Cell::new(0); bytes / 8]);
    let (forges, receives, completions) = (choose(2) == 1, VecDeque::new(), VecDeque::new());
    let fabric = Loop {
        local,
        mailbox,
        table,
        script: &script,
        forges,
        frames: 0,
        receives,
        completions,
    };
    let mut channel = Channel::new(fabric, &config).unwrap();
    // SAFETY: the region is zeroed, outlives the table, and has no other writer.
    let mut table = unsafe { Table::new(region(table), BOOT, ()) };
    let (mut sent, mut unsent, mut buffer) = (VecDeque::new(), &[][..], [0; 300]);
    let mut slots = Vec::<(SlotAddress, &[u8])>::new();
    while !script.borrow().is_over() {
        match choose(7) {
            0 | 1 => {
                if unsent.is_empty() {
                    unsent = script.borrow_mut().bytes(255);
                    sent.extend(Some(unsent).filter(|message| !message.is_empty()));
                }
                if !unsent.is_empty() {
                    channel.send(&mut unsent)?;
                }
            }
            2 => {
                if let Some(len) = channel.receive(&mut buffer)? {
                    assert!(forges || sent.pop_front() == Some(&buffer[..len]));
                }
            }
            3 => channel.flush()?,
            4 => {
                let image = script.borrow_mut().bytes(100);
                slots.extend(
                    table
                        .publish(None, b"key", &[image])
                        .map(|slot| (slot, image)),
                );
            }
            5 => {
                let token = choose(slots.len());
                if let Some((slot, _)) = slots.get(token) {
                    let mut fields = [slot.offset(), slot.read_bytes().into()]
                        .map(u64::to_le_bytes)
                        .concat();
                    if choose(4) == 1 {
                        script.borrow_mut().damage(&mut fields);
                    }
                    let [offset, len] = [0, 8].map(|at| word(&fields, at).unwrap_or(0));
                    let slot = SlotAddress::new(offset, len as u32, slot.incarnation());
                    let _ = channel.read(slot, b"key", token as u64);
                }
            }
            _ => {
                if let Some((token, slot)) = channel.poll_read()?
                    && let Ok(image) = slot.validate()
                {
                    assert!(forges || image == slots[token as usize].1);
                }
            }
        }
    }
    Ok(())
}

pub fn run(input: &[u8]) {
    let _ = play(input);
}

pub fn seeds() -> Vec<Vec<u8>> {
    Script::samples()
}
