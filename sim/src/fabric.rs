//! A fabric that delays work and moves its bytes a few at a time, in any order.

#![allow(unsafe_code)]

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::ptr::NonNull;
use std::rc::Rc;

use rdma_transport::{
    Capabilities, Channel, ChannelConfig, ChannelError, Completion, Fabric, FabricError, Operation,
    Region, Table, Work,
};
use txkit_base::{Mirror, Rng, SlotAddress};

/// Bytes move in pieces of this size, which splits even an aligned word.
const PIECE_BYTES: usize = 20;

#[derive(Clone, Debug)]
struct Memory(Rc<[Cell<u64>]>);

impl Memory {
    fn new(bytes: usize) -> Self {
        Self(vec![Cell::new(0); bytes.div_ceil(8)].into())
    }

    fn bytes(&self) -> &[Cell<u8>] {
        // SAFETY: a cell of a word can be seen as eight cells of a byte.
        unsafe { std::slice::from_raw_parts(self.0.as_ptr().cast(), self.0.len() * 8) }
    }

    fn region(&self) -> Region {
        // SAFETY: the words are aligned and initialised, and whoever gets the region keeps `self`.
        unsafe { Region::new(NonNull::from(self.bytes()).cast(), self.bytes().len()) }
    }
}

/// A table that simulated connections can read.
#[derive(Debug)]
pub struct SimTable {
    table: Table,
    memory: Memory,
    boot: u64,
}

impl SimTable {
    /// An empty table of `bytes`.
    pub fn new(bytes: usize, boot: u64) -> Self {
        let memory = Memory::new(bytes);
        Self {
            table: Table::new(memory.region(), boot),
            memory,
            boot,
        }
    }
}

impl Mirror for SimTable {
    fn publish(
        &mut self,
        previous: Option<SlotAddress>,
        key: &[u8],
        parts: &[&[u8]],
    ) -> Option<SlotAddress> {
        self.table.publish(previous, key, parts)
    }

    fn is_live(&self, slot: SlotAddress) -> bool {
        self.table.is_live(slot)
    }

    fn retire(&mut self, slot: SlotAddress) {
        self.table.retire(slot);
    }
}

#[derive(Debug)]
struct End {
    local: Memory,
    mailbox: Memory,
    queue: VecDeque<Work>,
    /// How much of `queue` the doorbell has started.
    started: usize,
    /// The pieces of the queue's first work that have not moved yet.
    pieces: Vec<usize>,
    receives: VecDeque<Work>,
    completions: VecDeque<Completion>,
}

#[derive(Debug)]
struct State {
    rng: Rng,
    ends: [End; 2],
    table: (Memory, u64),
    send_depth: usize,
    failure: Option<FabricError>,
}

impl State {
    fn step(&mut self, side: usize) -> Option<()> {
        let [ours, theirs] = self.ends.get_disjoint_mut([side, 1 - side]).ok()?;
        let Some(&work) = ours.queue.front().filter(|_| ours.started > 0) else {
            return Some(());
        };
        let local = ours.local.bytes().get(work.offset..)?.get(..work.len)?;
        let (source, target) = match work.operation {
            Operation::Write(offset) => (local, theirs.mailbox.bytes().get(offset..)?),
            Operation::Read(offset) => (self.table.0.bytes().get(offset as usize..)?, local),
            _ => {
                let receive = theirs.receives.front()?;
                (
                    local,
                    theirs
                        .local
                        .bytes()
                        .get(receive.offset..)?
                        .get(..receive.len)?,
                )
            }
        };
        let (source, target) = (source.get(..work.len)?, target.get(..work.len)?);
        if ours.pieces.is_empty() {
            ours.pieces.extend((0..work.len).step_by(PIECE_BYTES));
        }
        for _ in 0..self.rng.below(16).min(ours.pieces.len() as u64) {
            let start = ours
                .pieces
                .swap_remove(self.rng.below(ours.pieces.len() as u64) as usize);
            source
                .iter()
                .zip(target)
                .skip(start)
                .take(PIECE_BYTES)
                .for_each(|(from, to)| to.set(from.get()));
        }
        if ours.pieces.is_empty() {
            ours.queue.pop_front();
            ours.started -= 1;
            let is_read = matches!(work.operation, Operation::Read(_));
            ours.completions.push_back(if is_read {
                Completion::Read(1)
            } else {
                Completion::Sent(1)
            });
            if work.operation == Operation::Send {
                theirs.receives.pop_front();
                theirs.completions.push_back(Completion::Received(work.len));
            }
        }
        Some(())
    }
}

