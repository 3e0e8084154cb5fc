//! One command as a transaction of the Raft store, and the form in which an item is stored.

use dstm_kv::{Action, Command, Reply, Tag, Token};
use raft_batch::{Operation, Reason, Rejection, Values};
use txkit_base::checksum;

/// A letter and the version of the format. The item's token (8) and its bytes follow.
const MAGIC: [u8; 2] = [b'T', 1];
pub(super) const HEAD_BYTES: usize = MAGIC.len() + 8;
/// More than a request spends on a step's lengths and kinds, and on the head that it expects.
const FRAME_BYTES: usize = 32;

fn head(token: u64) -> [u8; HEAD_BYTES] {
    let mut head = [0; HEAD_BYTES];
    head[..MAGIC.len()].copy_from_slice(&MAGIC);
    head[MAGIC.len()..].copy_from_slice(&token.to_le_bytes());
    head
}

/// A value with no head is not ours. It reads as an empty item, which the client will report.
fn found(value: &[u8]) -> Reply<'_> {
    let (token, bytes) = value
        .strip_prefix(&MAGIC)
        .and_then(<[u8]>::split_first_chunk)
        .unwrap_or((&[0; 8], &[]));
    Reply::Found(
        Token {
            value: u64::from_le_bytes(*token),
            connection: 0,
        },
        bytes,
    )
}

/// What a step with such a name and value takes in a request, at most.
pub(super) const fn request_bytes(name_bytes: usize, value_bytes: usize) -> usize {
    FRAME_BYTES + 2 * name_bytes + value_bytes
}

#[derive(Debug)]
enum Condition {
    Any,
    Missing,
    Head([u8; HEAD_BYTES]),
}

#[derive(Debug)]
enum Effect {
    Get,
    /// The whole value, with room for its head.
    Put(Vec<u8>),
    Delete,
}

#[derive(Debug)]
pub(super) struct Step {
    pub(super) tag: Tag,
    /// Of the item's name.
    pub(super) hash: u64,
    item: Box<[u8]>,
    condition: Condition,
    effect: Effect,
}

impl Step {
    pub(super) fn new(tag: Tag, command: Command<'_>) -> Self {
        let put = |bytes: &[u8]| Effect::Put([&[0; HEAD_BYTES][..], bytes].concat());
        let has = |token: Token| Condition::Head(head(token.value));
        let (condition, effect) = match command.action() {
            Action::Get => (Condition::Any, Effect::Get),
            Action::Add(bytes) => (Condition::Missing, put(bytes)),
            Action::Swap(token, bytes) => (has(token), put(bytes)),
            Action::Delete(token) => (token.map_or(Condition::Any, has), Effect::Delete),
        };
        Self {
            tag,
            hash: checksum(command.item()),
            item: command.item().into(),
            condition,
            effect,
        }
    }

    pub(super) fn writes(&self) -> bool {
        !matches!(self.effect, Effect::Get)
    }

    pub(super) fn needs_token(&self) -> bool {
        matches!(self.effect, Effect::Put(_))
    }

    /// Gives the value that it stores, if any, the next of `tokens`. False if there is none left.
    pub(super) fn stamp(&mut self, tokens: &mut impl Iterator<Item = u64>) -> bool {
        let Effect::Put(value) = &mut self.effect else {
            return true;
        };
        tokens
            .next()
            .map(|token| value[..HEAD_BYTES].copy_from_slice(&head(token)))
            .is_some()
    }

    pub(super) fn request_bytes(&self) -> usize {
        match &self.effect {
            Effect::Put(value) => request_bytes(self.item.len(), value.len()),
            _ => request_bytes(self.item.len(), 0),
        }
    }

    /// At most two.
    pub(super) fn operations(&self) -> impl Iterator<Item = Operation<'_>> {
        let check = match (&self.condition, &self.effect) {
            (Condition::Any, Effect::Get) => None,
            // Any value passes. So a delete is `Done` only if there was an item.
            (Condition::Any, _) => Some(Operation::CheckStart(&self.item, &[])),
            (Condition::Missing, _) => Some(Operation::Check(&self.item, None)),
            (Condition::Head(head), _) => Some(Operation::CheckStart(&self.item, head)),
        };
        check.into_iter().chain([match &self.effect {
            Effect::Get => Operation::Get(&self.item),
            Effect::Put(value) => Operation::Put(&self.item, value),
            Effect::Delete => Operation::Delete(&self.item),
        }])
    }

    /// For a step that has not taken effect, and cannot.
    pub(super) fn refusal(&self) -> Reply<'static> {
        if self.writes() {
            Reply::Full
        } else {
            Reply::Lost
        }
    }

    /// `None` if the step has not run, as the request's reply had no room for it.
    pub(super) fn reply<'b>(&self, result: Result<Values<'b>, Rejection<'b>>) -> Option<Reply<'b>> {
        Some(match result {
            Ok(_) if self.writes() => Reply::Done,
            Ok(mut values) => values
                .next()
                .map_or(Reply::Lost, |value| value.map_or(Reply::Missing, found)),
            Err(rejection) => match rejection.reason {
                Reason::CheckFailed if rejection.found.is_none() => Reply::Missing,
                Reason::CheckFailed => Reply::Changed,
                Reason::ReplyTooLarge | Reason::OtherFailed => return None,
                _ => self.refusal(),
            },
        })
    }
}
