//! A partition's way out: to its clients, and to the other partitions.

use ramp_core::{BufferTooSmall, Destination, PeerId, Transmit};

use super::{NOT_LEADER, Topology};
use crate::net::{ConnectionId, Dialler, Event, LinkError, Network};

pub(super) struct Peers {
    /// By position. They connect only when a write has to be finished without its client.
    diallers: Vec<Dialler>,
    first_tag: usize,
    /// Receives the messages that have nowhere to go.
    discard: Vec<u8>,
}

impl Peers {
    /// The dialler for each position has the tag that far past `first_tag`.
    pub(super) fn new(topology: &Topology, first_tag: usize) -> Self {
        let groups = topology.partitions().iter().zip(first_tag..);
        Self {
            diallers: groups
                .map(|(replicas, tag)| Dialler::any_of(replicas, tag))
                .collect(),
            first_tag,
            discard: Vec::new(),
        }
    }

    /// Takes an event, other than `Readable`, of the dialler with `tag`.
    pub(super) fn handle_event(&mut self, now_ns: u64, tag: usize, event: Event) {
        self.diallers[tag - self.first_tag].handle_event(now_ns, event);
    }

    /// Looks at a message that came to the dialler with `tag`. After an error, close its connection.
    pub(super) fn note_answer(&mut self, tag: usize, message: &[u8]) -> Result<(), LinkError> {
        note_answer(&mut self.diallers[tag - self.first_tag], message)
    }

    /// Sends the message that `poll` gives. What cannot be sent is dropped, and the protocol asks again.
    #[inline]
    pub(super) fn send(
        &mut self,
        network: &mut Network,
        destination: Destination,
        mut poll: impl FnMut(&mut [u8]) -> Result<Option<Transmit<Destination>>, BufferTooSmall>,
    ) {
        let connection = match destination {
            Destination::Peer(PeerId(bits)) => ConnectionId::from_bits(bits),
            Destination::Partition(position) => self.diallers[usize::from(position)].ask(network),
        };
        let mut encode = |buffer: &mut [u8]| Ok(poll(buffer)?.map(|sent| sent.len));
        if !network.send_with(connection, &mut encode)
            && let Err(short) = encode(&mut self.discard)
        {
            self.discard.resize(short.needed, 0);
        }
    }
}

/// Tells a partition's answer from a replica's word that it does not lead.
#[inline]
pub(super) fn note_answer(dialler: &mut Dialler, message: &[u8]) -> Result<(), LinkError> {
    if message == NOT_LEADER {
        return Err(LinkError::NotLeader);
    }
    dialler.note_answered();
    Ok(())
}
