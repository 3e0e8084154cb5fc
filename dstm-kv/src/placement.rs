//! Which server holds an item.

use txkit_base::{checksum, mix};

/// A server, by a name that all clients give it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(transparent)]
pub struct ServerId(u64);

impl ServerId {
    /// The server with this name, such as its address.
    pub fn new(name: &[u8]) -> Self {
        Self(checksum(name))
    }

    /// It as a number: the XXH3-64 of the name.
    pub fn to_bits(self) -> u64 {
        self.0
    }
}

/// The position in `servers` of the one that holds `item`; 0 if there is none.
///
/// This is rendezvous hashing: the order of the list does not matter, and one more server takes only
/// its own share of the items.
#[inline]
pub fn place(item: &[u8], servers: &[ServerId]) -> usize {
    let item = checksum(item);
    (0..servers.len())
        .max_by_key(|&at| mix(item ^ servers[at].0))
        .unwrap_or(0)
}
