//! Connections on a one-sided fabric: a channel, with a backlog for what it has no credit for.

use std::collections::VecDeque;
use std::io::{self, ErrorKind};
use std::os::fd::RawFd;

use rdma_transport::{Channel, ChannelCounters, ChannelError, Fabric, FabricError, Interest, Sent};
use txkit_base::{BufferTooSmall, SlotAddress};

use super::LinkError;
use super::link::{Encode, Fetched, Link, Readiness, Settings};

/// A busy peer gets this many messages a turn.
const MESSAGES_PER_TURN: usize = 64;
/// The buffers start at this size, and grow to the longest message.
const FIRST_BUFFER_BYTES: usize = 16 << 10;

impl From<ChannelError> for LinkError {
    fn from(error: ChannelError) -> Self {
        match error {
            ChannelError::Fabric(FabricError::Disconnected) => Self::Closed,
            other => io::Error::other(other).into(),
        }
    }
}

/// The exchange that makes a channel.
pub(super) trait Opening: Send {
    type Fabric: Fabric + Send;

    /// The descriptor that signals its progress, and later the peer's death.
    fn fd(&self) -> RawFd;

    /// The fabric's signal, if that is another descriptor.
    fn second_fd(_fabric: &Self::Fabric) -> Option<RawFd> {
        None
    }

    /// Takes note of an edge, and gives the channel once there is one.
    fn advance(&mut self, ready: Readiness) -> Result<Option<Channel<Self::Fabric>>, LinkError>;
}

pub(super) struct ChannelLink<O: Opening> {
    fd: RawFd,
    channel: Option<Channel<O::Fabric>>,
    opening: O,
    limit_bytes: usize,
    share: usize,
    input: Vec<u8>,
    /// Where a message is encoded if it cannot go straight into a frame.
    scratch: Vec<u8>,
    backlog: VecDeque<u8>,
    /// What is left of each message in `backlog`.
    lengths: VecDeque<usize>,
}

fn open<F>(channel: &mut Option<Channel<F>>) -> Result<&mut Channel<F>, LinkError> {
    channel
        .as_mut()
        .ok_or_else(|| io::Error::from(ErrorKind::NotConnected).into())
}

/// Makes room in `buffer` for a message of at least `bytes`.
fn grow(buffer: &mut Vec<u8>, bytes: usize, limit: usize) -> Result<(), LinkError> {
    if bytes > limit {
        return Err(LinkError::TooLarge { bytes, limit });
    }
    if bytes <= buffer.len() {
        return Err(io::Error::other("an encoder asked for room that it had").into());
    }
    buffer.resize(
        bytes.max(FIRST_BUFFER_BYTES).next_power_of_two().min(limit),
        0,
    );
    Ok(())
}

impl<O: Opening> ChannelLink<O> {
    pub(super) fn new(opening: O, settings: &Settings) -> Self {
        Self {
            fd: opening.fd(),
            opening,
            channel: None,
            limit_bytes: settings.config.max_message_bytes as usize,
            share: 0,
            input: Vec::new(),
            scratch: Vec::new(),
            backlog: Default::default(),
            lengths: Default::default(),
        }
    }
}

impl<O: Opening> Link for ChannelLink<O> {
    fn fd(&self) -> RawFd {
        self.fd
    }

    fn counters(&self) -> ChannelCounters {
        self.channel
            .as_ref()
            .map(Channel::counters)
            .unwrap_or_default()
    }

    fn second_fd(&self) -> Option<RawFd> {
        O::second_fd(self.channel.as_ref()?.fabric())
    }

    fn handle_socket(&mut self, ready: Readiness) -> Result<bool, LinkError> {
        if self.channel.is_none() {
            self.channel = self.opening.advance(ready)?;
        }
        match &mut self.channel {
            None => Ok(false),
            Some(_) if ready.closed => Err(LinkError::Closed),
            Some(channel) if ready.readable => Ok(channel.handle_signal().map(|()| true)?),
            Some(_) => Ok(true),
        }
    }

    fn poll(&mut self) -> Result<bool, LinkError> {
        self.share = MESSAGES_PER_TURN;
        let channel = open(&mut self.channel)?;
        Ok(channel.has_input()? || channel.has_read()?)
    }

    fn receive(&mut self) -> Result<Option<&[u8]>, LinkError> {
        while self.share > 0 {
            match open(&mut self.channel)?.receive(&mut self.input) {
                Err(ChannelError::BufferTooSmall(short)) => {
                    grow(&mut self.input, short.needed, self.limit_bytes)?
                }
                result => {
                    self.share -= 1;
                    return Ok(result?.map(|len| &self.input[..len]));
                }
            }
        }
        Ok(None)
    }

    fn send(&mut self, encode: Encode<'_>) -> Result<bool, LinkError> {
        let limit = self.limit_bytes;
        if self.lengths.is_empty() {
            let within_limit = |buffer: &mut [u8]| {
                let room = buffer.len().min(limit);
                encode(&mut buffer[..room])
            };
            match open(&mut self.channel)?.send_with(within_limit)? {
                Sent::Message => return Ok(true),
                Sent::Nothing => return Ok(false),
                Sent::Full | Sent::Oversize(_) => {}
            }
        }
        loop {
            match encode(&mut self.scratch) {
                Ok(None) => return Ok(false),
                Ok(Some(len)) if len <= self.scratch.len() => {
                    self.backlog.extend(&self.scratch[..len]);
                    self.lengths.push_back(len);
                    return Ok(true);
                }
                Ok(Some(needed)) | Err(BufferTooSmall { needed, .. }) => {
                    grow(&mut self.scratch, needed, limit)?
                }
            }
        }
    }

    fn flush(&mut self) -> Result<(), LinkError> {
        let channel = open(&mut self.channel)?;
        while let Some(len) = self.lengths.front_mut() {
            if !channel.can_send()? {
                break;
            }
            let mut rest = &self.backlog.make_contiguous()[..*len];
            let complete = channel.send(&mut rest)?;
            let sent = *len - rest.len();
            *len -= sent;
            self.backlog.drain(..sent);
            if complete {
                self.lengths.pop_front();
            }
        }
        Ok(channel.flush()?)
    }

    fn backlog_bytes(&self) -> usize {
        self.backlog.len() + self.lengths.len() * size_of::<usize>()
    }

    fn is_polled(&self) -> bool {
        true
    }

    fn arm(&mut self, input: bool) -> Result<bool, LinkError> {
        let room = !self.lengths.is_empty();
        Ok(open(&mut self.channel)?.arm(Interest::new(input, room))?)
    }

    fn disarm(&mut self) {
        self.channel.iter_mut().for_each(Channel::disarm);
    }

    fn fetch(&mut self, slot: SlotAddress, key: &[u8], token: u64) -> Result<bool, LinkError> {
        match open(&mut self.channel)?.read(slot, key, token) {
            Err(ChannelError::Unreadable) => Ok(false),
            started => Ok(started?),
        }
    }

    fn poll_fetched(&mut self) -> Result<Option<Fetched<'_>>, LinkError> {
        let read = open(&mut self.channel)?.poll_read()?;
        Ok(read.map(|(token, slot)| Fetched {
            token,
            image: slot.validate().ok(),
        }))
    }
}
