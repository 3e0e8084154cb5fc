//! `txkit ramp serve` and `txkit ramp exec` as real processes, over TCP and shared memory.

mod access;
mod bench;
mod exec;
mod faults;
mod history;
mod modes;
mod resources;
mod verbs;
