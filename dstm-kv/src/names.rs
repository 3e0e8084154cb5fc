//! The names of items. Whatever bytes a key has, its name is safe in any store's commands.

use core::fmt;
use core::ops::Deref;

use sha2::{Digest, Sha256};
use txkit_base::{ConfigError, require};

use crate::text::{hex, unhex};

/// memcached's limit.
pub const MAX_NAME_BYTES: usize = 250;
const MAX_PREFIX_BYTES: usize = 64;

/// The name of an item.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Name(pub(crate) heapless::Vec<u8, MAX_NAME_BYTES>);

impl Deref for Name {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        &self.0
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.escape_ascii())
    }
}

/// A transaction: when it began, and random bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct TxnId(pub(crate) u128);

impl TxnId {
    pub(crate) fn began_ns(self) -> u64 {
        (self.0 >> 64) as u64
    }

    #[inline]
    fn hex(self) -> [[u8; 2]; 16] {
        self.0.to_be_bytes().map(hex)
    }

    fn parse(digits: &[u8]) -> Option<Self> {
        let (pairs, rest) = digits.as_chunks();
        let id = Self(pairs.iter().try_fold(0, |id: u128, pair| {
            Some(id << 8 | u128::from(unhex(*pair)?))
        })?);
        (rest.is_empty() && id.hex() == pairs).then_some(id)
    }
}

/// What an item is for.
#[derive(Clone, Copy)]
pub(crate) enum Kind {
    Locator,
    Status(TxnId),
    /// A value that did not fit in this transaction's status.
    Value(TxnId),
}

/// What all the names of one set of keys start with.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Prefix(heapless::Vec<u8, MAX_PREFIX_BYTES>);

#[inline]
fn is_plain(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'.' | b'-')
}

/// Whether a command can carry the name.
#[inline]
pub(crate) fn is_safe(name: &[u8]) -> bool {
    (1..=MAX_NAME_BYTES).contains(&name.len()) && name.iter().all(u8::is_ascii_graphic)
}

impl Default for Prefix {
    fn default() -> Self {
        Self(heapless::Vec::from_array(*b"txkit"))
    }
}

impl Prefix {
    /// From 1 to 64 letters, digits, `_`, `.` and `-`. The default is `txkit`.
    pub fn new(text: &[u8]) -> Result<Self, ConfigError> {
        const RULE: &str = "a prefix has from 1 to 64 letters, digits, '_', '.' and '-'";
        require(!text.is_empty() && text.iter().copied().all(is_plain), RULE)?;
        heapless::Vec::from_slice(text)
            .map(Self)
            .map_err(|_| ConfigError::Invalid(RULE))
    }

    /// The prefix, a colon and `parts`, cut off at [`MAX_NAME_BYTES`].
    #[inline]
    pub fn name(&self, parts: &[&[u8]]) -> Name {
        let mut name = heapless::Vec::new();
        for part in [&self.0[..], b":"].iter().chain(parts) {
            let _ = name.extend_from_slice(&part[..part.len().min(MAX_NAME_BYTES - name.len())]);
        }
        Name(name)
    }

    /// The item that holds `key`: named by the key with `%` escapes, or if that is too long, by its SHA-256.
    #[inline]
    pub fn locator(&self, key: &[u8]) -> Name {
        let mut name = self.name(&[b"k:"]);
        let fits = key.iter().all(|&byte| match hex(byte) {
            _ if is_plain(byte) || byte == b':' || byte == b'/' => name.0.push(byte).is_ok(),
            [high, low] => name.0.extend_from_slice(&[b'%', high, low]).is_ok(),
        });
        if fits {
            name
        } else {
            self.name(&[
                b"h:",
                <[u8; 32]>::from(Sha256::digest(key))
                    .map(hex)
                    .as_flattened(),
            ])
        }
    }

    #[inline]
    pub(crate) fn status(&self, id: TxnId) -> Name {
        self.name(&[b"s:", id.hex().as_flattened()])
    }

    pub(crate) fn value(&self, id: TxnId, number: u32) -> Name {
        self.name(&[
            b"v:",
            id.hex().as_flattened(),
            b":",
            number.to_be_bytes().map(hex).as_flattened(),
        ])
    }

    pub(crate) fn horizon(&self) -> Name {
        self.name(&[b"horizon"])
    }

    /// The pass of a sweep that an item belongs to, from 0 to 2, if any. Keys come first, so that a lost
    /// status is reported before the horizon can hide it; a value item can go only after its status.
    pub fn sweep_pass(&self, name: &[u8]) -> Option<u8> {
        self.kind(name).map(|kind| match kind {
            Kind::Locator => 0,
            Kind::Status(_) => 1,
            Kind::Value(_) => 2,
        })
    }

    /// None for a name that is not one of these, or is not safe in a command.
    pub(crate) fn kind(&self, name: &[u8]) -> Option<Kind> {
        match name.strip_prefix(&self.0[..]).filter(|_| is_safe(name))? {
            [b':', b'k' | b'h', b':', ..] => Some(Kind::Locator),
            [b':', b's', b':', id @ ..] => TxnId::parse(id).map(Kind::Status),
            [b':', b'v', b':', rest @ ..] => TxnId::parse(rest.get(..32)?).map(Kind::Value),
            _ => None,
        }
    }
}
