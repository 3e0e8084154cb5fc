//! The file that says whose directory this is, and how far its log goes.

use txkit_base::{DecodeError, Disk, Reader, Writer, checksum};

use super::error::DiskResult;
use super::{FileName, FilesConfig, FilesError, draft};
use crate::ids::NodeId;
use crate::membership::Membership;

const MAGIC: [u8; 8] = *b"txkraft\x01";
/// Five words, the founders and a checksum.
const MAX_BYTES: usize = 40 + Membership::MAX_BYTES + 8;

/// What a directory knows of itself. Only `logs` ever changes.
#[derive(Clone, Debug)]
pub(super) struct Identity {
    pub(super) protocol: [u8; 8],
    pub(super) id: NodeId,
    /// Random bits, which keep a user's value from passing for a mark in the log.
    pub(super) salt: u64,
    /// Each log file with a lower number has had a durable record, so its loss can be noticed.
    pub(super) logs: u64,
    pub(super) founders: Membership,
}

impl Identity {
    /// That of a new directory.
    pub(super) fn new(config: &FilesConfig) -> Self {
        Self {
            protocol: config.protocol,
            id: config.id,
            salt: config.seed,
            logs: 0,
            founders: config.founders.clone(),
        }
    }

    /// The stored identity, which must be one of `protocol`.
    pub(super) fn load<D: Disk<FileName>>(
        disk: &mut D,
        protocol: [u8; 8],
    ) -> DiskResult<Option<Self>, D> {
        // With a byte to spare, a file that is too long fails its checksum.
        let mut bytes = [0; MAX_BYTES + 1];
        let read = disk.read(FileName::Identity, 0, &mut bytes);
        let Some(len) = read.map_err(FilesError::Disk)? else {
            return Ok(None);
        };
        let stored = Self::decode(&bytes[..len])
            .map_err(|cause| FilesError::Damaged(FileName::Identity, 0, cause))?;
        if stored.protocol != protocol {
            return Err(FilesError::OtherProtocol(stored.protocol));
        }
        Ok(Some(stored))
    }

    pub(super) fn store<D: Disk<FileName>>(&self, disk: &mut D) -> Result<(), D::Error> {
        let mut bytes = [0; MAX_BYTES];
        let len = self.encode(&mut bytes);
        let bytes = &bytes[..len];
        draft::replace(disk, FileName::IdentityDraft, FileName::Identity, bytes)
    }

    fn encode(&self, bytes: &mut [u8; MAX_BYTES]) -> usize {
        let mut out = Writer::new(bytes);
        out.bytes(&MAGIC);
        out.bytes(&self.protocol);
        out.u64(self.id.0);
        out.u64(self.salt);
        out.u64(self.logs);
        self.founders.encode(&mut out);
        let len = out.position();
        let sum = checksum(&bytes[..len]).to_le_bytes();
        bytes[len..][..sum.len()].copy_from_slice(&sum);
        len + sum.len()
    }

    fn decode(bytes: &[u8]) -> Result<Self, DecodeError> {
        let (body, sum) = bytes.split_last_chunk().ok_or(DecodeError::Truncated)?;
        let mut input = Reader::new(body);
        let start = input.array()?;
        if checksum(body) != u64::from_le_bytes(*sum) {
            return Err(DecodeError::Invalid("checksum"));
        }
        match start {
            MAGIC => {}
            [name @ .., version] if MAGIC.starts_with(&name) => {
                return Err(DecodeError::Version(version));
            }
            _ => return Err(DecodeError::Invalid("start of an identity")),
        }
        Ok(Self {
            protocol: input.array()?,
            id: NodeId(input.u64()?),
            salt: input.u64()?,
            logs: input.u64()?,
            founders: Membership::decode(&mut input)?,
        })
    }
}
