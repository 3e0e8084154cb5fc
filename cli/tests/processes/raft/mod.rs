//! `txkit raft`.

mod commands;
mod directory;
mod faults;
mod group;
mod load;
mod resources;
