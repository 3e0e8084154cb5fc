//! Raft's messages between nodes, clients and administrators, and the records and snapshots that a
//! node restarts from.

use raft_batch::admin::{Command, Report};
use raft_batch::{
    Bulk, Chunk, Client, ClientConfig, Destination, Fetch, Index, Listing, Membership,
    MessageError, NodeFailure, NodeId, Operation, PeerId, Record, Replica, ReplicaConfig, Snapshot,
    Transmit, Wanted, backup, split_memory,
};

use crate::files::reseal;
use crate::group::{self, Group, Message, drain};
use crate::script::Script;
use crate::{Pool, with_pool};

pub const GOLDEN: &str = concat!(
    include_str!("../../../raft-batch/tests/scenarios/version_1.txt"),
    include_str!("../../../raft-batch/tests/scenarios/version_2.txt"),
);
/// The last is no founder.
const REPLICAS: usize = 4;
const CLIENT: usize = REPLICAS;
const ADMINISTRATOR: usize = CLIENT + 1;
const CHUNK_BYTES: usize = 64;

pub fn config(id: usize, founders: usize) -> ReplicaConfig {
    let mut members = Membership::default();
    for founder in (0..founders as u8).filter(|_| id < founders) {
        members
            .insert(NodeId(founder.into()), &[founder], true)
            .unwrap();
    }
    let mut config = ReplicaConfig::new(NodeId(id as u64), members, 7);
    let (limits, node) = (&mut config.limits, &mut config.node);
    (limits.max_operations, limits.max_request_bytes) = (8, 2000);
    (limits.max_key_bytes, limits.max_value_bytes) = (16, 1000);
    (node.max_entry_bytes, node.max_batch_bytes) = (2000, 4000);
    (node.window_bytes, node.window_entries, node.max_in_flight) = (8000, 8, 2);
    (config.arena_bytes, config.max_keys) = (2048, 4);
    (config.max_sessions, config.session_bytes) = (2, 4000);
    (config.max_staged_writes, config.max_waiting) = (16, 8);
    config
}

pub fn start<'m>(config: &ReplicaConfig, pool: &mut Pool<'m>, now_ns: u64) -> Replica<'m> {
    let memory = split_memory(pool, config.layout().unwrap()).unwrap();
    Replica::new(config, memory, now_ns).unwrap()
}

fn operation(script: &mut Script<'_>) -> Operation<'static> {
    let key = script.pick(&["a", "ab", "b", "c", ""]).as_bytes();
    let value = script.pick(&[&b"1"[..], b"text", b"9223372036854775807", &[7; 700]]);
    match script.below(7) {
        0 => Operation::Get(key),
        1 | 2 => Operation::Put(key, value),
        3 => Operation::Delete(key),
        4 => Operation::Add(key, 1),
        5 => Operation::Check(key, Some(value)),
        _ => Operation::CheckStart(key, value),
    }
}

/// A replica and its disk.
struct Server<'m> {
    core: Replica<'m>,
    records: Vec<Vec<u8>>,
    snapshot: Option<Vec<u8>>,
    incoming: Vec<u8>,
}

impl<'m> Server<'m> {
    fn restart(&mut self, pool: &mut Pool<'m>, now_ns: u64) -> Option<()> {
        self.core = start(self.core.config(), pool, now_ns);
        if let Some(bytes) = &self.snapshot {
            self.core.restore(&Snapshot::decode(bytes).ok()?).ok()?;
        }
        let mut records = self.records.iter();
        records.try_for_each(|bytes| self.core.recover(&Record::decode(bytes).ok()?).ok())
    }

    fn compact(&mut self, buffer: &mut [u8]) {
        if let Some((position, len)) = self.core.encode_snapshot(buffer).unwrap() {
            self.snapshot = Some(buffer[..len].into());
            let is_covered = |bytes: &&Vec<u8>| {
                Record::decode(bytes).is_ok_and(|record| record.summary().last <= position.index)
            };
            let covered = self.records.iter().take_while(is_covered).count();
            self.records
                .drain(..covered.min(self.records.len().saturating_sub(1)));
        }
    }

