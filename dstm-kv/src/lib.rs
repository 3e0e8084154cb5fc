//! Serializable transactions across unmodified key-value servers, with no coordinator. It allocates
//! nothing, and leaves all I/O to its caller.
//!
//! A [`Client`] asks for four commands: get with a token, add, compare-and-swap, and conditional
//! delete. [`memcached`] and [`redis`] put those on the wire, [`place`] picks the server, and
//! [`MemoryStore`] serves them with no server at all.
//!
//! # Guarantees
//!
//! Transactions are strictly serializable and opaque: even one that will abort reads only values that
//! belong together. They are obstruction-free: one that runs alone commits, wherever any other client
//! has stopped. Commands may be lost, late or repeated. The servers must keep what they have stored,
//! and nothing else may write under the [`Prefix`].
//!
//! # Driving a client
//!
//! ```
//! use dstm_kv::{Client, ClientConfig, Event, MemoryStore, Outcome, Use, split_memory};
//!
//! // 1. Give the client its memory.
//! let (config, mut heap) = (ClientConfig::new(0x5eed), Vec::<u8>::with_capacity(32 << 20));
//! let pool = &mut heap.spare_capacity_mut();
//! let mut client = Client::new(&config, split_memory(pool, config.layout()?)?, 0)?;
//! let mut store = MemoryStore::new(100, 4096, split_memory(pool, MemoryStore::layout(100, 4096)?)?)?;
//!
//! // 2. Begin, and open the keys. More can be opened later.
//! let txn = client.begin(0, 0)?;
//! client.declare(txn, b"visits", Use::Write)?;
//! client.open(0, txn)?;
//!
//! // 3. Serve its commands and act on its events, until it has tidied up.
//! let mut buffer = vec![0; config.max_command_bytes()];
//! while let Some((tag, command)) = client.poll_command(&mut buffer)? {
//!     client.handle_reply(0, tag, store.execute(command));
//!     match client.poll_event() {
//!         Some(Event::Opened(txn)) => {
//!             let visits = client.get(txn, b"visits")?.map_or(0, |value| value[0]);
//!             client.set(txn, b"visits", Some(&[visits + 1]))?;
//!             client.commit(0, txn)?;
//!         }
//!         Some(Event::Ended(_, outcome)) => assert_eq!(outcome, Outcome::Committed),
//!         _ => {}
//!     }
//! }
//! assert!(client.is_idle() && store.names().eq([b"txkit:k:visits"]));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A real loop also calls [`Client::handle_timeout`], and runs [`Client::sweep`] now and then.
//! `txkit-host` has such a loop.

#![no_std]
#![forbid(unsafe_code)]

mod client;
mod command;
mod items;
pub mod memcached;
mod memory_store;
mod names;
mod placement;
pub mod redis;
mod text;

pub use client::{
    CallError, Cause, Client, ClientConfig, ClientCounters, Damage, Event, Manager, Outcome,
    SweepRule, Tag, Txn, Use,
};
pub use command::{Action, Command, Decoded, Reply, Token, Unexpected, Unfit};
pub use memory_store::MemoryStore;
pub use names::{MAX_NAME_BYTES, Name, Prefix};
pub use placement::{ServerId, place};
pub use txkit_base::{
    BufferTooSmall, ConfigError, Counters, DecodeError, MemoryError, Metric, MetricKind, TooLarge,
    split_memory,
};
