//! What a channel needs from one reliable connection.

#![allow(unsafe_code)]

use crate::Region;

/// What a work request does with its range of the local region.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(clippy::exhaustive_enums, reason = "it is all that a fabric must do")]
pub enum Operation {
    /// Writes it, a frame, to this offset of the peer's mailbox.
    Write(usize),
    /// Writes it, a credit word, to this offset of the peer's mailbox.
    Credit(usize),
    /// Fills it from this offset of the peer's table.
    Read(u64),
    /// Sends it, a frame, to the peer's oldest posted receive.
    Send,
    /// Offers it for one of the peer's sends, at once: this waits for no doorbell.
    Receive,
}

/// One work request.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Work {
    /// What to do.
    pub operation: Operation,
    /// Where the bytes are in [`Fabric::local`].
    pub offset: usize,
    /// How many there are.
    pub len: usize,
    /// Whether its completion, and all earlier ones, must come with no later doorbell.
    pub signalled: bool,
}

/// Work that has finished. Writes, sends and reads finish in the order posted, and receives in the
/// order of their frames.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(clippy::exhaustive_enums, reason = "it is all that a fabric must do")]
pub enum Completion {
    /// This many more writes, credits and sends.
    Sent(u32),
    /// This many more reads.
    Read(u32),
    /// The receive that was posted with this offset.
    Received(usize),
}

/// What a fabric promises.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Capabilities {
    /// The peer sees the last eight bytes of a write after all the others, so this end's frames
    /// need no checksum. With verbs that depends on the peer's device.
    pub last_word_last: bool,
    /// The size of the peer's table; 0 if it has none.
    pub peer_table_bytes: u64,
    /// The boot epoch of the peer's table.
    pub peer_boot: u64,
}

/// Why a connection is of no more use. All its pending work has ended with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FabricError {
    /// The peer has died or left.
    #[error("the peer is gone")]
    Disconnected,
    /// The peer's device does not answer.
    #[error(
        "the peer's RDMA device does not answer; it is gone, or the two chosen ports have no path"
    )]
    Unreachable,
    /// Work reached outside a region or had a wrong key, or a send did not fit its receive.
    #[error("an access is outside its region, or its key is wrong")]
    Access,
    /// The device or its driver failed.
    #[error("the device reported a failure")]
    Device,
}

/// One reliable connection, such as a queue pair with its regions and the peer's remote keys.
///
/// Size it from [`ChannelConfig`](crate::ChannelConfig): a channel never has more than
/// `send_depth()` writes, sends and reads, or `receive_depth()` receives, awaiting their
/// completion. With Send/Recv, neither end may send before both channels exist.
///
/// The last three methods let a caller sleep. The *signal* is whatever the implementation offers
/// to wait on, such as a descriptor. An idle connection shows a dead peer only through it.
///
/// # Safety
///
/// Both regions are initialised, disjoint, and valid for as long as the fabric exists, wherever it
/// is moved. Besides the channel, only its posted work touches the local region, and only until
/// that work's completion has been reported; only the peer's writes touch the mailbox. The
/// exception is the 56 bytes after the credit word in each, which are the fabric's own.
pub unsafe trait Fabric {
    /// The table's fields never change. `last_word_last` may become true later.
    fn capabilities(&self) -> Capabilities;

    /// The source and target of all posted work. The peer has no access to it.
    fn local(&self) -> Region;

    /// The region that the peer writes, zeroed at first. Each connection has its own.
    fn mailbox(&self) -> Region;

    /// Queues `work`. It may wait for [`ring_doorbell`](Self::ring_doorbell).
    fn post(&mut self, work: Work) -> Result<(), FabricError>;

    /// Starts all queued work, and wakes the peer if it sleeps.
    fn ring_doorbell(&mut self) -> Result<(), FabricError>;

    /// The next completion.
    fn poll_completion(&mut self) -> Result<Option<Completion>, FabricError>;

    /// Asks for a signal when signalled work completes, a credit arrives, or a frame arrives after
    /// the first `frames`, if that is given. False if the caller must go on polling instead. The
    /// channel then looks once more for what has arrived already.
    fn arm(&mut self, _frames: Option<u64>) -> Result<bool, FabricError> {
        Ok(false)
    }

    /// Notes that the caller polls again, and needs no signal.
    fn disarm(&mut self) {}

    /// Clears the signal, and reports a dead peer.
    fn handle_signal(&mut self) -> Result<(), FabricError> {
        Ok(())
    }
}
