//! `dstm-kv`: transactions across unmodified memcached and Redis servers.

// The header follows this order.
pub mod names;
pub mod placement;

pub mod command;
pub mod config;
pub mod counters;
pub mod event;

pub mod client;
pub mod transaction;

pub mod driving;

pub mod memcached;
pub mod redis;
pub mod store;

mod errors;
mod extent;
