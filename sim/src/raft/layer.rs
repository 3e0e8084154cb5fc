//! What a group needs of its nodes, be they replicas or bare nodes with a state machine.

use std::mem::MaybeUninit;

use raft_batch::admin::Command;
use raft_batch::files::Fetched;
use raft_batch::{
    BufferTooSmall, Chunk, Destination, Fetch, MessageError, Node, NodeId, PeerId, Persist,
    Position, Record, RecoverError, Replica, ReplicaConfig, Snapshot, Transmit,
};
use txkit_base::{mix, split_memory};

use super::Checked;
use crate::Coverage;

/// The administrator's number on the network. Nobody reads what is sent to it.
const ADMINISTRATOR: u64 = u64::MAX;

pub(crate) type Pool<'m> = &'m mut [MaybeUninit<u8>];
pub(crate) type Encoded<T> = Result<Option<T>, BufferTooSmall>;

/// Calls with no comment are those of [`Replica`].
pub(crate) trait Layer<'m>: Sized {
    fn start(config: &ReplicaConfig, pool: &mut Pool<'m>, now_ns: u64) -> Self;
    fn node(&self) -> &Node<'m>;
    fn restore(&mut self, snapshot: &Snapshot<'_>) -> Result<bool, RecoverError>;
    fn recover(&mut self, record: &Record<'_>) -> Result<(), RecoverError>;
    fn reincarnate(&mut self);
    fn commit_stored(&mut self);
    fn encode_snapshot(&self, buffer: &mut [u8]) -> Encoded<(Position, usize)>;
    /// Gives any piece of a snapshot that the message has.
    fn handle_message<'b>(
        &mut self,
        now_ns: u64,
        from: PeerId,
        bytes: &'b [u8],
    ) -> Result<Option<Chunk<'b>>, MessageError>;
    fn handle_command(&mut self, now_ns: u64, command: Command<'_>);
    fn handle_timeout(&mut self, now_ns: u64);
    fn handle_persisted(&mut self, now_ns: u64, sequence: u64);
    /// Applies entries too.
    fn poll_transmit(&mut self, now_ns: u64, buffer: &mut [u8]) -> Encoded<Transmit<Destination>>;
    fn poll_persist(&mut self, buffer: &mut [u8]) -> Encoded<Persist>;
    fn poll_fetch(&mut self) -> Option<Fetch>;
    fn transmit_fetched(
        &mut self,
        now_ns: u64,
        to: NodeId,
        fetched: Fetched<'_>,
        buffer: &mut [u8],
    ) -> Encoded<Transmit<NodeId>>;
    /// A hash that is the same on all nodes that have applied as much; or what the state machine
    /// has found wrong.
    fn digest(&self) -> Checked<u64>;
    /// Counts the rare events of this layer in the node's life.
    fn count(&self, coverage: &mut Coverage);
}

/// The calls that a node and a replica spell alike, on `self` or its field.
macro_rules! common_calls {
    ($($field:ident)?) => {
        fn recover(&mut self, record: &Record<'_>) -> Result<(), RecoverError> {
            self$(.$field)?.recover(record)
        }

        fn reincarnate(&mut self) {
            self$(.$field)?.reincarnate();
        }

        fn handle_timeout(&mut self, now_ns: u64) {
            self$(.$field)?.handle_timeout(now_ns);
        }

        fn handle_persisted(&mut self, now_ns: u64, sequence: u64) {
            self$(.$field)?.handle_persisted(now_ns, sequence);
        }

        fn poll_persist(&mut self, buffer: &mut [u8]) -> Encoded<Persist> {
            self$(.$field)?.poll_persist(buffer)
        }

        fn poll_fetch(&mut self) -> Option<Fetch> {
            self$(.$field)?.poll_fetch()
        }

        fn transmit_fetched(
            &mut self,
            now_ns: u64,
            to: NodeId,
            fetched: Fetched<'_>,
            buffer: &mut [u8],
        ) -> Encoded<Transmit<NodeId>> {
            match fetched {
                Fetched::Record(record, valid_through) => {
                    self$(.$field)?.transmit_record(now_ns, to, &record, valid_through, buffer)
                }
                Fetched::Chunk(chunk) => self$(.$field)?.transmit_chunk(now_ns, to, chunk, buffer),
            }
        }
    };
}
pub(super) use common_calls;

impl<'m> Layer<'m> for Replica<'m> {
    common_calls!();

    fn start(config: &ReplicaConfig, pool: &mut Pool<'m>, now_ns: u64) -> Self {
        let layout = config.layout().expect("the plan is valid");
        let memory = split_memory(pool, layout).expect("the pool is large enough");
        Self::new(config, memory, now_ns).expect("the plan is valid")
    }

    fn node(&self) -> &Node<'m> {
        self.node()
    }

    fn restore(&mut self, snapshot: &Snapshot<'_>) -> Result<bool, RecoverError> {
        self.restore(snapshot)
    }

    fn commit_stored(&mut self) {
        self.commit_stored();
    }

    fn encode_snapshot(&self, buffer: &mut [u8]) -> Encoded<(Position, usize)> {
        self.encode_snapshot(buffer)
    }

    fn handle_message<'b>(
        &mut self,
        now_ns: u64,
        from: PeerId,
        bytes: &'b [u8],
    ) -> Result<Option<Chunk<'b>>, MessageError> {
        let received = self.handle_message(now_ns, from, bytes)?;
        Ok(received.and_then(|received| received.chunk))
    }

    fn handle_command(&mut self, now_ns: u64, command: Command<'_>) {
        let mut bytes = [0; 32];
        let len = command.encode(&mut bytes).expect("the address is short");
        let taken = self.handle_message(now_ns, PeerId(ADMINISTRATOR), &bytes[..len]);
        assert!(matches!(taken, Ok(_) | Err(MessageError::Full)));
    }

    fn poll_transmit(&mut self, now_ns: u64, buffer: &mut [u8]) -> Encoded<Transmit<Destination>> {
        self.poll_transmit(now_ns, buffer)
    }

    fn digest(&self) -> Checked<u64> {
        let store = self.counters();
        Ok(mix(mix(mix(store.keys) ^ store.used_bytes) ^ store.sessions))
    }

    fn count(&self, coverage: &mut Coverage) {
        let store = self.counters();
        coverage.count("reads", store.reads);
        coverage.count("repeated requests", store.repeats);
        coverage.count("requests that waited", store.waits);
        coverage.count("sessions evicted", store.sessions_evicted);
    }
}
