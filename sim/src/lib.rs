#![doc = include_str!("../README.md")]

pub mod cicada;
mod coverage;
pub mod dependency;
mod disk;
pub mod dstm;
pub mod fabric;
mod network;
pub mod raft;
pub mod ramp;
pub mod read_atomic;
mod scene;
pub mod segment;
pub mod serializable;
mod violation;

pub use coverage::Coverage;
pub use disk::{Failed, MemoryDisk};
pub(crate) use scene::{Scene, pick};
pub use violation::Violation;
