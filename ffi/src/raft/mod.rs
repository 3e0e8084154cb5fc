//! `raft-batch`: Raft for any state machine, and a transactional store on it.
//!
//! Where a node and a replica have the same call, the two sit side by side in the file of that job.

// The header follows this order.
pub mod counters;

pub mod entry;
pub mod local;
pub mod members;
pub mod node_config;

pub mod node;
pub mod proposals;
pub mod replica_config;

pub mod replica;

pub mod state;

pub mod peers;
pub mod storage;
pub mod stored;

pub mod catch_up;

pub mod files_config;

pub mod files;
pub mod files_io;

pub mod client_config;
pub mod transaction;

pub mod client;
pub mod outcome;

pub mod admin;
pub mod backup;
pub mod capture;
mod errors;

/// How the handshakes of `txkit raft serve` name Raft.
pub const TXK_RAFT_PROTOCOL: u64 = 0x0001_0000_7466_6172;
