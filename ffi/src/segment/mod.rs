//! `segment-core`: replicas that keep an invariant, and coordinate only between segments.

// The header follows this order.
pub mod object;

pub mod config;
pub mod counters;

pub mod replica;
pub mod transaction;

pub mod driving;
pub mod storage;

mod tiers;
