//! A fabric that delays work, moves its bytes a few at a time in any order, and reports
//! completions as late as it may.

#![allow(unsafe_code)]

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::ops::Range;
use std::ptr::NonNull;
use std::rc::Rc;

use rdma_transport::{
    Capabilities, Channel, ChannelConfig, ChannelError, Completion, Fabric, FabricError, Operation,
    Region, Table, Work,
};
use txkit_base::Rng;

/// Bytes move in pieces of any size up to this, so any word can tear.
const PIECE_BYTES: u64 = 32;

/// Simulated registered memory, which stays on its thread.
#[derive(Clone, Debug)]
pub struct Memory(Rc<[Cell<u64>]>);

impl Memory {
    fn new(bytes: usize) -> Self {
        Self(vec![Cell::new(0); bytes.div_ceil(8)].into())
    }

    fn bytes(&self) -> &[Cell<u8>] {
        // SAFETY: a cell of a word can be seen as eight cells of a byte.
        unsafe { std::slice::from_raw_parts(self.0.as_ptr().cast(), self.0.len() * 8) }
    }

    fn range(&self, offset: usize, len: usize) -> Option<&[Cell<u8>]> {
        self.bytes().get(offset..)?.get(..len)
    }

    fn region(&self) -> Region {
        Region::new(NonNull::from(self.bytes()).cast(), self.bytes().len())
    }
}

/// A table that simulated connections can read.
pub type SimTable = Table<Memory>;

/// An empty table of `bytes`.
pub fn table(bytes: usize, boot: u64) -> SimTable {
    let memory = Memory::new(bytes);
    // SAFETY: the memory is new, the table keeps it, and connections only read it.
    unsafe { Table::new(memory.region(), boot, memory) }
}

#[derive(Debug)]
struct End {
    local: Memory,
    mailbox: Memory,
    last_word_last: bool,
    queue: VecDeque<Work>,
    /// How much of `queue` the doorbell has started.
    started: usize,
    /// The pieces of the queue's first work that have not moved yet.
    pieces: Vec<Range<usize>>,
    /// Work whose bytes have all moved, and which has no completion yet.
    unreported: VecDeque<Work>,
    receives: VecDeque<Work>,
    completions: VecDeque<Completion>,
    /// While armed, whether frames signal too.
    armed: Option<bool>,
    signalled: bool,
}

impl End {
    fn notify(&mut self, for_frame: bool) {
        self.signalled |= self.armed.take_if(|frames| *frames || !for_frame).is_some();
    }

    /// Completes the work up to the first that is signalled.
    fn report(&mut self) {
        if let Some(last) = self.unreported.iter().position(|work| work.signalled) {
            let done = self.unreported.drain(..=last);
            self.completions
                .extend(done.map(|work| match work.operation {
                    Operation::Read(_) => Completion::Read(1),
                    _ => Completion::Sent(1),
                }));
            self.notify(false);
        }
    }

    /// Splits `len` bytes into pieces, to be moved from the last to the first.
    fn scatter(&mut self, len: usize, ordered: bool, rng: &mut Rng) {
        let (mut start, end) = (0, if ordered { len.saturating_sub(8) } else { len });
        while start < end {
            let piece = start..end.min(start + rng.between(1, PIECE_BYTES) as usize);
            start = piece.end;
            self.pieces
                .insert(rng.between(0, self.pieces.len() as u64) as usize, piece);
        }
        self.pieces.insert(0, end..len);
    }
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
    /// `None` for an access outside a region, or a send with no receive.
    fn step(&mut self, side: usize) -> Option<()> {
        let [ours, theirs] = self.ends.get_disjoint_mut([side, 1 - side]).ok()?;
        if self.rng.chance(1, 3) {
            ours.report();
        }
        let Some(&work) = ours.queue.front().filter(|_| ours.started > 0) else {
            return Some(());
        };
        if ours.pieces.is_empty() {
            let ordered = ours.last_word_last && matches!(work.operation, Operation::Write(_));
            ours.scatter(work.len, ordered, &mut self.rng);
        }
        let local = ours.local.range(work.offset, work.len)?;
        let (source, target) = match work.operation {
            Operation::Write(offset) | Operation::Credit(offset) => {
                (local, theirs.mailbox.range(offset, work.len)?)
            }
            Operation::Read(offset) => (self.table.0.range(offset as usize, work.len)?, local),
            Operation::Send | Operation::Receive => {
                let receive = theirs
                    .receives
                    .front()
                    .filter(|receive| receive.len >= work.len)?;
                (local, theirs.local.range(receive.offset, work.len)?)
            }
        };
        let left = ours
            .pieces
            .len()
            .saturating_sub(self.rng.below(24) as usize);
        ours.pieces
            .drain(left..)
            .flatten()
            .for_each(|at| target[at].set(source[at].get()));
        if ours.pieces.is_empty() {
            ours.unreported.extend(ours.queue.pop_front());
            ours.started -= 1;
            if work.operation == Operation::Send {
                let receive = theirs.receives.pop_front()?;
                theirs
                    .completions
                    .push_back(Completion::Received(receive.offset));
            }
            if matches!(work.operation, Operation::Credit(_)) && !theirs.receives.is_empty() {
                // As on verbs, where its signal uses up a receive, which is posted again.
                theirs.receives.rotate_left(1);
            }
            match work.operation {
                Operation::Read(_) => {}
                operation => theirs.notify(!matches!(operation, Operation::Credit(_))),
            }
        }
        Some(())
    }
}

