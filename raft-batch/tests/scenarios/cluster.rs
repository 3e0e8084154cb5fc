//! Nodes or replicas, with their disks and the wire between them.

use std::collections::VecDeque;
use std::mem::MaybeUninit;

use raft_batch::admin::{Command, Verdict};
use raft_batch::{
    Chunk, Destination, EntryKind, Event, Fetch, Index, Membership, MessageError, Node, NodeId,
    PeerId, Persist, Position, ReadId, Record, Replica, ReplicaConfig, Role, Snapshot, Status,
    Transmit, Wanted,
};

pub(crate) const HEARTBEAT_NS: u64 = 50_000_000;
pub(crate) const ELECTION_NS: u64 = 500_000_000;
/// The addresses of clients start here.
pub(crate) const CLIENTS: usize = 100;
const CHUNK_BYTES: usize = 64;

/// The second byte of a message.
pub(crate) mod kind {
    pub(crate) const APPEND: u8 = 1;
    pub(crate) const HEARTBEAT: u8 = 2;
    pub(crate) const ACK: u8 = 3;
    pub(crate) const CAMPAIGN: u8 = 4;
    pub(crate) const BALLOT: u8 = 5;
    pub(crate) const CHUNK: u8 = 6;
    pub(crate) const OUTDATED: u8 = 11;
    pub(crate) const OPEN: u8 = 32;
    pub(crate) const WELCOME: u8 = 33;
    pub(crate) const REQUEST: u8 = 34;
    pub(crate) const RESULTS: u8 = 35;
}

#[derive(Clone, Debug)]
pub(crate) struct Message {
    pub(crate) from: usize,
    pub(crate) to: usize,
    pub(crate) bytes: Vec<u8>,
}

impl Message {
    pub(crate) fn kind(&self) -> u8 {
        self.bytes[1]
    }

    /// Takes out an offer of version 2. `None` if that is all that it says.
    fn without_offer(mut self) -> Option<Self> {
        let is_between_nodes = self.from.max(self.to) < CLIENTS;
        if is_between_nodes && self.bytes[2] == 1 && self.bytes[19..27] == [0; 8] {
            self.bytes[2] = 0;
            if self.kind() == kind::OUTDATED && self.bytes[27..35] == [0; 8] {
                return None;
            }
        }
        Some(self)
    }

    /// Whether it crosses the edge of `group`. Clients reach every node.
    pub(crate) fn leaves(&self, group: &[usize]) -> bool {
        self.from.max(self.to) < CLIENTS && group.contains(&self.from) != group.contains(&self.to)
    }
}

pub(crate) fn memory(layout: std::alloc::Layout) -> &'static mut [MaybeUninit<u8>] {
    let mut pool = Box::leak(Box::new_uninit_slice(layout.size() + layout.align()));
    txkit_base::split_memory(&mut pool, layout).unwrap()
}

