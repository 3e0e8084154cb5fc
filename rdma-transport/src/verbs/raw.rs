//! The objects of libibverbs that can be adopted. They are opaque, so that no release of any Rust
//! binding is a part of this API: `cast` your binding's pointer. Each is aligned as in C.

#![allow(non_camel_case_types, reason = "these are the names in C")]

/// A protection domain.
#[derive(Debug)]
#[repr(C)]
pub struct ibv_pd([usize; 0]);

/// A registered region of memory.
#[derive(Debug)]
#[repr(C)]
pub struct ibv_mr([usize; 0]);

/// A queue pair.
#[derive(Debug)]
#[repr(C)]
pub struct ibv_qp([usize; 0]);
