//! What a cluster's partitions agree on and tell their clients.

use txkit_base::{ConfigError, DecodeError, Reader, Writer, require};

use crate::{manifest, wire};

/// What a write stores about its other keys, which decides how many rounds a read takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// Eight bytes for each key of the write. A read takes one round unless it races a write.
    #[default]
    Fast,
    /// Nothing about the keys. A read takes two rounds.
    Small,
    /// A 256-bit Bloom filter. A read takes a second round after a race or a false positive.
    Hybrid,
}

impl Algorithm {
    /// Every algorithm.
    pub const ALL: &'static [Self] = &[Self::Fast, Self::Small, Self::Hybrid];

    /// The lower-case name, which [`parse`](str::parse) accepts.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Fast => "fast",
            Self::Small => "small",
            Self::Hybrid => "hybrid",
        }
    }

    #[inline]
    pub(crate) fn decode(input: &mut Reader<'_>) -> Result<Self, DecodeError> {
        Self::ALL
            .get(usize::from(input.u8()?))
            .copied()
            .ok_or(DecodeError::Invalid("algorithm"))
    }
}

impl core::fmt::Display for Algorithm {
    fn fmt(&self, formatter: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        formatter.pad(self.name())
    }
}

impl core::str::FromStr for Algorithm {
    type Err = ConfigError;

    fn from_str(name: &str) -> Result<Self, ConfigError> {
        let found = Self::ALL
            .iter()
            .find(|algorithm| algorithm.name().eq_ignore_ascii_case(name));
        found.copied().ok_or(ConfigError::Invalid(
            "the algorithm is fast, small or hybrid",
        ))
    }
}

/// The largest things that a cluster accepts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The longest key. Default 1,024.
    pub max_key_bytes: u16,
    /// The longest value. Default 1 MiB.
    pub max_value_bytes: u32,
    /// The most keys in one transaction. Default 256.
    pub max_txn_keys: u16,
    /// The longest message, and so the most that one write can send to one partition. From
    /// [`min_message_bytes`](Self::min_message_bytes) to 1 GiB. Default 2 MiB.
    pub max_message_bytes: u32,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            max_key_bytes: 1024,
            max_value_bytes: 1 << 20,
            max_txn_keys: 256,
            max_message_bytes: 2 << 20,
        }
    }
}

impl Limits {
    /// The least `max_message_bytes` that carries any read request and any one version.
    pub fn min_message_bytes(&self) -> u64 {
        let one_version = wire::ENVELOPE_BYTES
            + manifest::max_bytes(self.max_txn_keys) as u64
            + 8 * u64::from(self.max_txn_keys.min(crate::MAX_PARTITIONS))
            + u64::from(self.max_key_bytes)
            + u64::from(self.max_value_bytes);
        one_version.max(self.max_get_bytes())
    }

    pub(crate) fn max_get_bytes(&self) -> u64 {
        let per_key = u64::from(self.max_key_bytes) + wire::GET_BYTES_PER_KEY;
        wire::ENVELOPE_BYTES + u64::from(self.max_txn_keys) * per_key
    }

    /// Whether all that `other` accepts, these do.
    pub(crate) fn covers(&self, other: &Self) -> bool {
        self.max_key_bytes >= other.max_key_bytes
            && self.max_value_bytes >= other.max_value_bytes
            && self.max_txn_keys >= other.max_txn_keys
            && self.max_message_bytes >= other.max_message_bytes
    }

    pub(crate) fn validate(&self) -> Result<(), ConfigError> {
        require(self.max_txn_keys > 0, "max_txn_keys must be at least 1")?;
        require(
            self.max_message_bytes <= 1 << 30,
            "max_message_bytes must be at most 1 GiB",
        )?;
        require(
            u64::from(self.max_message_bytes) >= self.min_message_bytes(),
            "max_message_bytes must hold the longest value, and max_txn_keys of the longest keys",
        )
    }

    pub(crate) fn encode(&self, out: &mut Writer<'_>) {
        out.u16(self.max_key_bytes);
        out.u32(self.max_value_bytes);
        out.u16(self.max_txn_keys);
        out.u32(self.max_message_bytes);
    }

    pub(crate) fn decode(input: &mut Reader<'_>) -> Result<Self, DecodeError> {
        let limits = Self {
            max_key_bytes: input.u16()?,
            max_value_bytes: input.u32()?,
            max_txn_keys: input.u16()?,
            max_message_bytes: input.u32()?,
        };
        limits
            .validate()
            .map_err(|_| DecodeError::Invalid("limits"))?;
        Ok(limits)
    }
}
