//! `txkit dstm` on real memcached and Redis servers and Raft groups, which each test starts on loopback.

mod faults;
mod raft;
mod servers;
mod settings;
