//! YCSB's core workloads: their files, and the operations and keys that they call for.

mod generator;
mod properties;
mod workload;

pub(crate) use generator::{Generator, Kind};
pub(crate) use workload::{Workload, WorkloadArgs};