/// One end of a simulated connection. Nothing moves until [`step`](Self::step) is called.
#[derive(Debug)]
pub struct SimFabric {
    state: Rc<RefCell<State>>,
    side: usize,
}

impl SimFabric {
    /// Two connected channels, which can both read `table`.
    pub fn connect(
        config: &ChannelConfig,
        table: &SimTable,
        seed: u64,
    ) -> Result<[Channel<Self>; 2], ChannelError> {
        let end = |()| End {
            local: Memory::new(config.local_bytes()),
            mailbox: Memory::new(config.mailbox_bytes()),
            queue: VecDeque::new(),
            started: 0,
            pieces: Vec::new(),
            receives: VecDeque::new(),
            completions: VecDeque::new(),
        };
        let state = Rc::new(RefCell::new(State {
            rng: Rng::new(seed),
            ends: [(); 2].map(end),
            table: (table.memory.clone(), table.boot),
            send_depth: config.send_depth(),
            failure: None,
        }));
        let channel = |side| {
            Channel::new(
                Self {
                    state: Rc::clone(&state),
                    side,
                },
                config,
            )
        };
        Ok([channel(0)?, channel(1)?])
    }

    /// Moves a few bytes of this end's oldest work.
    pub fn step(&self) {
        let state = &mut *self.state.borrow_mut();
        if state.failure.is_none() && state.step(self.side).is_none() {
            state.failure = Some(FabricError::Access);
        }
    }

    /// Whether this end has work that has not finished.
    pub fn is_busy(&self) -> bool {
        self.with_end(|end| !end.queue.is_empty()).unwrap_or(false)
    }

    /// Breaks the connection at both ends.
    pub fn disconnect(&self) {
        self.state.borrow_mut().failure = Some(FabricError::Disconnected);
    }

    fn with_end<T>(&self, act: impl FnOnce(&mut End) -> T) -> Result<T, FabricError> {
        let state = &mut *self.state.borrow_mut();
        state
            .failure
            .map_or_else(|| Ok(act(&mut state.ends[self.side])), Err)
    }
}

impl Fabric for SimFabric {
    fn capabilities(&self) -> Capabilities {
        let (mut capabilities, (table, boot)) =
            (Capabilities::default(), &self.state.borrow().table);
        (capabilities.peer_table_bytes, capabilities.peer_boot) =
            (table.bytes().len() as u64, *boot);
        capabilities
    }

    fn local(&self) -> Region {
        self.state.borrow().ends[self.side].local.region()
    }

    fn mailbox(&self) -> Region {
        self.state.borrow().ends[self.side].mailbox.region()
    }

    fn post(&mut self, work: Work) -> Result<(), FabricError> {
        let depth = self.state.borrow().send_depth;
        self.with_end(|end| {
            if work.operation == Operation::Receive {
                return end.receives.push_back(work);
            }
            let unpolled = end
                .completions
                .iter()
                .filter(|done| !matches!(done, Completion::Received(_)));
            assert!(
                end.queue.len() + unpolled.count() < depth,
                "the send queue overflows"
            );
            end.queue.push_back(work);
        })
    }

    fn ring_doorbell(&mut self) -> Result<(), FabricError> {
        self.with_end(|end| end.started = end.queue.len())
    }

    fn poll_completion(&mut self) -> Result<Option<Completion>, FabricError> {
        self.with_end(|end| end.completions.pop_front())
    }
}