/// What the harness needs of either layer.
pub(crate) trait Core: Sized {
    fn start(config: &ReplicaConfig, now_ns: u64) -> Self;
    fn node(&self) -> &Node<'static>;
    fn receive<'b>(
        &mut self,
        now_ns: u64,
        message: &'b Message,
    ) -> Result<Option<Chunk<'b>>, MessageError>;
    fn transmit(&mut self, now_ns: u64, buffer: &mut [u8]) -> Option<(usize, usize)>;
    fn snapshot(&self, buffer: &mut [u8]) -> usize;
    fn restore(&mut self, snapshot: &Snapshot<'_>) -> bool;
    fn recover(&mut self, record: &Record<'_>);
    fn timeout(&mut self, now_ns: u64);
    fn persist(&mut self, buffer: &mut [u8]) -> Option<Persist>;
    fn persisted(&mut self, now_ns: u64, sequence: u64);
    fn fetch(&mut self) -> Option<Fetch>;
    fn send_record(
        &mut self,
        now_ns: u64,
        to: NodeId,
        record: (Record<'_>, Index),
        buffer: &mut [u8],
    ) -> Option<Transmit<NodeId>>;
    fn send_chunk(
        &mut self,
        now_ns: u64,
        to: NodeId,
        chunk: Chunk<'_>,
        buffer: &mut [u8],
    ) -> Option<Transmit<NodeId>>;
}

/// The calls that both layers spell alike.
macro_rules! shared_calls {
    ($($field:ident)?) => {
        fn timeout(&mut self, now_ns: u64) {
            self$(.$field)?.handle_timeout(now_ns);
        }

        fn persist(&mut self, buffer: &mut [u8]) -> Option<Persist> {
            self$(.$field)?.poll_persist(buffer).unwrap()
        }

        fn persisted(&mut self, now_ns: u64, sequence: u64) {
            self$(.$field)?.handle_persisted(now_ns, sequence);
        }

        fn fetch(&mut self) -> Option<Fetch> {
            self$(.$field)?.poll_fetch()
        }

        fn send_record(&mut self, now_ns: u64, to: NodeId, record: (Record<'_>, Index), buffer: &mut [u8]) -> Option<Transmit<NodeId>> {
            self$(.$field)?.transmit_record(now_ns, to, &record.0, record.1, buffer).unwrap()
        }

        fn send_chunk(&mut self, now_ns: u64, to: NodeId, chunk: Chunk<'_>, buffer: &mut [u8]) -> Option<Transmit<NodeId>> {
            self$(.$field)?.transmit_chunk(now_ns, to, chunk, buffer).unwrap()
        }
    };
}

/// A node whose state is its commands, joined end to end.
pub(crate) struct Tape {
    pub(crate) raft: Node<'static>,
    pub(crate) text: String,
    /// Each batch of reads: the state that it saw, or `None` if it failed.
    pub(crate) reads: Vec<(ReadId, Option<String>)>,
}

impl Tape {
    fn drain(&mut self) {
        while let Some(event) = self.raft.poll_event() {
            match event {
                Event::Apply(entry) if entry.kind == EntryKind::Command => {
                    self.text += std::str::from_utf8(entry.data).unwrap()
                }
                Event::ReadsReady(id) => self.reads.push((id, Some(self.text.clone()))),
                Event::ReadsFailed(id) => self.reads.push((id, None)),
                _ => {}
            }
        }
    }
}

impl Core for Tape {
    shared_calls!(raft);

    fn start(config: &ReplicaConfig, now_ns: u64) -> Self {
        let raft = Node::new(&config.node, memory(config.node.layout().unwrap()), now_ns).unwrap();
        Self {
            raft,
            text: String::new(),
            reads: Vec::new(),
        }
    }

    fn node(&self) -> &Node<'static> {
        &self.raft
    }

    fn receive<'b>(
        &mut self,
        now_ns: u64,
        message: &'b Message,
    ) -> Result<Option<Chunk<'b>>, MessageError> {
        Ok(self.raft.handle_message(now_ns, &message.bytes)?.chunk)
    }

    fn transmit(&mut self, now_ns: u64, buffer: &mut [u8]) -> Option<(usize, usize)> {
        self.drain();
        let sent = self.raft.poll_transmit(now_ns, buffer).unwrap()?;
        Some((sent.to.0 as usize, sent.len))
    }

    fn snapshot(&self, buffer: &mut [u8]) -> usize {
        self.raft
            .encode_snapshot(buffer, |out| out.bytes(self.text.as_bytes()))
            .unwrap()
            .unwrap()
            .1
    }

    fn restore(&mut self, snapshot: &Snapshot<'_>) -> bool {
        let is_new = self.raft.restore(snapshot).unwrap();
        if is_new {
            self.text = String::from_utf8(snapshot.state().into()).unwrap();
        }
        is_new
    }

    fn recover(&mut self, record: &Record<'_>) {
        while self.raft.recover(record) == Err(raft_batch::RecoverError::Full) {
            self.drain();
        }
    }
}

impl Core for Replica<'static> {
    shared_calls!();

    fn start(config: &ReplicaConfig, now_ns: u64) -> Self {
        Self::new(config, memory(config.layout().unwrap()), now_ns).unwrap()
    }

    fn node(&self) -> &Node<'static> {
        self.node()
    }

    fn receive<'b>(
        &mut self,
        now_ns: u64,
        message: &'b Message,
    ) -> Result<Option<Chunk<'b>>, MessageError> {
        let received = self.handle_message(now_ns, PeerId(message.from as u64), &message.bytes)?;
        Ok(received.and_then(|received| received.chunk))
    }

    fn transmit(&mut self, now_ns: u64, buffer: &mut [u8]) -> Option<(usize, usize)> {
        let sent = self.poll_transmit(now_ns, buffer).unwrap()?;
        let (Destination::Peer(PeerId(to)) | Destination::Node(NodeId(to))) = sent.to;
        Some((to as usize, sent.len))
    }

    fn snapshot(&self, buffer: &mut [u8]) -> usize {
        self.encode_snapshot(buffer).unwrap().unwrap().1
    }

    fn restore(&mut self, snapshot: &Snapshot<'_>) -> bool {
        self.restore(snapshot).unwrap()
    }

    fn recover(&mut self, record: &Record<'_>) {
        self.recover(record).unwrap();
    }
}

