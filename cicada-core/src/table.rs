//! Arrays of record heads, and the ids that are free in them.

use txkit_base::MemoryError;

use crate::chain::Chain;
use crate::config::{Index, StoreConfig, TableConfig};
use crate::error::Cause;
use crate::index::shortcuts::Shortcuts;
use crate::memory::{LINE_WORDS, Memory, WORD_BYTES};
use crate::sync::{Latch, Padded};
use crate::version::HEADER_WORDS;

const HEAD_WORDS: usize = 1 + HEADER_WORDS;
const NO_ID: u32 = u32::MAX;

/// A record's head, and how large a payload fits in it.
#[derive(Clone, Copy)]
pub(crate) struct Head {
    pub(crate) at: usize,
    pub(crate) inline_bytes: usize,
}

struct Ids {
    /// None from here on has been used.
    fresh: u32,
    first_free: u32,
    /// How many are held by tombstones.
    dying: u32,
}

pub(crate) struct Heads {
    start: usize,
    stride: usize,
    pub(crate) capacity: u32,
    ids: Padded<Latch<Ids>>,
}

impl Heads {
    fn new(start: usize, capacity: u32, inline_bytes: u16, fresh: u32) -> Self {
        let stride = (HEAD_WORDS + usize::from(inline_bytes).div_ceil(WORD_BYTES))
            .next_multiple_of(LINE_WORDS);
        Self {
            start,
            stride,
            capacity,
            ids: Padded(Latch::new(Ids {
                fresh,
                first_free: NO_ID,
                dying: 0,
            })),
        }
    }

    fn end(&self) -> Option<usize> {
        self.stride
            .checked_mul(self.capacity as usize)?
            .checked_add(self.start)
    }

    /// `id` is below the capacity.
    #[inline(always)]
    pub(crate) fn head(&self, id: u32) -> Head {
        Head {
            at: self.start + id as usize * self.stride,
            inline_bytes: self.inline_bytes(),
        }
    }

    #[inline(always)]
    pub(crate) fn inline_bytes(&self) -> usize {
        (self.stride - HEAD_WORDS) * WORD_BYTES
    }

    pub(crate) fn take_id(&self, memory: Memory<'_>) -> Result<u32, Cause> {
        let mut ids = self.ids.lock();
        let (free, fresh) = (ids.first_free, ids.fresh);
        if free != NO_ID {
            ids.first_free = Chain::new(memory, self.head(free).at).occupy();
            return Ok(free);
        }
        if fresh == self.capacity {
            return Err(if ids.dying > 0 {
                Cause::Collecting
            } else {
                Cause::TableFull
            });
        }
        ids.fresh += 1;
        Ok(fresh)
    }

    /// A delete has committed.
    pub(crate) fn expect_release(&self) {
        self.ids.lock().dying += 1;
    }

    /// Its tombstone has been collected.
    pub(crate) fn reclaim(&self, chain: Chain<'_>) {
        self.release(chain);
        self.ids.lock().dying -= 1;
    }

    /// Frees the id of a record with an empty chain.
    pub(crate) fn release(&self, chain: Chain<'_>) {
        let mut ids = self.ids.lock();
        chain.vacate(ids.first_free);
        ids.first_free = ((chain.at - self.start) / self.stride) as u32;
    }

    /// No record has an id from this one on.
    pub(crate) fn id_bound(&self) -> u32 {
        self.ids.lock().fresh
    }

    /// Finds the free ids after a recovery.
    pub(crate) fn restore_ids(&self, memory: Memory<'_>) {
        let chain = |id| Chain::new(memory, self.head(id).at);
        let bound = (0..self.capacity)
            .rfind(|&id| chain(id).newest().is_some())
            .map_or(0, |last| last + 1);
        self.ids.lock().fresh = bound;
        (0..bound)
            .rev()
            .map(chain)
            .filter(|chain| chain.newest().is_none())
            .for_each(|chain| self.release(chain));
    }
}

pub(crate) struct Table {
    pub(crate) index: Index,
    pub(crate) records: Heads,
    /// The buckets of a hash index, or the nodes of an ordered one, whose root is the first.
    pub(crate) nodes: Heads,
    /// Empty if there is no index.
    pub(crate) shortcuts: Shortcuts,
}

impl Table {
    /// A table whose heads start at `*end`, which is moved past them.
    pub(crate) fn place(
        end: &mut usize,
        table: &TableConfig,
        store: &StoreConfig<'_>,
    ) -> Result<Self, MemoryError> {
        let nodes = match table.index {
            Index::None => 0,
            Index::Hash => crate::index::hash::buckets(table.max_records),
            Index::Ordered => crate::index::tree::max_nodes(table.max_records, store.node_entries),
        };
        let records = Heads::new(*end, table.max_records, table.inline_bytes, 0);
        let nodes = Heads::new(records.end().ok_or(MemoryError::Overflow)?, nodes, 0, 1);
        let keys = table.max_records * u32::from(table.index != Index::None);
        let shortcuts = Shortcuts::new(nodes.end().ok_or(MemoryError::Overflow)?, keys);
        *end = shortcuts.end().ok_or(MemoryError::Overflow)?;
        Ok(Self {
            index: table.index,
            records,
            nodes,
            shortcuts,
        })
    }

    /// The array that has the head at `at`.
    #[inline]
    pub(crate) fn heads_at(tables: &[Self], at: usize) -> &Heads {
        let table = &tables[tables.partition_point(|table| table.records.start <= at) - 1];
        if at < table.nodes.start {
            &table.records
        } else {
            &table.nodes
        }
    }
}
