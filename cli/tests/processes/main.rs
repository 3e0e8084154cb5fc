//! The `txkit` command as real processes.

mod cicada;
mod harness;
mod raft;
mod ramp;
