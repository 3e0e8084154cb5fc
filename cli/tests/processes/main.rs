//! The `txkit` command as real processes.

mod cicada;
mod dstm;
mod harness;
mod operations;
mod raft;
mod ramp;
mod released;
mod segment;
mod serving;
