//! What a channel needs from one reliable connection.

use crate::Region;

/// What a work request does with its range of the local region.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    /// Writes it to this offset of the peer's mailbox.
    Write(usize),
    /// Fills it from this offset of the peer's table.
    Read(u64),
    /// Sends it to the peer's oldest posted receive.
    Send,
    /// Offers it for one of the peer's sends.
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
}

/// Work that has finished. Each queue finishes its work in the order posted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Completion {
    /// This many more writes and sends.
    Sent(u32),
    /// This many more reads.
    Read(u32),
    /// One receive, of this length.
    Received(usize),
}

/// What a fabric promises.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Capabilities {
    /// The last eight bytes of a write become visible after all the others, so frames need no
    /// checksum.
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
    /// Work reached outside a region, or a send did not fit its receive.
    #[error("an access is outside its region")]
    Access,
}

/// One reliable connection, such as a queue pair with its regions and the peer's remote keys.
///
/// Size it from [`ChannelConfig`](crate::ChannelConfig): a channel never has more than
/// `send_depth()` writes, sends and reads, or `slots` receives, awaiting their completion.
pub trait Fabric {
    /// Asked once, when the channel is made.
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
}