#[derive(Clone, Default)]
pub(crate) struct Disk {
    pub(crate) records: Vec<Vec<u8>>,
    pub(crate) snapshot: Option<Vec<u8>>,
    /// While it is stalled, writes stay in `pending`.
    pub(crate) is_stalled: bool,
    pub(crate) pending: VecDeque<Vec<u8>>,
    incoming: Vec<u8>,
}

pub(crate) struct Cluster<C> {
    pub(crate) cores: Vec<C>,
    pub(crate) configs: Vec<ReplicaConfig>,
    pub(crate) disks: Vec<Disk>,
    pub(crate) now_ns: u64,
    /// The messages that it matches go to `held`, and not to their nodes.
    holds: Box<dyn Fn(&Message) -> bool>,
    pub(crate) held: Vec<Message>,
    pub(crate) for_clients: Vec<Message>,
    /// Everything that was sent.
    pub(crate) sent: Vec<Message>,
    pub(crate) errors: Vec<MessageError>,
    /// Nodes that pass for ones of version 1: they make no offer of version 2, and notice none.
    pub(crate) released: Vec<usize>,
}

pub(crate) fn voters(ids: impl IntoIterator<Item = usize>) -> Membership {
    let mut membership = Membership::default();
    for id in ids {
        membership
            .insert(NodeId(id as u64), &[id as u8], true)
            .unwrap();
    }
    membership
}

pub(crate) fn small_config(id: usize, founders: Membership) -> ReplicaConfig {
    let mut config = ReplicaConfig::new(NodeId(id as u64), founders, 7);
    (
        config.limits.max_operations,
        config.limits.max_request_bytes,
    ) = (32, 2000);
    (config.limits.max_key_bytes, config.limits.max_value_bytes) = (16, 1000);
    (config.arena_bytes, config.max_keys) = (4096, 64);
    (config.max_sessions, config.session_bytes) = (16, 4000);
    (config.max_staged_writes, config.max_waiting) = (64, 16);
    (config.node.max_entry_bytes, config.node.max_batch_bytes) = (2000, 4000);
    (config.node.window_bytes, config.node.window_entries) = (8000, 64);
    config
}

impl<C: Core> Cluster<C> {
    /// `nodes` founders that have held no election.
    pub(crate) fn unled(nodes: usize, tune: impl Fn(&mut ReplicaConfig)) -> Self {
        let mut configs: Vec<_> = (0..nodes)
            .map(|id| small_config(id, voters(0..nodes)))
            .collect();
        configs.iter_mut().for_each(tune);
        Self {
            cores: configs.iter().map(|config| C::start(config, 0)).collect(),
            configs,
            disks: vec![Disk::default(); nodes],
            now_ns: 0,
            holds: Box::new(|_| false),
            held: Vec::new(),
            for_clients: Vec::new(),
            sent: Vec::new(),
            errors: Vec::new(),
            released: Vec::new(),
        }
    }

    /// Node 0 leads term 1, and entry 1 is committed.
    pub(crate) fn with(nodes: usize, tune: impl Fn(&mut ReplicaConfig)) -> Self {
        let mut this = Self::unled(nodes, tune);
        this.elect(0);
        this
    }

    pub(crate) fn new(nodes: usize) -> Self {
        Self::with(nodes, |_| ())
    }

    /// As [`with`](Self::with), of nodes that all pass for ones of version 1.
    pub(crate) fn released(nodes: usize, tune: impl Fn(&mut ReplicaConfig)) -> Self {
        let mut this = Self::unled(nodes, tune);
        this.released = (0..nodes).collect();
        this.elect(0);
        this
    }

    /// Starts a node that waits to be added.
    pub(crate) fn join(&mut self) {
        let mut config = self.configs[0].clone();
        (config.node.id, config.node.founders) =
            (NodeId(self.cores.len() as u64), Membership::default());
        self.cores.push(C::start(&config, self.now_ns));
        self.configs.push(config);
        self.disks.push(Disk::default());
    }

    pub(crate) fn status(&self, node: usize) -> Status {
        self.cores[node].node().status()
    }

    pub(crate) fn hold(&mut self, holds: impl Fn(&Message) -> bool + 'static) {
        self.holds = Box::new(holds);
    }