/// One end of a simulated connection. Nothing moves until [`step`](Self::step) is called, and
/// dropping either end breaks the connection.
#[derive(Debug)]
pub struct SimFabric {
    state: Rc<RefCell<State>>,
    side: usize,
}

impl SimFabric {
    /// Two connected channels, which can both read `table`. The seed also decides for each end
    /// whether the last word of its writes lands last.
    pub fn connect(
        config: &ChannelConfig,
        table: &SimTable,
        seed: u64,
    ) -> Result<[Channel<Self>; 2], ChannelError> {
        config.check()?;
        let mut rng = Rng::new(seed);
        let ends = [(); 2].map(|()| End {
            local: Memory::new(config.local_bytes()),
            mailbox: Memory::new(config.mailbox_bytes()),
            last_word_last: rng.chance(1, 2),
            queue: VecDeque::new(),
            started: 0,
            pieces: Vec::new(),
            unreported: VecDeque::new(),
            receives: VecDeque::new(),
            completions: VecDeque::new(),
            armed: None,
            signalled: false,
        });
        let state = Rc::new(RefCell::new(State {
            rng,
            ends,
            table: (table.owner().clone(), table.boot()),
            send_depth: config.send_depth(),
            failure: None,
        }));
        let channel = |side| {
            let state = Rc::clone(&state);
            Channel::new(Self { state, side }, config)
        };
        Ok([channel(0)?, channel(1)?])
    }

    /// Moves a few bytes of this end's oldest work, and may report what has finished.
    pub fn step(&self) {
        let state = &mut *self.state.borrow_mut();
        if state.failure.is_none() && state.step(self.side).is_none() {
            state.failure = Some(FabricError::Access);
        }
    }

    /// Whether this end has work that more steps will complete.
    pub fn is_busy(&self) -> bool {
        let busy = |end: &mut End| {
            !end.queue.is_empty() || end.unreported.iter().any(|work| work.signalled)
        };
        self.with_end(busy).unwrap_or(false)
    }

    /// The signal, which would wake a sleeper.
    pub fn is_signalled(&self) -> bool {
        self.with_end(|end| end.signalled).unwrap_or(true)
    }

    fn with_end<T>(&self, act: impl FnOnce(&mut End) -> T) -> Result<T, FabricError> {
        let state = &mut *self.state.borrow_mut();
        state
            .failure
            .map_or_else(|| Ok(act(&mut state.ends[self.side])), Err)
    }
}

impl Drop for SimFabric {
    fn drop(&mut self) {
        self.state
            .borrow_mut()
            .failure
            .get_or_insert(FabricError::Disconnected);
    }
}

// SAFETY: the shared state keeps both regions, and writes them only for unfinished work. `Rc`
// keeps them on one thread.
unsafe impl Fabric for SimFabric {
    fn capabilities(&self) -> Capabilities {
        let (mut capabilities, state) = (Capabilities::default(), self.state.borrow());
        capabilities.last_word_last = state.ends[self.side].last_word_last;
        capabilities.peer_table_bytes = state.table.0.bytes().len() as u64;
        capabilities.peer_boot = state.table.1;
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
            let held = end.queue.len() + end.unreported.len() + unpolled.count();
            assert!(held < depth, "the send queue overflows");
            end.queue.push_back(work);
        })
    }

    fn ring_doorbell(&mut self) -> Result<(), FabricError> {
        self.with_end(|end| end.started = end.queue.len())
    }

    fn poll_completion(&mut self) -> Result<Option<Completion>, FabricError> {
        self.with_end(|end| end.completions.pop_front())
    }

    fn arm(&mut self, frames: Option<u64>) -> Result<bool, FabricError> {
        self.with_end(|end| end.armed = Some(frames.is_some()))
            .map(|()| true)
    }

    fn disarm(&mut self) {
        self.state.borrow_mut().ends[self.side].armed = None;
    }

    fn handle_signal(&mut self) -> Result<(), FabricError> {
        self.with_end(|end| end.signalled = false)
    }
}
