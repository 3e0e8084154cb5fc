//! `cicada-core`: serializable transactions on many cores, with a parallel write-ahead log.
//!
//! Unlike every other handle, the store is shared by threads. Workers and the journal borrow it.

// The header follows this order.
pub mod counters;

pub mod config;
pub mod errors;

pub mod store;
pub mod worker;

pub mod transaction;

pub mod operations;
pub mod scan;

pub mod log;

pub mod journal;
