//! `txkit raft`.

mod commands;
mod directory;
mod faults;
pub(crate) mod group;
mod load;
mod resources;
