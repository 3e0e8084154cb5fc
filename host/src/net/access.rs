//! Who may connect.

use std::fs::File;
use std::io::{self, Read};
use std::net::IpAddr;
use std::path::Path;

use hmac::{Hmac, KeyInit, Mac};
use sha2::Sha256;

/// The rule for TCP peers. Shared memory is always open to its owner and nobody else.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Access {
    /// Listen on loopback addresses only, and ask for no proof.
    #[default]
    Loopback,
    /// Listen anywhere. Both ends of a connection prove that they hold the key.
    Key(Key),
    /// Listen anywhere, and let in whoever can reach the port.
    Insecure,
}

impl Access {
    pub(super) fn may_listen_on(&self, ip: IpAddr) -> bool {
        !matches!(self, Self::Loopback) || ip.to_canonical().is_loopback()
    }

    pub(super) fn key(&self) -> Option<&Key> {
        match self {
            Self::Key(key) => Some(key),
            Self::Loopback | Self::Insecure => None,
        }
    }
}

/// A secret that a cluster's nodes and clients share.
#[derive(Clone)]
pub struct Key(Box<Hmac<Sha256>>);

/// Why there is no key.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum KeyError {
    /// The file cannot be read.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The secret is too short to be safe, or too long to be meant as one.
    #[error("a key has {min} to {max} bytes", min = Key::MIN_BYTES, max = Key::MAX_BYTES)]
    Length,
}

impl Key {
    /// The shortest secret.
    pub const MIN_BYTES: usize = 16;
    /// The longest secret.
    pub const MAX_BYTES: usize = 4096;

    /// The key for `secret`.
    pub fn new(secret: &[u8]) -> Result<Self, KeyError> {
        if !(Self::MIN_BYTES..=Self::MAX_BYTES).contains(&secret.len()) {
            return Err(KeyError::Length);
        }
        let mac = Hmac::new_from_slice(secret).map_err(|_| KeyError::Length)?;
        Ok(Self(Box::new(mac)))
    }

    /// The key in a file, less any white space around it: editors disagree about final newlines.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self, KeyError> {
        let mut secret = Vec::new();
        File::open(path)?
            .take(Self::MAX_BYTES as u64 + 1)
            .read_to_end(&mut secret)?;
        if secret.len() > Self::MAX_BYTES {
            return Err(KeyError::Length);
        }
        Self::new(secret.trim_ascii())
    }

    pub(super) fn mac(&self, parts: [&[u8]; 3]) -> Hmac<Sha256> {
        parts.into_iter().fold((*self.0).clone(), Mac::chain_update)
    }
}

impl std::fmt::Debug for Key {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Key(..)")
    }
}
