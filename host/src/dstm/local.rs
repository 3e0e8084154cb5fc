//! The `memory://` stores, which the clients of one process share by name.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError, Weak};

use dstm_kv::MemoryStore;
use self_cell::{MutBorrow, self_cell};

use super::SetupError;
use crate::Memory;

const MAX_ITEMS: u32 = 1 << 19;
const BYTES: usize = 64 << 20;

self_cell!(
    struct Owned {
        owner: MutBorrow<Memory>,
        #[covariant]
        dependent: MemoryStore,
    }
);

/// The store lasts while any client has it.
#[derive(Clone)]
pub(super) struct Local(Arc<Mutex<Owned>>);

impl Local {
    pub(super) fn named(name: &str) -> Result<Self, SetupError> {
        static STORES: Mutex<BTreeMap<String, Weak<Mutex<Owned>>>> = Mutex::new(BTreeMap::new());
        let mut stores = STORES.lock().unwrap_or_else(PoisonError::into_inner);
        stores.retain(|_, store| store.strong_count() > 0);
        if let Some(store) = stores.get(name).and_then(Weak::upgrade) {
            return Ok(Self(store));
        }
        let memory = MutBorrow::new(Memory::new(MemoryStore::layout(MAX_ITEMS, BYTES)?)?);
        let store = Arc::new(Mutex::new(Owned::try_new(memory, |memory| {
            MemoryStore::new(MAX_ITEMS, BYTES, memory.borrow_mut().as_uninit())
        })?));
        stores.insert(name.into(), Arc::downgrade(&store));
        Ok(Self(store))
    }

    pub(super) fn with<T>(&self, act: impl FnOnce(&mut MemoryStore<'_>) -> T) -> T {
        self.0
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .with_dependent_mut(|_, store| act(store))
    }
}
