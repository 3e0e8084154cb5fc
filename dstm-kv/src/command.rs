//! What a client asks of a store, and what the store answers.

use crate::names::{MAX_NAME_BYTES, is_safe};

/// Tells one state of an item from every other that it has had or will have.
///
/// A server that restarts may repeat its numbers, so a token is tied to the connection that read it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(clippy::exhaustive_structs, reason = "drivers build it whole")]
pub struct Token {
    /// The server's number.
    pub value: u64,
    /// The caller's number for the connection. It answers `Changed` to a command whose token is from
    /// another, without sending it.
    pub connection: u64,
}

/// What to do to an item.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(clippy::exhaustive_enums, reason = "it is all that a store must do")]
pub enum Action<'b> {
    /// Gives `Found` or `Missing`.
    Get,
    /// Stores the bytes if there is no item. Gives `Done` or `Changed`.
    Add(&'b [u8]),
    /// Stores the bytes if the item has this token. Gives `Done`, or else `Changed` or `Missing`.
    Swap(Token, &'b [u8]),
    /// Deletes the item if it has this token, or with none, in any case. Answers as `Swap` does.
    Delete(Option<Token>),
}

/// One atomic step on one item, whose name is safe in any store's protocol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Command<'b> {
    pub(crate) item: &'b [u8],
    pub(crate) action: Action<'b>,
}

/// A name that no item can have. memcached would take what follows a space for more of its protocol.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("an item's name has from 1 to {MAX_NAME_BYTES} printable ASCII characters, with no space")]
#[non_exhaustive]
pub struct BadName;

impl<'b> Command<'b> {
    /// A command for the item with this name. [`Prefix::locator`](crate::Prefix::locator) makes a
    /// name of any key.
    #[inline]
    pub fn new(item: &'b [u8], action: Action<'b>) -> Result<Self, BadName> {
        is_safe(item)
            .then_some(Self { item, action })
            .ok_or(BadName)
    }

    /// The item's name.
    #[inline]
    pub fn item(self) -> &'b [u8] {
        self.item
    }

    /// What to do.
    #[inline]
    pub fn action(self) -> Action<'b> {
        self.action
    }
}

/// How a command went.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(clippy::exhaustive_enums, reason = "it is all that a store must do")]
pub enum Reply<'b> {
    /// The item's token and bytes.
    Found(Token, &'b [u8]),
    /// There is no such item.
    Missing,
    /// It took effect.
    Done,
    /// The item exists, or has another token.
    Changed,
    /// The store has no memory for it. It has not taken effect, and never will.
    Full,
    /// There is no answer. It may have taken effect, or may yet.
    Lost,
}

/// Why a server's bytes are no reply. Close the connection, and report its commands as `Lost`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("unexpected reply \"{}\"", .0.escape_ascii())]
pub struct Unexpected<'b>(pub(crate) &'b [u8]);

impl<'b> Unexpected<'b> {
    pub(crate) fn new(line: &'b [u8]) -> Self {
        Self(&line[..line.len().min(200)])
    }
}

/// What was decoded and how many bytes it took, or none if more bytes are needed.
pub type Decoded<'b, T> = Result<Option<(T, usize)>, Unexpected<'b>>;

/// Why a server cannot hold transactions, and the setting to change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Unfit(pub(crate) &'static str);