    pub(crate) fn isolate(&mut self, group: &'static [usize]) {
        self.hold(|message| message.leaves(group));
    }

    pub(crate) fn heal(&mut self) {
        self.hold(|_| false);
    }

    pub(crate) fn take_held(&mut self, wanted: impl Fn(&Message) -> bool) -> Vec<Message> {
        let taken: Vec<_> = self.held.drain(..).filter(wanted).collect();
        assert!(!taken.is_empty(), "no such message was held");
        taken
    }

    /// Hands a message over, whatever is being held.
    pub(crate) fn deliver(&mut self, message: &Message) {
        let Some(core) = self.cores.get_mut(message.to) else {
            return self.for_clients.push(message.clone());
        };
        let disk = &mut self.disks[message.to];
        match core.receive(self.now_ns, message) {
            Ok(Some(chunk)) => {
                disk.incoming.truncate(chunk.offset as usize);
                disk.incoming.extend(chunk.data);
                if let Some(snapshot) = Snapshot::decode(&disk.incoming)
                    .ok()
                    .filter(|_| chunk.is_last)
                {
                    disk.snapshot = Some(disk.incoming.clone());
                    core.restore(&snapshot);
                }
            }
            Ok(None) => {}
            Err(error) => self.errors.push(error),
        }
    }

    pub(crate) fn send(&mut self, mut message: Message) {
        if self.released.contains(&message.from) || self.released.contains(&message.to) {
            assert_eq!(message.bytes[0], 1, "version 1 cannot read {message:?}");
            match message.without_offer() {
                Some(plain) => message = plain,
                None => return,
            }
        }
        self.sent.push(message.clone());
        if (self.holds)(&message) {
            self.held.push(message);
        } else {
            self.deliver(&message);
        }
    }

    /// Finishes the node's oldest write.
    pub(crate) fn sync_one(&mut self, node: usize) {
        let bytes = self.disks[node].pending.pop_front().unwrap();
        self.cores[node].persisted(
            self.now_ns,
            Record::decode(&bytes).unwrap().summary().sequence,
        );
        self.disks[node].records.push(bytes);
    }

    fn answer_fetch(
        &mut self,
        node: usize,
        Fetch { to, wanted, .. }: Fetch,
        buffer: &mut [u8],
    ) -> Option<Transmit<NodeId>> {
        let (core, disk) = (&mut self.cores[node], &self.disks[node]);
        let mut valid_through = Index(u64::MAX);
        for record in disk
            .records
            .iter()
            .rev()
            .map(|bytes| Record::decode(bytes).unwrap())
        {
            let previous = record.summary().previous;
            if matches!(wanted, Wanted::Entry(index) if previous < index) {
                return core.send_record(self.now_ns, to, (record, valid_through), buffer);
            }
            valid_through = valid_through.min(previous);
        }
        let bytes = disk.snapshot.as_ref()?;
        let snapshot = Snapshot::decode(bytes).unwrap().position();
        let offset = match wanted {
            Wanted::Chunk(position, offset) if position == snapshot => offset as usize,
            _ => 0,
        };
        let end = bytes.len().min(offset + CHUNK_BYTES);
        let chunk = Chunk {
            snapshot,
            offset: offset as u64,
            data: &bytes[offset..end],
            is_last: end == bytes.len(),
        };
        core.send_chunk(self.now_ns, to, chunk, buffer)
    }

    /// Runs until nothing more happens with no timer.
    pub(crate) fn settle(&mut self) {
        let mut buffer = vec![0; 1 << 16];
        loop {
            let mut is_quiet = true;
            for from in 0..self.cores.len() {
                while let Some(record) = self.cores[from].persist(&mut buffer) {
                    self.disks[from]
                        .pending
                        .push_back(buffer[..record.len].into());
                }
                while !self.disks[from].is_stalled && !self.disks[from].pending.is_empty() {
                    self.sync_one(from);
                    is_quiet = false;
                }
                while let Some((to, len)) = self.cores[from]
                    .transmit(self.now_ns, &mut buffer)
                    .or_else(|| {
                        let fetch = self.cores[from].fetch()?;
                        self.answer_fetch(from, fetch, &mut buffer)
                            .map(|sent| (sent.to.0 as usize, sent.len))
                    })
                {
                    self.send(Message {
                        from,
                        to,
                        bytes: buffer[..len].into(),
                    });
                    is_quiet = false;
                }
                let status = self.status(from);
                is_quiet &= self.disks[from].is_stalled
                    || status.durable == status.last.index
                    || self.cores[from].node().failure().is_some();
            }
            if is_quiet {
                return;
            }
        }
    }

