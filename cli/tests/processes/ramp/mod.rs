//! `txkit ramp serve` and `txkit ramp exec` as real processes, over TCP and shared memory.

mod access;
mod bench;
mod durable;
mod exec;
mod faults;
mod history;
pub(crate) mod modes;
mod replicated;
mod resources;
mod verbs;
