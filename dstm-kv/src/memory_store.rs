//! A store in the caller's memory, for demonstrations and tests.

use core::alloc::Layout;
use core::fmt;
use core::mem::MaybeUninit;

use txkit_base::{
    Arena, Block, Carver, ConfigError, Handle, HashIndex, MemoryError, Slab, checksum,
};

use crate::command::{Action, Command, Reply, Token};

#[derive(Clone, Copy)]
struct Item {
    /// The name, and then the bytes.
    block: Block,
    name_len: usize,
    token: u64,
}

/// Items that are never evicted. Its tokens are all of connection 0.
pub struct MemoryStore<'m> {
    items: Slab<'m, Item>,
    index: HashIndex<'m>,
    arena: Arena<'m>,
    last_token: u64,
}

impl<'m> MemoryStore<'m> {
    fn carve(carver: &mut Carver<'m>, max_items: u32, bytes: usize) -> Result<Self, MemoryError> {
        Ok(Self {
            items: Slab::carve(carver, max_items)?,
            index: HashIndex::carve(carver, max_items)?,
            arena: Arena::carve(carver, bytes)?,
            last_token: 0,
        })
    }

    /// The memory that a store needs whose names and items take `bytes`.
    pub fn layout(max_items: u32, bytes: usize) -> Result<Layout, ConfigError> {
        Ok(Carver::measure(|carver| {
            Self::carve(carver, max_items, bytes)
        })?)
    }

    /// An empty store in `memory`, which must satisfy the layout.
    pub fn new(
        max_items: u32,
        bytes: usize,
        memory: &'m mut [MaybeUninit<u8>],
    ) -> Result<Self, ConfigError> {
        Ok(Self::carve(
            &mut Carver::new(memory, Self::layout(max_items, bytes)?)?,
            max_items,
            bytes,
        )?)
    }

    /// The names of all items.
    pub fn names(&self) -> impl Iterator<Item = &[u8]> {
        self.items
            .iter()
            .map(|(_, item)| &self.arena[item.block][..item.name_len])
    }

    /// Runs a command.
    pub fn execute(&mut self, Command { item: name, action }: Command<'_>) -> Reply<'_> {
        let hash = checksum(name);
        let found = self.index.find(hash, |at| {
            self.items
                .at(at)
                .filter(|(_, item)| self.arena[item.block][..item.name_len] == *name)
        });
        match (action, found.map(|(handle, item)| (handle, *item))) {
            (Action::Add(bytes), None) => self.store(None, name, bytes),
            (_, None) => Reply::Missing,
            (Action::Get, Some((_, item))) => Reply::Found(
                Token {
                    value: item.token,
                    connection: 0,
                },
                &self.arena[item.block][item.name_len..],
            ),
            (Action::Swap(token, bytes), Some((handle, item))) if token.value == item.token => {
                self.store(Some(handle), name, bytes)
            }
            (Action::Delete(token), Some((handle, item)))
                if token.is_none_or(|token| token.value == item.token) =>
            {
                self.index.remove(hash, handle.index());
                self.items.remove(handle);
                self.arena.free(item.block);
                Reply::Done
            }
            _ => Reply::Changed,
        }
    }

    fn store(&mut self, old: Option<Handle>, name: &[u8], bytes: &[u8]) -> Reply<'static> {
        let has_place = old.is_some() || self.items.vacancies() > 0;
        let Some(block) = has_place
            .then(|| self.arena.alloc(name.len() + bytes.len()))
            .flatten()
        else {
            return Reply::Full;
        };
        self.arena[block][..name.len()].copy_from_slice(name);
        self.arena[block][name.len()..].copy_from_slice(bytes);
        self.last_token += 1;
        let item = Item {
            block,
            name_len: name.len(),
            token: self.last_token,
        };
        match old.and_then(|old| self.items.get_mut(old)) {
            Some(old) => self.arena.free(core::mem::replace(old, item).block),
            None => {
                _ = self
                    .items
                    .insert(item)
                    .map(|handle| self.index.insert(checksum(name), handle.index()))
            }
        }
        Reply::Done
    }
}

impl fmt::Debug for MemoryStore<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("MemoryStore")
            .field("items", &self.items.len())
            .finish_non_exhaustive()
    }
}
