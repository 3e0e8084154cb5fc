//! How shared-memory connections open.

use std::io::{self, ErrorKind};
use std::os::fd::{AsFd, AsRawFd, RawFd};

use rdma_transport::Channel;
use rdma_transport::shm::{Handshake, Listener, ShmFabric};

use super::LinkError;
use super::channel::{ChannelLink, Opening};
use super::link::{Acceptor, Link, Readiness, Settings};
use crate::random_seed;

fn protocol_word(settings: &Settings) -> u64 {
    u64::from_le_bytes(settings.protocol.to_bytes())
}

pub(super) fn connect(name: &str, settings: &Settings) -> Result<Box<dyn Link>, LinkError> {
    let mode = settings.config.mode;
    let handshake = Handshake::connect(name, protocol_word(settings), mode, random_seed()?)?;
    Ok(Box::new(ChannelLink::new(handshake, settings)))
}

impl Acceptor for Listener {
    fn fd(&self) -> RawFd {
        self.as_fd().as_raw_fd()
    }

    fn accept(&mut self, settings: &Settings) -> Result<Box<dyn Link>, LinkError> {
        let handshake = Listener::accept(self, protocol_word(settings))?;
        Ok(Box::new(ChannelLink::new(handshake, settings)))
    }

    fn refuse(&mut self, settings: &Settings) -> io::Result<()> {
        Listener::accept(self, protocol_word(settings)).map(drop)
    }
}

impl Opening for Handshake {
    type Fabric = ShmFabric;

    fn fd(&self) -> RawFd {
        Handshake::fd(self).map_or(-1, |fd| fd.as_raw_fd())
    }

    fn advance(&mut self, _: Readiness) -> Result<Option<Channel<ShmFabric>>, LinkError> {
        match self.finish() {
            Err(error) if error.kind() == ErrorKind::WouldBlock => Ok(None),
            Err(error) if error.kind() == ErrorKind::InvalidData => Err(LinkError::Foreign),
            result => Ok(Some(result?)),
        }
    }
}
