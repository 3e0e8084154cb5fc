//! What the event loop needs from each kind of connection and listener.

use std::io;
use std::os::fd::RawFd;

use rdma_transport::ChannelCounters;
use txkit_base::{BufferTooSmall, SlotAddress};

use super::{LinkError, NetworkConfig, Protocol};

/// Writes one message into the buffer and gives its length, or `None` if it has nothing to say.
pub(super) type Encode<'a> = &'a mut dyn FnMut(&mut [u8]) -> Result<Option<usize>, BufferTooSmall>;

/// The encoder of a message that exists already.
pub(super) fn copying(
    message: &[u8],
) -> impl FnMut(&mut [u8]) -> Result<Option<usize>, BufferTooSmall> {
    move |buffer| {
        let room = buffer.get_mut(..message.len());
        room.ok_or(BufferTooSmall::new(message.len()))?
            .copy_from_slice(message);
        Ok(Some(message.len()))
    }
}

pub(super) struct Settings {
    pub(super) protocol: Protocol,
    pub(super) config: NetworkConfig,
    #[cfg(feature = "verbs")]
    pub(super) device: std::cell::OnceCell<rdma_transport::verbs::Device>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Dialler,
    Acceptor,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Readiness {
    pub(super) readable: bool,
    pub(super) writable: bool,
    pub(super) closed: bool,
}

/// A one-sided read that has finished.
#[derive(Debug)]
#[non_exhaustive]
pub struct Fetched<'a> {
    /// The token that the read was started with.
    pub token: u64,
    /// The slot's validated image, or `None` if the slot was stale or being rewritten.
    pub image: Option<&'a [u8]>,
}

/// One connection. No method blocks, and an error from any of them ends the connection.
pub(super) trait Link: Send {
    /// The descriptor that signals handshake progress, the peer's death, and input while asleep.
    fn fd(&self) -> RawFd;

    /// Another such descriptor, which exists once the handshake is over.
    fn second_fd(&self) -> Option<RawFd> {
        None
    }

    /// Takes note of an edge on a descriptor. True once the handshake is over; the methods
    /// below are called only after that.
    fn handle_socket(&mut self, ready: Readiness) -> Result<bool, LinkError>;

    /// Starts a turn. True if there may be a message to receive.
    fn poll(&mut self) -> Result<bool, LinkError>;

    /// The next message of this turn's bounded share.
    fn receive(&mut self) -> Result<Option<&[u8]>, LinkError>;

    /// Sends or queues one message. False if `encode` had none.
    fn send(&mut self, encode: Encode<'_>) -> Result<bool, LinkError>;

    /// Hands queued output to the peer, as far as it has room.
    fn flush(&mut self) -> Result<(), LinkError>;

    /// How much output is queued.
    fn backlog_bytes(&self) -> usize;

    /// Has the system end the connection once output has waited for the peer this long, or with 0
    /// as long as the system likes. Shared memory loses nothing, and RDMA has a retry limit of its own.
    fn limit_silence(&mut self, _silence_ns: u64) -> Result<(), LinkError> {
        Ok(())
    }

    /// What its channel has done, if it has one.
    fn counters(&self) -> ChannelCounters {
        ChannelCounters::default()
    }

    /// Whether input arrives in memory, unannounced unless the link is armed.
    fn is_polled(&self) -> bool {
        false
    }

    /// Asks the peer to signal the descriptor when there is room for the backlog or, if
    /// `wants_input`, a message. False if that is so already.
    fn arm(&mut self, _wants_input: bool) -> Result<bool, LinkError> {
        Ok(true)
    }

    /// Spares the peer from signalling.
    fn disarm(&mut self) {}

    /// Starts a one-sided read. False if it cannot be done now.
    fn fetch(&mut self, _slot: SlotAddress, _key: &[u8], _token: u64) -> Result<bool, LinkError> {
        Ok(false)
    }

    /// The next finished one-sided read.
    fn poll_fetched(&mut self) -> Result<Option<Fetched<'_>>, LinkError> {
        Ok(None)
    }
}

/// One listener. Both ways of taking a connection fail with `WouldBlock` if none waits.
pub(super) trait Acceptor: Send {
    fn fd(&self) -> RawFd;

    /// Takes the next connection and starts its handshake.
    fn accept(&mut self, settings: &Settings) -> Result<Box<dyn Link>, LinkError>;

    /// Takes the next connection and closes it.
    fn refuse(&mut self, settings: &Settings) -> io::Result<()>;
}
