//! The storage engine of `cicada-core`: a [`Database`] in memory or in a directory, and a [`Session`]
//! for each thread, which runs closures as transactions.
//!
//! ```
//! use cicada_core::{Index, TableConfig, TableId};
//! use txkit_host::cicada::{Database, DatabaseConfig};
//!
//! let directory = std::env::temp_dir().join(format!("txkit-cicada-tour-{}", std::process::id()));
//! let tables = [TableConfig::new(Index::Ordered, 10_000)];
//! let database = Database::open(&directory, &DatabaseConfig::new(&tables, 2))?;
//! let old = database.session()?.transact(|txn| {
//!     let old = txn.get(TableId(0), b"alice")?.map(<[u8]>::to_vec);
//!     txn.put(TableId(0), b"alice", b"100")?;
//!     Ok(old)
//! })?;
//! assert_eq!(old, None);
//! database.close()?;
//! # std::fs::remove_dir_all(directory)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod background;
mod database;
mod error;
mod session;
mod shared;

pub use crate::SetupError;
pub use database::{Database, DatabaseConfig};
pub use error::{StorageError, TxnError};
pub use session::Session;
