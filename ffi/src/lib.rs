#![doc = include_str!("../README.md")]
//!
//! Every entry point is `unsafe` for one reason: each pointer that is not NULL must be valid for
//! its type and length, under the ownership and thread rules of the header. Entry points only pass
//! that promise on to `pointers` and `handle`, which make all the checks and casts.

#![no_std]
#![allow(non_camel_case_types, reason = "these are the names in C")]
#![allow(
    missing_debug_implementations,
    clippy::exhaustive_structs,
    reason = "these types are for C, where they grow by their sizes"
)]
#![allow(
    unsafe_code,
    unsafe_op_in_unsafe_fn,
    clippy::missing_safety_doc,
    reason = "the entry points share the one contract above"
)]
#![cfg_attr(
    not(all(
        feature = "ramp",
        feature = "raft",
        feature = "cicada",
        feature = "dstm",
        feature = "segment",
        feature = "shm"
    )),
    allow(
        dead_code,
        unused_macros,
        unused_imports,
        reason = "each protocol uses a part of the shared code"
    )
)]

#[cfg(feature = "std")]
extern crate std;

// The header follows this order. The modules are no Rust API, but clippy must still ask for their docs.
#[cfg_attr(not(clippy), doc(hidden))]
pub mod status;

mod handle;
mod numbering;
#[cfg_attr(not(clippy), doc(hidden))]
pub mod panic;
#[cfg_attr(not(clippy), doc(hidden))]
pub mod pointers;
mod settings;

#[cfg(any(feature = "ramp", feature = "raft"))]
#[cfg_attr(not(clippy), doc(hidden))]
pub mod change;

#[cfg(any(feature = "cicada", feature = "raft"))]
#[cfg_attr(not(clippy), doc(hidden))]
pub mod disk;

#[cfg_attr(not(clippy), doc(hidden))]
pub mod metrics;
#[cfg_attr(not(clippy), doc(hidden))]
pub mod mirror;
#[cfg_attr(not(clippy), doc(hidden))]
pub mod outcome;
#[cfg(feature = "ramp")]
#[cfg_attr(not(clippy), doc(hidden))]
pub mod ramp;
#[cfg(feature = "rdma")]
#[cfg_attr(not(clippy), doc(hidden))]
pub mod rdma;

#[cfg(feature = "raft")]
#[cfg_attr(not(clippy), doc(hidden))]
pub mod raft;

#[cfg(feature = "cicada")]
#[cfg_attr(not(clippy), doc(hidden))]
pub mod cicada;

#[cfg(feature = "dstm")]
#[cfg_attr(not(clippy), doc(hidden))]
pub mod dstm;

#[cfg(feature = "segment")]
#[cfg_attr(not(clippy), doc(hidden))]
pub mod segment;

use core::ffi::c_char;

/// The library's version, such as "0.1.0".
///
/// Ownership: the string is static.
#[unsafe(no_mangle)]
pub extern "C" fn txk_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
