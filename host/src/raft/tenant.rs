//! Another protocol that shares a node's loop, address and store.

use raft_batch::Replica;

use super::ServerError;
use crate::net::{ConnectionId, Event, LinkError, Network, Origin};

/// A tenant's diallers have the tags from here, and the node's those below.
pub(crate) const FIRST_TENANT_TAG: usize = usize::MAX / 2;

/// The defaults are those of a node with no tenant.
pub(crate) trait Tenant {
    /// Whether a message is the tenant's, and not the node's.
    fn claims(&self, _message: &[u8]) -> bool {
        false
    }

    /// Takes a message that it has claimed. False if it had no room, which `advance` may make. An
    /// error closes the connection.
    fn handle_message(
        &mut self,
        _now_ns: u64,
        _from: (Origin, ConnectionId),
        _message: &[u8],
    ) -> Result<bool, LinkError> {
        Ok(true)
    }

    /// Takes an event, other than `Readable`, of one of its diallers.
    fn handle_event(&mut self, _now_ns: u64, _tag: usize, _event: Event) {}

    /// Does what is due, once the replica has applied all that it can. Returns whether the replica has
    /// been given more to do.
    fn advance(
        &mut self,
        _now_ns: u64,
        _replica: &mut Replica<'_>,
        _network: &mut Network,
    ) -> Result<bool, ServerError> {
        Ok(false)
    }

    /// When `advance` is next due.
    fn poll_timeout(&self) -> Option<u64> {
        None
    }
}

impl Tenant for () {}
