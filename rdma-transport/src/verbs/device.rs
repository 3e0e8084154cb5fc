//! A protection domain on one port, and the tables in it.

use core::ptr::NonNull;
use std::boxed::Box;
use std::sync::Arc;
use std::vec::Vec;

use super::error::{VerbsError, made};
use super::memory::{Access, Registration};
use super::port::{self, Context, Gid, Port};
use super::selector::Selector;
use super::{raw, sys};
use crate::table::Holder;
use crate::{Backing, SharedTable, Table};

#[derive(Debug)]
struct Domain {
    pd: NonNull<sys::ibv_pd>,
    /// `None` if the domain is adopted.
    context: Option<Context>,
    port: Port,
    gid: Gid,
    selector: Selector,
}

// SAFETY: libibverbs objects may be used from any thread, and lock for themselves.
unsafe impl Send for Domain {}
// SAFETY: as above.
unsafe impl Sync for Domain {}

impl Drop for Domain {
    fn drop(&mut self) {
        if self.context.is_some() {
            // SAFETY: it is ours, and everything made in it kept it alive until now.
            unsafe { sys::ibv_dealloc_pd(self.pd.as_ptr()) };
        }
    }
}

/// A protection domain, with the port and GID that its connections use. Clones share it.
#[derive(Clone, Debug)]
pub struct Device(Arc<Domain>);

#[derive(Debug)]
pub(super) struct Route {
    pub(super) port: Port,
    pub(super) gid: Gid,
    pub(super) selector: Selector,
}

/// How peers reach a table. Give it to each [`Endpoint`](super::Endpoint) on the same device
/// whose peer may read the table. Once the table is dropped, its reads fail or miss.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Export {
    pub(super) address: u64,
    pub(super) key: u32,
    pub(super) bytes: u64,
    pub(super) boot: u64,
}

impl Holder for Registration {}

impl Device {
    /// Opens the port that `selector` picks.
    pub fn open(selector: &Selector) -> Result<Self, VerbsError> {
        let (mut ports, mut contexts) = (Vec::new(), Vec::new());
        for context in port::open_all()? {
            // SAFETY: it is open.
            let found = unsafe { port::ports_of(context.0.as_ptr()) }?;
            contexts.extend(found.first().map(|port| (port.device.clone(), context)));
            ports.extend(found);
        }
        let (port, gid) = selector.choose(&ports)?;
        let chosen = contexts.into_iter().find(|(name, _)| *name == port.device);
        let (_, context) = chosen.ok_or(VerbsError::NoDevice)?;
        // SAFETY: it is open.
        let pd = made("ibv_alloc_pd", unsafe {
            sys::ibv_alloc_pd(context.0.as_ptr())
        })?;
        Ok(Self(Arc::new(Domain {
            pd,
            context: Some(context),
            selector: selector.on(port),
            port: port.clone(),
            gid,
        })))
    }

    /// Uses the caller's protection domain, on the port of its device that `selector` picks.
    ///
    /// # Safety
    ///
    /// The domain outlives the result, and all that is made with it.
    pub unsafe fn adopt(pd: NonNull<raw::ibv_pd>, selector: &Selector) -> Result<Self, VerbsError> {
        let pd = pd.cast::<sys::ibv_pd>();
        // SAFETY: a live domain's context is open.
        let ports = unsafe { port::ports_of(pd.as_ref().context) }?;
        let (port, gid) = selector.choose(&ports)?;
        Ok(Self(Arc::new(Domain {
            pd,
            context: None,
            selector: selector.on(port),
            port: port.clone(),
            gid,
        })))
    }

    /// The port, as it was when the device was opened.
    pub fn port(&self) -> &Port {
        &self.0.port
    }

    /// The GID, likewise.
    pub fn gid(&self) -> Gid {
        self.0.gid
    }

    /// The way out as it is now: a subnet manager may have moved the LID, or an interface the GID.
    pub(super) fn route(&self) -> Result<Route, VerbsError> {
        // SAFETY: a live domain's context is open.
        let ports = unsafe { port::ports_of((*self.pd()).context) }?;
        let (port, gid) = self.0.selector.choose(&ports)?;
        Ok(Route {
            port: port.clone(),
            gid,
            selector: self.0.selector.clone(),
        })
    }

    pub(super) fn pd(&self) -> *mut sys::ibv_pd {
        self.0.pd.as_ptr()
    }

    /// An empty table of `bytes`, in locked memory that peers can read and not write. `boot` is
    /// random.
    pub fn table(&self, bytes: usize, boot: u64) -> Result<(SharedTable, Export), VerbsError> {
        Ok(table_in(
            Registration::new(self, bytes, Access::IBV_ACCESS_REMOTE_READ)?,
            boot,
        ))
    }

    /// An empty table in the caller's registered memory, which is zeroed now.
    ///
    /// # Safety
    ///
    /// The region outlives the table, and nothing else writes it. It should allow remote reads
    /// and no remote writes, and be deregistered as soon as the table is dropped.
    pub unsafe fn adopt_table(
        &self,
        region: NonNull<raw::ibv_mr>,
        boot: u64,
    ) -> Result<(SharedTable, Export), VerbsError> {
        // SAFETY: as promised.
        let memory = unsafe { Registration::adopt(self, region.cast(), 0, None) }?;
        Ok(table_in(memory, boot))
    }
}

fn table_in(memory: Registration, boot: u64) -> (SharedTable, Export) {
    let region = memory.region();
    let export = Export {
        address: memory.address(),
        key: memory.remote_key(),
        bytes: region.size() as u64,
        boot,
    };
    let _memory = Box::new(memory);
    // SAFETY: the memory is zeroed, and the table is its only writer.
    (
        unsafe { Table::new(region, boot, Backing { _memory }) },
        export,
    )
}
