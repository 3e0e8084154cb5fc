//! What an operator does to a Raft cluster, and to the replicas of a durable RAMP partition.

mod backups;
mod connections;
mod group;
mod members;
mod partitions;
mod reporting;
mod stopping;
