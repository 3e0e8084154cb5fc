//! raft-rs at its best: batched appends of up to 1 MiB, one proposal message for each batch, no
//! broadcast of the commit index, and no logging.

use std::hint::black_box;

use raft::prelude::{Config, Entry, Message, MessageType, RawNode};
use raft::storage::MemStorage;

use crate::{Cluster, ENTRY};

/// A short log stays in the processor's cache.
const COMPACT_EVERY: u64 = 1024;

struct Node {
    raw: RawNode<MemStorage>,
    applied_bytes: u64,
    compacted: u64,
}

pub(crate) struct Nodes {
    nodes: Vec<Node>,
    wire: Vec<Message>,
}

impl Node {
    fn apply(&mut self, entries: Vec<Entry>) {
        self.applied_bytes += entries
            .iter()
            .map(|entry| black_box(&entry.data[..]).len() as u64)
            .sum::<u64>();
    }

    fn turn(&mut self, wire: &mut Vec<Message>) {
        if !self.raw.has_ready() {
            return;
        }
        let mut ready = self.raw.ready();
        wire.extend(ready.take_messages());
        self.apply(ready.take_committed_entries());
        let mut store = self.raw.store().wl();
        store.append(ready.entries()).unwrap();
        ready
            .hs()
            .into_iter()
            .for_each(|state| store.set_hardstate(state.clone()));
        let applied = self.raw.raft.raft_log.applied;
        if applied > self.compacted + COMPACT_EVERY {
            store.compact(applied).unwrap();
            self.compacted = applied;
        }
        drop(store);
        wire.extend(ready.take_persisted_messages());
        let mut light = self.raw.advance(ready);
        wire.extend(light.take_messages());
        self.apply(light.take_committed_entries());
        self.raw.advance_apply();
    }
}

impl Nodes {
    pub(crate) fn new(count: u64) -> Self {
        let logger = slog::Logger::root(slog::Discard, slog::o!());
        let node = |id| {
            let config = Config {
                id,
                batch_append: true,
                skip_bcast_commit: true,
                max_size_per_msg: 1 << 20,
                ..Config::default()
            };
            let store = MemStorage::new_with_conf_state((1..=count, []));
            Node {
                raw: RawNode::new(&config, store, &logger).unwrap(),
                applied_bytes: 0,
                compacted: 0,
            }
        };
        let mut this = Self {
            nodes: (1..=count).map(node).collect(),
            wire: Vec::new(),
        };
        this.nodes[0].raw.campaign().unwrap();
        (0..10).for_each(|_| this.turn());
        this
    }

    fn turn(&mut self) {
        for at in 0..self.nodes.len() {
            self.nodes[at].turn(&mut self.wire);
            for message in self.wire.drain(..) {
                self.nodes[message.to as usize - 1]
                    .raw
                    .step(message)
                    .unwrap();
            }
        }
    }
}

impl Cluster for Nodes {
    fn commit(&mut self, batch: u64) {
        let goal = self.nodes[0].applied_bytes + batch * ENTRY.len() as u64;
        let entry = |_| Entry {
            data: black_box(&ENTRY).to_vec().into(),
            ..Entry::default()
        };
        let proposal = Message {
            msg_type: MessageType::MsgPropose,
            from: 1,
            entries: (0..batch).map(entry).collect(),
            ..Message::default()
        };
        self.nodes[0].raw.raft.step(proposal).unwrap();
        while self.nodes[0].applied_bytes < goal {
            self.turn();
        }
    }

    fn applied_bytes(&self) -> Vec<u64> {
        self.nodes.iter().map(|node| node.applied_bytes).collect()
    }
}
