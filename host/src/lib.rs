#![doc = include_str!("../README.md")]

pub mod cicada;
mod clock;
mod directory;
mod disk;
pub mod dstm;
mod error;
mod memory;
pub mod net;
pub mod raft;
pub mod ramp;

pub(crate) use clock::nanoseconds;
pub use clock::{SystemClock, random_seed};
pub use directory::DirectoryError;
pub use error::{Failure, PeerError, SetupError};
pub use memory::{Memory, OutOfMemory};
pub use txkit_base::{Counters, Metric, MetricKind};

/// Compiles the manual's samples.
#[cfg(doctest)]
#[doc = include_str!("../manual/host.md")]
#[doc = include_str!("../manual/monitoring.md")]
#[doc = include_str!("../manual/rust.md")]
mod manual {}
