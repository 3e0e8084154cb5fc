//! Shared-memory connections: a channel, with a backlog for what it has no credit for.

use std::io::{self, ErrorKind};
use std::os::fd::{AsFd, AsRawFd, RawFd};

use rdma_transport::shm::{Handshake, Listener, ShmFabric};
use rdma_transport::{Channel, ChannelError, FabricError, Mode, Sent};
use txkit_base::SlotAddress;

use super::link::{Acceptor, Encode, Fetched, Link, Readiness, Settings};
use super::{LinkError, Messaging};
use crate::random_seed;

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

fn protocol_word(settings: &Settings) -> u64 {
    let mut bytes = [0; 8];
    bytes[..6].copy_from_slice(&settings.protocol.name);
    bytes[6..].copy_from_slice(&settings.protocol.version.to_le_bytes());
    u64::from_le_bytes(bytes)
}

impl Acceptor for Listener {
    fn fd(&self) -> RawFd {
        self.as_fd().as_raw_fd()
    }

    fn accept(&mut self, settings: &Settings) -> Result<Box<dyn Link>, LinkError> {
        Ok(Box::new(ShmLink::new(
            Listener::accept(self, protocol_word(settings))?,
            settings,
        )))
    }

    fn refuse(&mut self, settings: &Settings) -> io::Result<()> {
        Listener::accept(self, protocol_word(settings)).map(drop)
    }
}

pub(super) struct ShmLink {
    fd: RawFd,
    handshake: Handshake,
    channel: Option<Channel<ShmFabric>>,
    limit_bytes: usize,
    share: usize,
    input: Vec<u8>,
    /// Where a message is encoded if it cannot go straight into a frame.
    scratch: Vec<u8>,
    backlog: std::collections::VecDeque<u8>,
    /// What is left of each message in `backlog`.
    lengths: std::collections::VecDeque<usize>,
}

fn open(channel: &mut Option<Channel<ShmFabric>>) -> Result<&mut Channel<ShmFabric>, LinkError> {
    channel
        .as_mut()
        .ok_or_else(|| io::Error::from(ErrorKind::NotConnected).into())
}

/// Makes room in `buffer` for a message of at least `bytes`.
fn grow(buffer: &mut Vec<u8>, bytes: usize, limit: usize) -> Result<(), LinkError> {
    if bytes > limit {
        return Err(LinkError::TooLarge { bytes, limit });
    }
    buffer.resize(
        bytes.max(FIRST_BUFFER_BYTES).next_power_of_two().min(limit),
        0,
    );
    Ok(())
}

impl ShmLink {
    pub(super) fn connect(name: &str, settings: &Settings) -> Result<Self, LinkError> {
        let mode = match settings.config.messaging {
            Messaging::Write => Mode::Write,
            Messaging::SendRecv => Mode::SendRecv,
        };
        Ok(Self::new(
            Handshake::connect(name, protocol_word(settings), mode, random_seed()?)?,
            settings,
        ))
    }

    fn new(handshake: Handshake, settings: &Settings) -> Self {
        Self {
            fd: handshake.fd().map_or(-1, |fd| fd.as_raw_fd()),
            handshake,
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

impl Link for ShmLink {
    fn fd(&self) -> RawFd {
        self.fd
    }

    fn handle_socket(&mut self, ready: Readiness) -> Result<bool, LinkError> {
        if self.channel.is_none() {
            match self.handshake.finish() {
                Err(error) if error.kind() == ErrorKind::WouldBlock => return Ok(false),
                Err(error) if error.kind() == ErrorKind::InvalidData => {
                    return Err(LinkError::Foreign);
                }
                result => self.channel = Some(result?),
            }
        }
        if ready.readable || ready.closed {
            open(&mut self.channel)?
                .fabric()
                .handle_readable()
                .map_err(ChannelError::from)?;
        }
        Ok(true)
    }

    fn poll(&mut self) -> Result<bool, LinkError> {
        self.share = MESSAGES_PER_TURN;
        Ok(open(&mut self.channel)?.has_input()?)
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
                Err(short) => grow(&mut self.scratch, short.needed, limit)?,
                Ok(None) => return Ok(false),
                Ok(Some(len)) => {
                    self.backlog.extend(&self.scratch[..len]);
                    self.lengths.push_back(len);
                    return Ok(true);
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

    fn arm(&mut self, wants_input: bool) -> Result<bool, LinkError> {
        let channel = open(&mut self.channel)?;
        channel.fabric().set_asleep(true);
        let has_work = (wants_input && channel.has_input()?)
            || (!self.lengths.is_empty() && channel.can_send()?);
        Ok(!has_work)
    }

    fn disarm(&mut self) {
        if let Some(channel) = &self.channel {
            channel.fabric().set_asleep(false);
        }
    }

    fn fetch(&mut self, slot: SlotAddress, key: &[u8], token: u64) -> Result<bool, LinkError> {
        Ok(open(&mut self.channel)?.read(slot, key, token)?)
    }

    fn poll_fetched(&mut self) -> Result<Option<Fetched<'_>>, LinkError> {
        let read = open(&mut self.channel)?.poll_read()?;
        Ok(read.map(|(token, slot)| Fetched {
            token,
            image: slot.validate().ok(),
        }))
    }
}
