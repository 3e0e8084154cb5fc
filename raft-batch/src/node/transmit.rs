//! Finding and encoding the next message, from the node's state.

use txkit_base::{BufferTooSmall, Transmit, Writer};

use super::message::{CampaignKind, Dialect, Header, Signal};
use super::peer::{Peer, Version};
use super::{Node, Role};
use crate::ids::{ClusterId, NodeId, Term};

/// An answer that no state of this node stands for.
#[derive(Clone, Copy, Debug)]
pub(super) enum Reply {
    Signal {
        to: NodeId,
        term: Term,
        signal: Signal,
        reads_stamps: bool,
    },
    /// Only says that this node knows version 2.
    Offer { to: NodeId },
}

/// The next message. A number is a peer's place.
#[derive(Clone, Copy)]
enum Due {
    Reply,
    Ack,
    /// Another signal to the leader.
    Request,
    Append(usize),
    Heartbeat(usize),
    ReadIndex(usize),
    TakeOver(usize),
    Campaign(usize),
    Inquiry(usize),
}

impl Node<'_> {
    /// Answers the sender of `request`, in a version that it reads.
    pub(super) fn reply(&mut self, request: &Header, term: Term, signal: Signal) {
        let _ = self.replies.push_back(Reply::Signal {
            to: request.from,
            term,
            signal,
            reads_stamps: request.dialect != Dialect::Plain,
        });
    }

    pub(super) fn offer_version(&mut self, to: NodeId) {
        let _ = self.replies.push_back(Reply::Offer { to });
    }

    #[inline]
    fn next_due(&mut self) -> Option<(NodeId, Due)> {
        // A vote, a term or an incarnation that a crash could take back must not be told.
        if self.failure.is_some() || !self.writes.has_hard_state() {
            return None;
        }
        if let Some(&(Reply::Signal { to, .. } | Reply::Offer { to })) = self.replies.front() {
            return Some((to, Due::Reply));
        }
        match (self.role, self.leader) {
            (Role::Leader, _) => self.due_from_leader(),
            (Role::Follower, Some(leader)) if self.is_ack_due() => Some((leader, Due::Ack)),
            (Role::Follower, Some(leader)) => {
                self.request_for_leader().map(|_| (leader, Due::Request))
            }
            (role, _) => self.due_with_no_leader(role),
        }
    }

    #[inline]
    fn due_from_leader(&self) -> Option<(NodeId, Due)> {
        self.peers.iter().enumerate().find_map(|(place, peer)| {
            let due = if self.is_append_due(peer) {
                Due::Append(place)
            } else if peer.is_signal_due {
                Due::Heartbeat(place)
            } else if self.is_read_index_due(peer) {
                Due::ReadIndex(place)
            } else if self.is_take_over_due(peer) {
                Due::TakeOver(place)
            } else {
                return None;
            };
            Some((peer.id, due))
        })
    }

    fn due_with_no_leader(&self, role: Role) -> Option<(NodeId, Due)> {
        let place = self.peers.iter().position(|peer| peer.is_signal_due)?;
        let due = match role {
            Role::Follower => Due::Inquiry(place),
            _ => Due::Campaign(place),
        };
        Some((self.peers[place].id, due))
    }

    /// Where the next message goes, so that the caller can pick that connection's buffer.
    #[inline]
    pub fn next_destination(&mut self) -> Option<NodeId> {
        self.next_due().map(|(to, _)| to)
    }

    #[inline]
    pub(super) fn header(&self, to: NodeId, dialect: Dialect) -> Header {
        Header {
            from: self.config.id,
            to,
            cluster: self.configurations.latest.cluster,
            is_certain: self.is_cluster_certain(),
            term: self.term,
            dialect,
        }
    }

    #[inline]
    fn dialect(&self, reads_stamps: bool) -> Dialect {
        if reads_stamps {
            Dialect::Stamped(self.stamp())
        } else if self.configurations.latest.cluster == ClusterId::NONE {
            // It has no id to tell, so the offer costs nothing.
            Dialect::Offer
        } else {
            Dialect::Plain
        }
    }

    /// A cluster has seats only once all its members read version 2.
    fn header_for(&self, peer: &Peer) -> Header {
        let reads_stamps = peer.version == Version::Two || self.configurations.latest.has_seats();
        self.header(peer.id, self.dialect(reads_stamps))
    }

    #[inline]
    fn header_for_leader(&self, leader: NodeId) -> Header {
        let reads_stamps = self.following.has_seen_stamp || self.configurations.latest.has_seats();
        self.header(leader, self.dialect(reads_stamps))
    }

    /// Encodes the next message into `buffer`.
    #[inline]
    pub fn poll_transmit(
        &mut self,
        now_ns: u64,
        buffer: &mut [u8],
    ) -> Result<Option<Transmit<NodeId>>, BufferTooSmall> {
        self.clock.observe(now_ns);
        let Some((to, due)) = self.next_due() else {
            return Ok(None);
        };
        let mut out = Writer::new(buffer);
        let len = match due {
            Due::Append(place) => self.transmit_append(place, out)?,
            Due::Ack => {
                let ack = self.ack();
                self.header_for_leader(to).encode_ack(ack, &mut out);
                let len = out.finish()?;
                self.note_ack_sent(ack);
                len
            }
            _ => {
                let (header, signal) = self.signal(to, due);
                header.encode_signal(signal, &mut out);
                let len = out.finish()?;
                self.note_signal_sent(due);
                len
            }
        };
        Ok(Some(Transmit::new(to, len)))
    }

    fn signal(&mut self, to: NodeId, due: Due) -> (Header, Signal) {
        match due {
            Due::Reply => self.reply_signal(*self.replies.front().expect("it is due")),
            Due::Request => {
                let signal = self.request_for_leader().expect("it is due");
                (self.header_for_leader(to), signal)
            }
            Due::Heartbeat(place) => {
                let peer = &self.peers[place];
                (
                    self.header_for(peer),
                    Signal::Heartbeat(self.heartbeat_for(peer)),
                )
            }
            Due::ReadIndex(place) => {
                let peer = &self.peers[place];
                let id = peer.tracker.read.expect("it is due").id;
                let index = self.commit;
                (self.header_for(peer), Signal::ReadIndex { id, index })
            }
            Due::TakeOver(place) => (self.header_for(&self.peers[place]), Signal::TakeOver),
            Due::Campaign(place) => {
                let mut header = self.header_for(&self.peers[place]);
                if self.election.kind == CampaignKind::PreVote {
                    header.term = Term(self.term.0 + 1);
                }
                (header, Signal::Campaign(self.campaign_for(place)))
            }
            Due::Inquiry(place) => {
                let header = self.header_for(&self.peers[place]);
                if header.stamp().is_none() {
                    return self.reply_signal(Reply::Offer { to });
                }
                let last = self.window.last();
                (header, Signal::Inquiry { last })
            }
            Due::Ack | Due::Append(_) => unreachable!("they have paths of their own"),
        }
    }

    fn reply_signal(&self, reply: Reply) -> (Header, Signal) {
        match reply {
            Reply::Signal {
                to,
                term,
                signal,
                reads_stamps,
            } => {
                let header = self.header(to, self.dialect(reads_stamps));
                (Header { term, ..header }, signal)
            }
            // Term 0 changes nothing at a node of either version.
            Reply::Offer { to } => {
                let header = self.header(to, Dialect::Offer);
                let term = Term(0);
                (Header { term, ..header }, Signal::Outdated)
            }
        }
    }

    fn note_signal_sent(&mut self, due: Due) {
        match due {
            Due::Reply => drop(self.replies.pop_front()),
            Due::Request => self.note_request_sent(),
            Due::Heartbeat(place) => {
                self.peers[place].is_signal_due = false;
                self.leading.is_round_open = false;
            }
            Due::ReadIndex(place) => self.peers[place].tracker.read = None,
            Due::TakeOver(_) => self.note_take_over_sent(),
            Due::Campaign(place) | Due::Inquiry(place) => self.peers[place].is_signal_due = false,
            Due::Ack | Due::Append(_) => unreachable!("they have paths of their own"),
        }
    }
}
