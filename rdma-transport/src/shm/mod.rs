//! A fabric between processes of one user on one Linux machine.
//!
//! The two ends meet on an abstract Unix socket, over which the listener passes sealed memory: a
//! pair of mailboxes for this connection, and its table, read-only. Work is done by the poster's
//! own processor, so a one-sided read costs the table's owner nothing. The socket then only wakes
//! a sleeping peer and reports a dead one. Nothing is left in the file system.
//!
//! A table counts as alive while the process that bound it runs, so bind after any `fork`.

mod connect;
mod fabric;
mod memory;
mod sleep;

pub use connect::{Handshake, Listener};
pub use fabric::ShmFabric;
