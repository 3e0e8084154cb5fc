//! The command of each step.

use txkit_base::{Block, BufferTooSmall, Reader, Writer};

use super::config::Manager;
use super::outcome::Outcome;
use super::state::{Hold, Lane, Quarry, STATUS, Step, Work};
use crate::command::{Action, Command, Token};
use crate::items::{self, Locator, New, Status, Writes};

/// An action without its bytes.
#[derive(Clone, Copy)]
pub(super) enum Verb {
    Get,
    Add,
    Swap(Token),
    Delete(Option<Token>),
}

/// A command that lies in a buffer.
#[derive(Clone, Copy)]
pub(super) struct Encoded {
    verb: Verb,
    name_len: usize,
    len: usize,
}

impl Encoded {
    #[inline]
    pub(super) fn command(self, buffer: &[u8]) -> Command<'_> {
        let (item, bytes) = buffer[..self.len].split_at(self.name_len);
        let action = match self.verb {
            Verb::Get => Action::Get,
            Verb::Add => Action::Add(bytes),
            Verb::Swap(token) => Action::Swap(token, bytes),
            Verb::Delete(token) => Action::Delete(token),
        };
        Command { item, action }
    }
}

impl Work<'_, '_> {
    pub(super) fn rank(&self) -> u64 {
        u64::from(self.slot.priority)
            + if self.shared.config.manager == Manager::Work {
                self.keys().len() as u64
            } else {
                0
            }
    }

    #[inline]
    pub(super) fn encode(&self, at: usize, buffer: &mut [u8]) -> Result<Encoded, BufferTooSmall> {
        let (lane, prefix, mut out) = (
            &self.lanes[at],
            &self.shared.config.prefix,
            Writer::new(buffer),
        );
        let is_sweeping_value = matches!(self.slot.sweep, Some((Quarry::Value, _)));
        match lane.step {
            Step::Inquire | Step::Overrule(_) => out.bytes(&prefix.status(lane.owner)),
            Step::Download(number) => out.bytes(&prefix.value(lane.owner, number)),
            Step::Upload | Step::Discard if !is_sweeping_value => {
                out.bytes(&prefix.value(self.slot.id, at as u32))
            }
            Step::ReadHorizon | Step::RaiseHorizon(_) => out.bytes(&prefix.horizon()),
            _ if at == STATUS => out.bytes(&prefix.status(self.slot.id)),
            _ => out.bytes(self.name(at)),
        }
        let name_len = out.position();
        let verb = self.encode_bytes(at, lane, &mut out);
        Ok(Encoded {
            verb,
            name_len,
            len: out.finish()?,
        })
    }

    #[inline]
    fn encode_bytes(&self, at: usize, lane: &Lane, out: &mut Writer<'_>) -> Verb {
        let bytes = |block: Option<Block>| block.map(|block| &self.shared.arena[block]);
        let token = || lane.token.expect("an item is read before it is changed");
        // A key with no value needs no item, once nobody owns it.
        let free = |token, value: Option<Block>, out: &mut Writer<'_>| match bytes(value) {
            None => Verb::Delete(Some(token)),
            value => {
                Locator { owner: None, value }.encode(out);
                Verb::Swap(token)
            }
        };
        match (lane.step, lane.hold) {
            (Step::Create { .. }, _) => {
                if at == STATUS {
                    Status::Active(self.rank()).encode(out)
                } else {
                    Locator {
                        owner: None,
                        value: None,
                    }
                    .encode(out)
                }
                Verb::Add
            }
            (Step::Lock, _) => {
                Locator {
                    owner: Some(self.slot.id),
                    value: bytes(lane.old),
                }
                .encode(out);
                Verb::Swap(token())
            }
            (Step::Upload, _) => {
                items::encode_value(bytes(lane.new.flatten()).unwrap_or_default(), out);
                Verb::Add
            }
            (Step::Commit, _) => {
                Status::Committed(Writes(Reader::new(&[]))).encode(out);
                for (at, new) in self.keys().filter_map(|at| Some((at, self.lanes[at].new?))) {
                    let new = if self.lanes[at].is_apart {
                        New::Apart(at as u32)
                    } else {
                        bytes(new).map_or(New::Deleted, New::Inline)
                    };
                    Writes::encode_one(self.name(at), new, out);
                }
                Verb::Swap(token())
            }
            (Step::Release, Hold::Yes(Some(token))) => free(
                token,
                lane.new
                    .filter(|_| self.slot.outcome == Some(Outcome::Committed))
                    .unwrap_or(lane.old),
                out,
            ),
            (Step::Settle, _) => free(token(), lane.old, out),
            (Step::Overrule(token), _) => {
                Status::Aborted(token.value).encode(out);
                Verb::Swap(token)
            }
            (Step::RaiseHorizon(token), _) => {
                items::encode_horizon(self.slot.id.began_ns(), out);
                token.map_or(Verb::Add, Verb::Swap)
            }
            (Step::Remove, _) => Verb::Delete(lane.token.filter(|_| self.slot.sweep.is_some())),
            (Step::Discard, _) => Verb::Delete(None),
            _ => Verb::Get,
        }
    }
}
