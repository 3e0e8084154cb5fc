//! Ready drivers for the txkit protocols: the sockets, shared memory, clock and event loop that
//! the cores leave to their caller.
//!
//! [`net`] moves messages for any protocol. Traffic is authenticated when a key is set, and
//! never encrypted.

#![forbid(unsafe_code)]

mod clock;
pub mod net;

pub use clock::{SystemClock, nanoseconds, random_seed};
