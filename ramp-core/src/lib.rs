//! Read Atomic multi-partition transactions as no_std state machines.
