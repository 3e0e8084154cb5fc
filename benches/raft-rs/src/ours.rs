//! raft-batch, with its default settings.

use std::hint::black_box;
use std::mem::MaybeUninit;

use raft_batch::{EntryKind, Event, Membership, Node, NodeConfig, NodeId};
use txkit_base::split_memory;

use crate::{Cluster, ENTRY};

/// No timer fires after the election.
const NOW_NS: u64 = 1_000_000_000;

pub(crate) struct Nodes<'m> {
    nodes: Vec<(Node<'m>, u64)>,
    buffer: Vec<u8>,
}

impl<'m> Nodes<'m> {
    pub(crate) fn new(count: u64, mut pool: &'m mut [MaybeUninit<u8>]) -> Self {
        let mut founders = Membership::default();
        (0..count).for_each(|id| founders.insert(NodeId(id), b"", true).unwrap());
        let node = |id| {
            let config = NodeConfig::new(NodeId(id), founders.clone(), 1);
            (
                Node::new(
                    &config,
                    split_memory(&mut pool, config.layout().unwrap()).unwrap(),
                    0,
                )
                .unwrap(),
                0,
            )
        };
        let mut this = Self {
            nodes: (0..count).map(node).collect(),
            buffer: vec![0; 2 << 20],
        };
        this.nodes[0].0.handle_timeout(NOW_NS);
        (0..10).for_each(|_| this.turn());
        this
    }

    fn turn(&mut self) {
        for at in 0..self.nodes.len() {
            let (node, applied) = &mut self.nodes[at];
            while let Some(event) = node.poll_event() {
                if let Event::Apply(entry) = event
                    && entry.kind == EntryKind::Command
                {
                    *applied += black_box(entry.data).len() as u64;
                }
            }
            while let Some(record) = node.poll_persist(&mut self.buffer).unwrap() {
                black_box(&self.buffer[..record.len]);
                node.handle_persisted(NOW_NS, record.sequence);
            }
            while let Some(sent) = self.nodes[at]
                .0
                .poll_transmit(NOW_NS, &mut self.buffer)
                .unwrap()
            {
                self.nodes[sent.to.0 as usize]
                    .0
                    .handle_message(NOW_NS, black_box(&self.buffer[..sent.len]))
                    .unwrap();
            }
        }
    }
}

impl Cluster for Nodes<'_> {
    fn commit(&mut self, batch: u64) {
        let goal = self.nodes[0].1 + batch * ENTRY.len() as u64;
        for _ in 0..batch {
            self.nodes[0].0.propose(black_box(&ENTRY)).unwrap();
        }
        while self.nodes[0].1 < goal {
            self.turn();
        }
    }

    fn applied_bytes(&self) -> Vec<u64> {
        self.nodes.iter().map(|node| node.1).collect()
    }
}
