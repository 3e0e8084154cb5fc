//! The names of tables, records and moments.

/// A table, by its position in [`StoreConfig::tables`](crate::StoreConfig::tables).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[expect(clippy::exhaustive_structs, reason = "it is only a number")]
pub struct TableId(pub u16);

/// A record's number in its table. It lasts across restarts, and is used again after a delete.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[expect(clippy::exhaustive_structs, reason = "it is only a number")]
pub struct RecordId(pub u64);

/// A place in the serial order: 56 bits of clock, and a worker's number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[expect(clippy::exhaustive_structs, reason = "it is only a number")]
pub struct Timestamp(pub u64);
