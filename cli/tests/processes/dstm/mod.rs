//! `txkit dstm` on real memcached and Redis servers, which each test starts on loopback.

mod faults;
mod servers;
mod settings;
