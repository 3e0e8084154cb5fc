//! Commands, and their wire form.

use txkit_base::{BufferTooSmall, DecodeError, Reader, Writer};

use super::ReportVersion;
use crate::ids::NodeId;
use crate::membership::MAX_ADDRESS_BYTES;
use crate::node::message::VERSION;
use crate::transaction::{decode_key, encode_key};
use crate::wire::COMMAND;

const STATUS: u8 = 0;
const ADD_VOTER: u8 = 1;
const ADD_LEARNER: u8 = 2;
const REMOVE: u8 = 3;
const TRANSFER: u8 = 4;

/// A command that has no address carries options in its place, which a replica of version 1
/// ignores: the version of reports that the sender reads, and whether it is forced.
const CHECKED: &[u8] = &[2, 0];
const FORCED: &[u8] = &[2, 1];

/// What an administrator wants.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Command<'b> {
    /// Only a report. Any node answers.
    Status,
    /// That the node at this address is a voter. A new one is a learner until it has caught up.
    AddVoter(NodeId, &'b [u8]),
    /// That the node at this address is a learner.
    AddLearner(NodeId, &'b [u8]),
    /// That the node is no member, unless too few of the other voters are alive.
    Remove(NodeId),
    /// That the node leads, unless it is down.
    Transfer(NodeId),
    /// That the node is no member, even if the cluster then stops until more voters are back.
    ForceRemove(NodeId),
    /// That the node leads. Writes wait for as long as this is repeated and it does not answer.
    ForceTransfer(NodeId),
}

impl<'b> Command<'b> {
    /// Encodes the message into `buffer`, and returns its length.
    pub fn encode(&self, buffer: &mut [u8]) -> Result<usize, BufferTooSmall> {
        let (kind, id, argument) = match *self {
            Self::Status => (STATUS, NodeId(0), CHECKED),
            Self::AddVoter(id, address) => (ADD_VOTER, id, address),
            Self::AddLearner(id, address) => (ADD_LEARNER, id, address),
            Self::Remove(id) => (REMOVE, id, CHECKED),
            Self::Transfer(id) => (TRANSFER, id, CHECKED),
            Self::ForceRemove(id) => (REMOVE, id, FORCED),
            Self::ForceTransfer(id) => (TRANSFER, id, FORCED),
        };
        let mut out = Writer::new(buffer);
        out.bytes(&[VERSION, COMMAND, kind]);
        out.u64(id.0);
        // An address that is too long stays too long, for the leader to refuse.
        let len = argument.len().min(MAX_ADDRESS_BYTES + 1);
        encode_key(&argument[..len], &mut out);
        out.finish()
    }

    /// The command, and the version in which its sender can be answered.
    pub(crate) fn decode(mut input: Reader<'b>) -> Result<(Self, ReportVersion), DecodeError> {
        let kind = input.u8()?;
        let id = NodeId(input.u64()?);
        let argument = decode_key(&mut input)?;
        input.finish()?;
        let is_forced = argument == FORCED;
        let command = match kind {
            STATUS => Self::Status,
            ADD_VOTER => Self::AddVoter(id, argument),
            ADD_LEARNER => Self::AddLearner(id, argument),
            REMOVE if is_forced => Self::ForceRemove(id),
            REMOVE => Self::Remove(id),
            TRANSFER if is_forced => Self::ForceTransfer(id),
            TRANSFER => Self::Transfer(id),
            _ => return Err(DecodeError::Invalid("command")),
        };
        let version = match (kind, argument) {
            (STATUS | REMOVE | TRANSFER, CHECKED | FORCED) => ReportVersion::Two,
            _ => ReportVersion::One,
        };
        Ok((command, version))
    }
}
