//! Stories of a cluster in which the test decides what arrives, what is stored and whose timer runs.

mod catch_up;
mod cluster;
mod elections;
mod formats;
mod identity;
mod listing;
mod members;
mod reads;
mod replication;
mod restoring;
mod sessions;
mod store;
mod transactions;
mod upgrading;
