//! The `txkit` command as real processes.

mod harness;
mod raft;
mod ramp;
