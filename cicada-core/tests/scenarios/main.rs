//! Stories of a few workers, interleaved by hand on one thread.

#![cfg(not(txkit_loom))]

mod bounds;
mod hazards;
mod hermitage;
mod indexes;
mod rig;
