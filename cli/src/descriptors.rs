//! The limit on open files, which must suit a server's connections.

use rustix::process::{Resource, getrlimit, setrlimit};

use crate::error::Error;

/// Kept from accepted connections, for the server's files and the connections that it dials.
const RESERVED: u64 = 128;
const PER_CONNECTION: u64 = 2;
/// Enough for the other members of a Raft cluster, and a client.
pub(crate) const MIN_CONNECTIONS: u32 = raft_batch::MAX_MEMBERS as u32;

/// Raises the limit on open files to suit `wanted` connections, and returns how many it does suit.
/// A server that could not open its next file would have to stop.
pub(crate) fn fit_connections(wanted: u32) -> Result<usize, Error> {
    let need = |connections: u32| RESERVED + PER_CONNECTION * u64::from(connections);
    let (mut limit, needed) = (getrlimit(Resource::Nofile), need(wanted));
    let allowed = limit.maximum.map_or(needed, |maximum| maximum.min(needed));
    let least = need(wanted.min(MIN_CONNECTIONS));
    if allowed < least {
        return Err(Error::failed(format!(
            "a server needs {least} open files, and may have {allowed}; raise `ulimit -n`"
        )));
    }
    limit.current = limit.current.map(|current| current.max(allowed));
    setrlimit(Resource::Nofile, limit)?;
    let connections = (allowed - RESERVED) / PER_CONNECTION;
    if allowed < needed {
        tracing::warn!(
            "taking at most {connections} connections; raise `ulimit -n` to {needed} for {wanted}"
        );
    }
    Ok(connections as usize)
}
