//! Deterministic simulator and history checkers for the txkit protocols.

pub mod fabric;
pub mod network;
pub mod ramp;
pub mod read_atomic;