    /// Lets time pass. Only the timer of `node` runs.
    pub(crate) fn tick(&mut self, node: usize, elapsed_ns: u64) {
        self.settle();
        self.now_ns += elapsed_ns;
        self.cores[node].timeout(self.now_ns);
        self.settle();
    }

    pub(crate) fn beat(&mut self, node: usize) {
        (0..3).for_each(|_| self.tick(node, HEARTBEAT_NS));
    }

    pub(crate) fn time_out(&mut self, node: usize) {
        self.tick(node, 2 * ELECTION_NS);
    }

    /// Times the node out until it leads a new term.
    #[track_caller]
    pub(crate) fn elect(&mut self, node: usize) {
        let before = self.status(node).term;
        let has_won = (0..5).any(|_| {
            self.time_out(node);
            self.status(node).role == Role::Leader && self.status(node).term > before
        });
        assert!(has_won, "{:?}", self.status(node));
    }

    /// Starts the node again with an empty disk, as a founder or as one that waits to be added.
    pub(crate) fn empty(&mut self, node: usize, joins: bool) {
        if joins {
            self.configs[node].node.founders = Membership::default();
        }
        self.put_back(node, Disk::default());
    }

    /// Starts the node again from another disk.
    pub(crate) fn put_back(&mut self, node: usize, disk: Disk) {
        self.disks[node] = disk;
        self.restart(node);
    }

    /// Times each node out, several times over, and returns those that then lead.
    pub(crate) fn try_to_elect(&mut self, nodes: &[usize]) -> Vec<usize> {
        let leads = |this: &Self, node: usize| this.status(node).role == Role::Leader;
        for &node in nodes.repeat(3).iter() {
            if !nodes.iter().any(|&node| leads(self, node)) {
                self.time_out(node);
            }
        }
        nodes
            .iter()
            .copied()
            .filter(|&node| leads(self, node))
            .collect()
    }

    /// The node loses all but its disk, and starts again.
    pub(crate) fn restart(&mut self, node: usize) {
        self.configs[node].node.seed += 1 << 32;
        let (mut core, disk) = (
            C::start(&self.configs[node], self.now_ns),
            &mut self.disks[node],
        );
        (disk.is_stalled, disk.pending) = (false, VecDeque::new());
        if let Some(bytes) = &disk.snapshot {
            core.restore(&Snapshot::decode(bytes).unwrap());
        }
        disk.records
            .iter()
            .for_each(|bytes| core.recover(&Record::decode(bytes).unwrap()));
        self.cores[node] = core;
    }

    pub(crate) fn take_snapshot(&mut self, node: usize) -> Position {
        let mut bytes = vec![0; 1 << 16];
        let len = self.cores[node].snapshot(&mut bytes);
        bytes.truncate(len);
        Snapshot::decode(self.disks[node].snapshot.insert(bytes))
            .unwrap()
            .position()
    }

    /// Takes a snapshot, and deletes the records that it covers.
    pub(crate) fn compact(&mut self, node: usize) {
        let (covered, records) = (
            self.take_snapshot(node).index,
            &mut self.disks[node].records,
        );
        while records.len() > 1 && Record::decode(&records[0]).unwrap().summary().last <= covered {
            records.remove(0);
        }
    }
}

impl Cluster<Tape> {
    /// Proposes each letter as an entry.
    pub(crate) fn propose(&mut self, node: usize, letters: &str) {
        for letter in letters.bytes() {
            self.cores[node].raft.propose(&[letter]).unwrap();
        }
        self.settle();
    }

    pub(crate) fn read(&mut self, node: usize) -> ReadId {
        let id = self.cores[node].raft.read(self.now_ns).unwrap();
        self.settle();
        id
    }

    /// Repeats `command` for a while, until its verdict is no longer `Pending`.
    pub(crate) fn pursue(&mut self, node: usize, command: Command<'_>) -> Verdict {
        for _ in 0..6 {
            let verdict = command.pursue(&mut self.cores[node].raft, self.now_ns);
            self.beat(node);
            if verdict != Verdict::Pending {
                return verdict;
            }
        }
        Verdict::Pending
    }

    pub(crate) fn texts(&self) -> Vec<&str> {
        self.cores.iter().map(|core| &*core.text).collect()
    }
}
