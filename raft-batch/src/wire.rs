//! The messages between clients and replicas, version 1. docs/raft-formats.md has the bytes.

use txkit_base::{DecodeError, Reader, Writer};

use crate::ids::flag;
use crate::node::message::VERSION;
use crate::transaction::{Bulk, Limits, Operation};

/// Messages between nodes have lower kinds.
pub(crate) const OPEN: u8 = 32;
pub(crate) const WELCOME: u8 = 33;
pub(crate) const REQUEST: u8 = 34;
pub(crate) const RESULTS: u8 = 35;
pub(crate) const REDIRECT: u8 = 36;
pub(crate) const EXPIRED: u8 = 37;
pub(crate) const COMMAND: u8 = 38;
pub(crate) const REPORT: u8 = 39;
pub(crate) const LIST: u8 = 40;
pub(crate) const PAGE: u8 = 41;

/// Version, kind and tag.
pub(crate) const HEADER_BYTES: usize = 20;

/// Starts every request, and is echoed in its reply.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tag {
    /// The client's own number for the session.
    pub(crate) lane: u16,
    pub(crate) session: u64,
    /// It rises within a session. In an open it is a nonce.
    pub(crate) sequence: u64,
}

impl Tag {
    #[inline]
    pub(crate) fn encode(self, kind: u8, out: &mut Writer<'_>) {
        out.bytes(&[VERSION, kind]);
        out.u16(self.lane);
        out.u64(self.session);
        out.u64(self.sequence);
    }

    #[inline]
    pub(crate) fn decode(input: &mut Reader<'_>) -> Result<Self, DecodeError> {
        Ok(Self {
            lane: input.u16()?,
            session: input.u64()?,
            sequence: input.u64()?,
        })
    }
}

/// The checked transactions of a request.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Request<'b> {
    pub(crate) bulk: Bulk,
    pub(crate) transactions: usize,
    /// How many of its operations write, and so how many locks it may take.
    pub(crate) writes: usize,
    /// For each transaction, a count (2) and that many operations.
    pub(crate) body: Reader<'b>,
}

impl<'b> Request<'b> {
    #[inline]
    pub(crate) fn decode(mut input: Reader<'b>, limits: &Limits) -> Result<Self, DecodeError> {
        let is_too_long = HEADER_BYTES + input.rest().len() > limits.max_request_bytes as usize;
        let bulk = if flag(&mut input)? {
            Bulk::AllOrNothing
        } else {
            Bulk::Separate
        };
        let body = input;
        let mut transactions = 0;
        let mut operations = 0;
        let mut writes = 0;
        while !input.rest().is_empty() {
            let count = input.u16()?;
            for _ in 0..count {
                writes += usize::from(Operation::decode(&mut input)?.writes());
            }
            transactions += 1;
            // An empty transaction has a result too, and the limit is what bounds the results.
            operations += usize::from(count.max(1));
        }
        // The leader's buffers are sized by these limits, and it does not check them again.
        if is_too_long || operations > limits.max_operations.into() {
            return Err(DecodeError::Invalid("size of request"));
        }
        Ok(Self {
            bulk,
            transactions,
            writes,
            body,
        })
    }
}
