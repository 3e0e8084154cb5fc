//! The file that says whose directory this is, and how far its log goes.

use raft_batch::{Membership, NodeId};
use txkit_base::{DecodeError, Reader, Writer, checksum};

use super::StorageError;
use crate::directory::{Directory, DirectoryError};
use crate::net::Protocol;

pub(super) const IDENTITY: &str = "identity";
const MAGIC: [u8; 8] = *b"txkraft\x01";

/// What a directory knows of itself. Only `logs` ever changes.
#[derive(Clone, Debug)]
pub(super) struct Identity {
    pub(super) protocol: Protocol,
    pub(super) id: NodeId,
    /// Random bits, which keep a user's value from passing for a mark in the log.
    pub(super) salt: u64,
    /// Each log file with a lower number has had a durable record.
    pub(super) logs: u64,
    pub(super) founders: Membership,
}

impl Identity {
    /// The stored identity, which must be that of `protocol` and `id`.
    pub(super) fn load(
        directory: &Directory,
        protocol: Protocol,
        id: NodeId,
    ) -> Result<Option<Self>, StorageError> {
        let stored = directory
            .read(IDENTITY)?
            .map(|bytes| Self::decode(&bytes))
            .transpose();
        match stored.map_err(|cause| StorageError::Damaged(directory.file(IDENTITY), 0, cause))? {
            Some(stored) if stored.protocol != protocol => Err(StorageError::OtherProtocol(
                directory.path().into(),
                stored.protocol,
            )),
            Some(stored) if stored.id != id => {
                Err(StorageError::OtherNode(directory.path().into(), stored.id))
            }
            stored => Ok(stored),
        }
    }

    pub(super) fn store(&self, directory: &Directory) -> Result<(), DirectoryError> {
        directory.replace(IDENTITY, &self.encode())
    }

    /// Notes that the log file `number` has a durable record, so that its loss will be noticed.
    pub(super) fn note_log(
        &mut self,
        directory: &Directory,
        number: u64,
    ) -> Result<(), DirectoryError> {
        if number < self.logs {
            return Ok(());
        }
        self.logs = number.saturating_add(1);
        self.store(directory)
    }

    fn encode(&self) -> Vec<u8> {
        let mut bytes = [0; 40 + Membership::MAX_BYTES];
        let mut out = Writer::new(&mut bytes);
        out.bytes(&MAGIC);
        out.bytes(&self.protocol.to_bytes());
        out.u64(self.id.0);
        out.u64(self.salt);
        out.u64(self.logs);
        self.founders.encode(&mut out);
        let len = out.position();
        [&bytes[..len], &checksum(&bytes[..len]).to_le_bytes()].concat()
    }

    fn decode(bytes: &[u8]) -> Result<Self, DecodeError> {
        let (body, sum) = bytes.split_last_chunk().ok_or(DecodeError::Truncated)?;
        let mut input = Reader::new(body);
        match input.array()? {
            _ if checksum(body) != u64::from_le_bytes(*sum) => {
                return Err(DecodeError::Invalid("checksum"));
            }
            MAGIC => {}
            [name @ .., version] if MAGIC.starts_with(&name) => {
                return Err(DecodeError::Version(version));
            }
            _ => return Err(DecodeError::Invalid("start of an identity")),
        }
        Ok(Self {
            protocol: Protocol::from_bytes(input.array()?),
            id: NodeId(input.u64()?),
            salt: input.u64()?,
            logs: input.u64()?,
            founders: Membership::decode(&mut input)?,
        })
    }
}
