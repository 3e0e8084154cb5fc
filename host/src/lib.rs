//! Ready drivers for the txkit protocols: the sockets, shared memory, clock and event loop that
//! the cores leave to their caller.
//!
//! - [`ramp`] serves RAMP partitions and runs transactions against them.
//! - [`raft`] serves a replicated, durable store, and runs transactions against it.
//! - [`cicada`] runs transactions on many threads, in memory or with a directory.
//! - [`dstm`] runs transactions on memcached and Redis.
//! - [`net`] moves messages for any protocol, and is what a new driver is built on.
//!
//! Traffic is authenticated when a key is set, and never encrypted.

pub mod cicada;
mod clock;
mod directory;
pub mod dstm;
mod error;
mod memory;
pub mod net;
pub mod raft;
pub mod ramp;

pub use clock::{SystemClock, nanoseconds, random_seed};
pub use directory::DirectoryError;
pub use error::{Failure, PeerError, SetupError};
pub use memory::{Memory, OutOfMemory};
pub use txkit_base::{Counters, Metric, MetricKind};
