//! A client's settings.

use core::alloc::Layout;
use core::ffi::c_char;
use core::mem::offset_of;

use dstm_kv::{ClientConfig, Manager, Prefix};

use super::names::terminated;
use crate::numbering::Numbering;
use crate::panic::guard;
use crate::pointers::{self, Config};
use crate::settings::{Setting, settings};
use crate::status::{Detail, Status, txk_detail};

/// A transaction that meets an active owner waits, for random times that double, and then aborts it.
pub const TXK_DSTM_MANAGER_BACKOFF: u32 = 1;
/// The same, but it aborts an owner of lower priority at once.
pub const TXK_DSTM_MANAGER_PRIORITY: u32 = 2;
/// As by priority, with the number of keys that each has used added to that.
pub const TXK_DSTM_MANAGER_WORK: u32 = 3;

const MANAGERS: Numbering<Manager> = Numbering(&[
    (TXK_DSTM_MANAGER_BACKOFF, Manager::Backoff),
    (TXK_DSTM_MANAGER_PRIORITY, Manager::Priority),
    (TXK_DSTM_MANAGER_WORK, Manager::Work),
]);

/// The settings of one client. Only the fields up to `seed` are required.
#[repr(C)]
pub struct txk_dstm_client_config {
    /// Set by `txk_dstm_client_config_default`.
    pub struct_size: u32,
    /// One of `TXK_DSTM_MANAGER_`. Default `TXK_DSTM_MANAGER_BACKOFF`.
    pub manager: u32,
    /// Names its transactions, so it must differ for every client and every start. Use random bits.
    pub seed: u64,
    /// Starts the name of every item; clients that share keys have the same. 1 to
    /// `TXK_DSTM_MAX_PREFIX_BYTES` letters, digits, `_`, `.` and `-`, and a terminator. Default "txkit".
    pub prefix: [c_char; 72],
    /// The most transactions at a time, those that are tidying up included; up to 65,535. Default 16.
    pub max_txns: u32,
    /// The most keys in a transaction, up to 65,535. Default 1,024.
    pub max_txn_keys: u32,
    /// The largest item, which every server must take. Default 1,000,000.
    pub max_item_bytes: u32,
    /// New values travel in the commit itself, up to this total; the rest cost a round trip.
    /// Default 512 KiB.
    pub inline_bytes: u32,
    /// Space for the names and values of open transactions. Default 16 MiB.
    pub arena_bytes: u64,
    /// How long an open, a commit or the tidying up after it may take. Default 10 s.
    pub timeout_ns: u64,
    /// The first wait for an owner is up to this. Default 100 us.
    pub min_backoff_ns: u64,
    /// The owner is aborted once the bound has doubled past this. Default 10 ms.
    pub max_backoff_ns: u64,
    /// The pause before a lost command is made up for. Default 10 ms.
    pub retry_ns: u64,
}

// SAFETY: it starts with its size, and has only integers.
unsafe impl Config for txk_dstm_client_config {
    const MIN_SIZE: usize = offset_of!(Self, prefix);

    fn defaults() -> Self {
        Self::from(&ClientConfig::new(0))
    }
}

settings! {
    txk_dstm_client_config => ClientConfig {
        manager, seed, prefix, max_txns, max_txn_keys, max_item_bytes, inline_bytes, arena_bytes,
        timeout_ns, min_backoff_ns, max_backoff_ns, retry_ns,
    }
}

impl Setting<u32> for Manager {
    fn to_c(&self) -> u32 {
        MANAGERS.number(*self)
    }

    fn from_c(value: u32, _: &str, _: Detail) -> Status<Self> {
        MANAGERS.value(value)
    }
}

impl Setting<[c_char; 72]> for Prefix {
    fn to_c(&self) -> [c_char; 72] {
        let with_colon = self.name(&[]);
        terminated(&with_colon[..with_colon.len() - 1])
    }

    fn from_c(value: [c_char; 72], _: &str, detail: Detail) -> Status<Self> {
        let text = value.map(|letter| letter.to_ne_bytes()[0]);
        let prefix = text.split(|&byte| byte == 0).next().unwrap_or_default();
        Self::new(prefix).map_err(|error| detail.refuse(error))
    }
}

impl txk_dstm_client_config {
    pub(super) fn check(&self, detail: Detail) -> Status<(ClientConfig, Layout)> {
        let mut config = ClientConfig::new(0);
        self.apply(&mut config, detail)?;
        let layout = config.layout().map_err(|error| detail.refuse(error))?;
        Ok((config, layout))
    }
}

/// The sizes that follow from a client's settings. It can grow.
#[repr(C)]
pub struct txk_dstm_limits {
    /// The longest value.
    pub max_value_bytes: u64,
    /// With a buffer of this size, `txk_dstm_client_poll_command` always has room.
    pub max_command_bytes: u64,
}

/// Sets the defaults. `size` is `sizeof *config`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_dstm_client_config_default(
    config: *mut txk_dstm_client_config,
    size: usize,
) -> i32 {
    guard(|| pointers::put_config(config, size, Config::defaults()))
}

/// Checks the settings, and names the one at fault.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_dstm_client_config_check(
    config: *const txk_dstm_client_config,
    detail: *mut txk_detail,
) -> i32 {
    guard(|| {
        pointers::config(config)?
            .check(Detail::new(detail))
            .map(drop)
    })
}

/// The limits of a client with these settings. `size` is `sizeof *limits`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_dstm_client_config_limits(
    config: *const txk_dstm_client_config,
    limits: *mut txk_dstm_limits,
    size: usize,
) -> i32 {
    guard(|| {
        let (config, _) = pointers::config(config)?.check(Detail::NONE)?;
        let found = txk_dstm_limits {
            max_value_bytes: config.max_value_bytes().into(),
            max_command_bytes: config.max_command_bytes() as u64,
        };
        pointers::put_sized(limits, size, found)
    })
}
