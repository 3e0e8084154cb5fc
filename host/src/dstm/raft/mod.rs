//! A Raft group as the store.

mod adapter;
mod driver;
mod step;

pub use adapter::{RaftAdapter, UnfitGroup};
pub(super) use driver::Group;