    fn fetch(&mut self, now_ns: u64, buffer: &mut [u8]) -> Option<Transmit<NodeId>> {
        let (Fetch { to, wanted, .. }, mut valid_through) =
            (self.core.poll_fetch()?, Index(u64::MAX));
        for bytes in self.records.iter().rev() {
            let record = Record::decode(bytes).ok()?;
            let previous = record.summary().previous;
            if matches!(wanted, Wanted::Entry(index) if previous < index) {
                return self
                    .core
                    .transmit_record(now_ns, to, &record, valid_through, buffer)
                    .unwrap();
            }
            valid_through = valid_through.min(previous);
        }
        let bytes = self.snapshot.as_ref()?;
        let snapshot = Snapshot::decode(bytes).ok()?.position();
        let offset = match wanted {
            Wanted::Chunk(position, offset)
                if position == snapshot && offset < bytes.len() as u64 =>
            {
                offset
            }
            _ => 0,
        };
        let rest = &bytes[offset as usize..];
        let (data, is_last) = (
            &rest[..rest.len().min(CHUNK_BYTES)],
            rest.len() <= CHUNK_BYTES,
        );
        let chunk = Chunk {
            snapshot,
            offset,
            data,
            is_last,
        };
        self.core.transmit_chunk(now_ns, to, chunk, buffer).unwrap()
    }

    fn receive(&mut self, chunk: Chunk<'_>) {
        self.incoming.truncate(chunk.offset as usize);
        self.incoming.extend(chunk.data);
        reseal(&mut self.incoming);
        let snapshot = Snapshot::decode(&self.incoming).ok();
        if let Some(snapshot) =
            snapshot.filter(|whole| chunk.is_last && whole.position() == chunk.snapshot)
        {
            self.snapshot = Some(self.incoming.clone());
            if self.core.restore(&snapshot).is_err() {
                self.core.stop(NodeFailure::Storage);
            }
        }
    }
}

struct Cluster<'m> {
    pool: Pool<'m>,
    now_ns: u64,
    servers: Vec<Server<'m>>,
    client: Client<'m>,
    /// The administrator's next message.
    command: Option<(usize, Vec<u8>)>,
    buffer: Vec<u8>,
}

impl<'m> Cluster<'m> {
    fn new(mut pool: Pool<'m>, shape: u8) -> Self {
        let server = |id| {
            let mut config = config(id, 3 - usize::from(shape % 3));
            config.node.lease_ns = u64::from(shape >> 7) * config.node.heartbeat_ns;
            let core = start(&config, &mut pool, 0);
            Server {
                core,
                records: Vec::new(),
                snapshot: None,
                incoming: Vec::new(),
            }
        };
        let mut servers: Vec<_> = (0..REPLICAS).map(server).collect();
        // The first node stands for election at once.
        let now_ns = 2 * servers[0].core.config().node.election_ns;
        servers[0].core.handle_timeout(now_ns);
        let mut config = ClientConfig::new(1);
        (config.max_txns, config.arena_bytes) = (3, 1 << 13);
        let memory = split_memory(&mut pool, config.layout().unwrap()).unwrap();
        let client = Client::new(&config, [[0], [1]], memory, now_ns).unwrap();
        Self {
            pool,
            now_ns,
            servers,
            client,
            command: None,
            buffer: vec![0; 1 << 14],
        }
    }

    fn poll_client(&mut self) -> Option<(usize, Vec<u8>)> {
        while let Some(ended) = self.client.poll_event() {
            self.client
                .results(ended.txn)
                .flatten()
                .flatten()
                .for_each(drop);
            self.client
                .page(ended.txn)
                .iter()
                .flat_map(|page| page.keys())
                .for_each(drop);
            assert!(self.client.release(ended.txn));
        }
        let sent = self
            .client
            .poll_transmit(self.now_ns, &mut self.buffer)
            .unwrap()?;
        let address = self
            .client
            .address(sent.to)
            .expect("it names a node that it knows");
        Some((
            address.first().map_or(0, |&id| id.into()),
            self.buffer[..sent.len].into(),
        ))
    }
}

