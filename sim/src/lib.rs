//! Deterministic simulator and history checkers for the txkit protocols.

mod coverage;
pub mod fabric;
pub mod network;
pub mod raft;
pub mod ramp;
pub mod read_atomic;
pub mod serializable;

pub use coverage::Coverage;
