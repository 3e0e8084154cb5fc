//! Where a partition runs: in one node's memory, or on a Raft group.

use ramp_core::{Destination, MessageError, Partition, PartitionCounters, PeerId, Transmit};
use txkit_base::BufferTooSmall;

use super::replicas::Replicas;
use crate::fabric::SimTable;
use crate::network::Packet;
use crate::raft::Checked;
use crate::{Coverage, Scene};

pub(super) struct Single<'m> {
    pub(super) core: Partition<'m, SimTable>,
    pub(super) id: u16,
    /// How far its clock is ahead.
    pub(super) skew_ns: u64,
}

pub(super) enum Site<'m> {
    Memory(Box<Single<'m>>),
    Replicated(Box<Replicas<'m>>),
}

/// Polls with a buffer that starts too small and grows to exactly what is asked for.
pub(super) fn transmit<T>(
    mut poll: impl FnMut(&mut [u8]) -> Result<Option<Transmit<T>>, BufferTooSmall>,
) -> Option<(T, Vec<u8>)> {
    let mut small = [0; 64];
    match poll(&mut small) {
        Ok(sent) => sent.map(|sent| (sent.to, small[..sent.len].to_vec())),
        Err(error) => {
            let mut bytes = vec![0; error.needed];
            let sent = poll(&mut bytes)
                .ok()
                .flatten()
                .expect("the size asked for is enough");
            bytes.truncate(sent.len);
            Some((sent.to, bytes))
        }
    }
}

/// Sends what partition `from` has to say, and returns whether there was anything.
pub(super) fn send_all(
    scene: &mut Scene,
    from: u16,
    mut poll: impl FnMut(&mut [u8]) -> Result<Option<Transmit<Destination>>, BufferTooSmall>,
) -> bool {
    let mut has_sent = false;
    while let Some((to, bytes)) = transmit(&mut poll) {
        let to = match to {
            Destination::Peer(PeerId(peer)) => peer,
            Destination::Partition(other) => other.into(),
        };
        scene.send(from.into(), to, &bytes);
        has_sent = true;
    }
    has_sent
}

pub(super) fn refused(error: MessageError) -> String {
    format!("a node refused a sound message: {error}")
}

/// Counts the events of a partition's life.
pub(super) fn count_partition(coverage: &mut Coverage, counters: Option<PartitionCounters>) {
    let Some(counters) = counters else { return };
    for (event, times) in [
        ("commits by termination", counters.terminated_commits),
        ("aborts by termination", counters.terminated_aborts),
        ("prepares refused as full", counters.refused_full),
        ("versions collected", counters.collected),
        ("sessions evicted", counters.sessions_evicted),
    ] {
        coverage.count(event, times);
    }
}

impl Site<'_> {
    pub(super) fn deliver(&mut self, scene: &mut Scene, packet: &Packet) -> Checked {
        match self {
            Self::Memory(node) => {
                let (now_ns, from) = (scene.now_ns + node.skew_ns, PeerId(packet.from));
                let handled = node.core.handle_message(now_ns, from, &packet.bytes);
                handled.map_err(refused)
            }
            Self::Replicated(replicas) => replicas.deliver(scene, packet),
        }
    }

    /// Does what is due, and returns whether the partition has sent anything.
    pub(super) fn drive(&mut self, scene: &mut Scene) -> Checked<bool> {
        let node = match self {
            Self::Memory(node) => node,
            Self::Replicated(replicas) => return replicas.drive(scene),
        };
        let (now_ns, core) = (scene.now_ns + node.skew_ns, &mut node.core);
        if core.poll_timeout().is_some_and(|at_ns| at_ns <= now_ns) {
            core.handle_timeout(now_ns);
        }
        Ok(send_all(scene, node.id, |buffer| {
            core.poll_transmit(now_ns, buffer)
        }))
    }

    pub(super) fn next_ns(&self) -> Option<u64> {
        match self {
            Self::Memory(node) => Some(node.core.poll_timeout()?.saturating_sub(node.skew_ns)),
            Self::Replicated(replicas) => replicas.next_ns(),
        }
    }

    pub(super) fn is_idle(&self) -> bool {
        match self {
            Self::Memory(node) => node.core.poll_timeout().is_none(),
            Self::Replicated(replicas) => replicas.is_idle(),
        }
    }

    /// The counters of a node that serves.
    pub(super) fn counters(&self) -> Option<PartitionCounters> {
        match self {
            Self::Memory(node) => Some(node.core.counters()),
            Self::Replicated(replicas) => replicas.counters().next(),
        }
    }

    /// Checks that a partition whose keys have all been deleted holds nothing.
    pub(super) fn check_empty(&self) -> Checked {
        if let Some(held) = self
            .counters()
            .filter(|held| held.used_bytes + held.keys > 0)
        {
            return Err(format!("an empty partition holds memory: {held:?}"));
        }
        match self {
            Self::Replicated(replicas) => replicas.any_data().map_or(Ok(()), |name| {
                Err(format!("an empty partition stores {}", name.escape_ascii()))
            }),
            Self::Memory(_) => Ok(()),
        }
    }

    /// Counts the events of its life.
    pub(super) fn finish(&mut self, scene: &mut Scene) {
        match self {
            Self::Memory(_) => count_partition(&mut scene.coverage, self.counters()),
            Self::Replicated(replicas) => replicas.finish(scene),
        }
    }
}