impl Group for Cluster<'_> {
    const NODES: usize = ADMINISTRATOR + 1;

    fn act(&mut self, script: &mut Script<'_>) {
        let (now_ns, node) = (self.now_ns, script.below(REPLICAS));
        let server = &mut self.servers[node];
        match script.below(12) {
            0..5 => {
                let bulk = script.pick(&[Bulk::Separate, Bulk::AllOrNothing]);
                let operations: Vec<_> = (0..=script.below(4)).map(|_| operation(script)).collect();
                let transactions = operations.chunks(2).map(|some| some.iter().copied());
                let _ = self.client.submit_bulk(now_ns, bulk, transactions);
            }
            5 => {
                _ = self
                    .client
                    .submit_listing(now_ns, Listing::new(script.pick(&[&b""[..], b"a"])))
            }
            6 | 7 => {
                let other = [script.below(REPLICAS) as u8];
                let id = NodeId(other[0].into());
                let command = script.pick(&[
                    Command::Status,
                    Command::AddVoter(id, &other),
                    Command::AddLearner(id, &other),
                    Command::Remove(id),
                    Command::Transfer(id),
                    Command::ForceRemove(id),
                    Command::ForceTransfer(id),
                ]);
                let len = command.encode(&mut self.buffer).unwrap();
                self.command = Some((node, self.buffer[..len].into()));
            }
            8 | 9 => server.compact(&mut self.buffer),
            how => {
                let stored = server.snapshot.iter_mut().chain(&mut server.records);
                if let Some(bytes) = stored.rev().nth(script.below(4)).filter(|_| how == 11) {
                    script.damage(bytes);
                    reseal(bytes);
                }
                if server.restart(&mut self.pool, now_ns).is_none() {
                    assert!(script.damages > 0, "it refuses what it stored");
                    server.core.stop(NodeFailure::Storage);
                }
            }
        }
    }

    fn tick(&mut self, elapsed_ns: u64) {
        self.now_ns += elapsed_ns;
        self.servers
            .iter_mut()
            .for_each(|server| server.core.handle_timeout(self.now_ns));
        self.client.handle_timeout(self.now_ns);
    }

    fn poll(&mut self, node: usize) -> Option<(usize, Vec<u8>)> {
        let (now_ns, buffer, server) = match node {
            CLIENT => return self.poll_client(),
            ADMINISTRATOR => return self.command.take(),
            _ => (self.now_ns, &mut self.buffer, &mut self.servers[node]),
        };
        drain(|| {
            let record = server.core.poll_persist(buffer).unwrap().inspect(|record| {
                server.records.push(buffer[..record.len].into());
                server.core.handle_persisted(now_ns, record.sequence);
            });
            record.is_some()
        });
        let (to, len) = match server.core.poll_transmit(now_ns, buffer).unwrap() {
            Some(sent) => {
                let (Destination::Peer(PeerId(to)) | Destination::Node(NodeId(to))) = sent.to;
                (to, sent.len)
            }
            None => server
                .fetch(now_ns, buffer)
                .map(|sent| (sent.to.0, sent.len))?,
        };
        Some((to as usize, buffer[..len].into()))
    }

    fn deliver(
        &mut self,
        &Message {
            from,
            to,
            ref bytes,
        }: &Message,
    ) -> Result<(), MessageError> {
        // A driver looks at any message for these, before the replica does.
        let _ = (backup::Request::decode(bytes), backup::Reply::decode(bytes));
        match to {
            ADMINISTRATOR => drop(Report::decode(bytes)?),
            CLIENT => {
                let known = (0..).map_while(|node| self.client.address(node));
                let node = known.take_while(|&address| address != [from as u8]).count();
                self.client.handle_message(self.now_ns, node, bytes)?;
            }
            _ => {
                let server = &mut self.servers[to];
                let received =
                    server
                        .core
                        .handle_message(self.now_ns, PeerId(from as u64), bytes)?;
                if let Some(chunk) = received.and_then(|received| received.chunk) {
                    server.receive(chunk);
                }
            }
        }
        Ok(())
    }
}

pub fn run(input: &[u8]) {
    group::check(|skipped| {
        let mut script = Script::new(input);
        with_pool(|pool| group::play(Cluster::new(pool, script.byte()), script, skipped))
    });
}

pub fn seeds() -> Vec<Vec<u8>> {
    group::seeds::<Cluster<'_>>(GOLDEN)
}
