//! Framed messages over TCP.

use std::io::{self, ErrorKind, Read, Write};
use std::net::SocketAddr;
use std::os::fd::{AsRawFd, RawFd};
use std::time::Duration;

use mio::net::{TcpListener, TcpStream};
use socket2::{SockRef, TcpKeepalive};

use super::LinkError;
use super::frames::Frames;
use super::handshake::{self, Carrier, Handshake};
use super::link::{Acceptor, Encode, Link, Readiness, Role, Settings};

/// The room offered to a read starts small, so that strangers cost little, and doubles up to
/// the maximum whenever a read fills it.
const MIN_READ_BYTES: usize = 256;
const MAX_READ_BYTES: usize = 256 << 10;

/// The longest message on a connection that only sets up another.
const SET_UP_BYTES: usize = 1024;

/// Finds peers whose machine vanished without closing.
const KEEPALIVE: TcpKeepalive = TcpKeepalive::new()
    .with_time(Duration::from_secs(15))
    .with_interval(Duration::from_secs(5))
    .with_retries(3);

pub(super) struct TcpLink {
    stream: TcpStream,
    /// `None` once the connection is open.
    handshake: Option<Box<Handshake>>,
    input: Frames,
    output: Frames,
    max_message_bytes: usize,
    read_bytes: usize,
    /// What the socket may still have to give or take: epoll reports only changes.
    ready: Readiness,
    /// One read a turn keeps a fast sender from starving the others.
    may_read: bool,
}

impl TcpLink {
    pub(super) fn connect(
        address: SocketAddr,
        carrier: Carrier,
        settings: &Settings,
    ) -> Result<Self, LinkError> {
        let stream = TcpStream::connect(address)?;
        let mut link = Self::new(stream, Role::Dialler, carrier, settings)?;
        link.limit_silence(settings.config.silence_ns)?;
        Ok(link)
    }

    pub(super) fn accept(
        listener: &TcpListener,
        carrier: Carrier,
        settings: &Settings,
    ) -> Result<Self, LinkError> {
        Self::new(listener.accept()?.0, Role::Acceptor, carrier, settings)
    }

    fn new(
        stream: TcpStream,
        role: Role,
        carrier: Carrier,
        settings: &Settings,
    ) -> Result<Self, LinkError> {
        stream.set_nodelay(true)?;
        SockRef::from(&stream).set_tcp_keepalive(&KEEPALIVE)?;
        let mut output = Frames::default();
        Ok(Self {
            stream,
            handshake: Some(Box::new(Handshake::new(
                role,
                carrier,
                settings,
                &mut output,
            )?)),
            input: Frames::default(),
            output,
            max_message_bytes: if carrier == Carrier::Tcp {
                settings.config.max_message_bytes as usize
            } else {
                SET_UP_BYTES
            },
            read_bytes: MIN_READ_BYTES,
            ready: Readiness::default(),
            may_read: false,
        })
    }

    fn read(&mut self) -> Result<(), LinkError> {
        let spare = self.input.spare(self.read_bytes);
        let offered = spare.len();
        match self.stream.read(spare) {
            Ok(0) => return Err(LinkError::Closed),
            Ok(len) => {
                self.input.commit(len);
                // A short read drained the socket, unless the end of the stream waits behind it.
                self.ready.readable = len == offered || self.ready.closed;
                if len == offered {
                    self.read_bytes = (2 * self.read_bytes).min(MAX_READ_BYTES);
                }
            }
            Err(error) if error.kind() == ErrorKind::WouldBlock => self.ready.readable = false,
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(error.into()),
        }
        Ok(())
    }
}

impl Link for TcpLink {
    fn fd(&self) -> RawFd {
        self.stream.as_raw_fd()
    }

    fn handle_socket(&mut self, ready: Readiness) -> Result<bool, LinkError> {
        self.ready.readable |= ready.readable || ready.closed;
        self.ready.writable |= ready.writable || ready.closed;
        self.ready.closed |= ready.closed;
        while let Some(handshake) = &mut self.handshake {
            // Flushed even on failure, so that the peer learns the cause too.
            let progress = handshake.advance(&mut self.input, &mut self.output);
            let flushed = self.flush();
            if progress? {
                self.handshake = None;
            } else if self.ready.readable {
                // What the peer said before it closed explains more than a failed write.
                match self.read() {
                    Err(error) => return flushed.and(Err(error)),
                    Ok(()) => continue,
                }
            } else {
                return flushed.map(|()| false);
            }
        }
        Ok(true)
    }

    fn poll(&mut self) -> Result<bool, LinkError> {
        self.may_read = self.ready.readable;
        Ok(self.may_read || self.input.front(self.max_message_bytes)?.is_some())
    }

    fn receive(&mut self) -> Result<Option<&[u8]>, LinkError> {
        if self.may_read && self.input.front(self.max_message_bytes)?.is_none() {
            self.may_read = false;
            self.read()?;
        }
        self.input.pop(self.max_message_bytes)
    }

    fn send(&mut self, encode: Encode<'_>) -> Result<bool, LinkError> {
        self.output.push(self.max_message_bytes, encode)
    }

    fn flush(&mut self) -> Result<(), LinkError> {
        while self.ready.writable && !self.output.bytes().is_empty() {
            match self.stream.write(self.output.bytes()) {
                Ok(len) => self.output.consume(len),
                Err(error) if error.kind() == ErrorKind::WouldBlock => self.ready.writable = false,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error.into()),
            }
        }
        Ok(())
    }

    fn backlog_bytes(&self) -> usize {
        self.output.bytes().len()
    }

    /// Keep-alive does not run while data is unacknowledged, and retransmission backs off to
    /// minutes. By tcp(7), `TCP_USER_TIMEOUT` also ends a connection whose live peer keeps its window
    /// shut, so it is not for clients that may be slow to read; and it does not cover connecting.
    fn limit_silence(&mut self, silence_ns: u64) -> Result<(), LinkError> {
        // The option is in milliseconds, and the kernel refuses what does not fit a signed int.
        let limit_ms = silence_ns.div_ceil(1_000_000).min(i32::MAX as u64);
        let limit = Duration::from_millis(limit_ms);
        Ok(SockRef::from(&self.stream).set_tcp_user_timeout(Some(limit))?)
    }
}

impl Acceptor for TcpListener {
    fn fd(&self) -> RawFd {
        self.as_raw_fd()
    }

    fn accept(&mut self, settings: &Settings) -> Result<Box<dyn Link>, LinkError> {
        Ok(Box::new(TcpLink::accept(self, Carrier::Tcp, settings)?))
    }

    fn refuse(&mut self, settings: &Settings) -> io::Result<()> {
        let (mut stream, _) = TcpListener::accept(self)?;
        // A courtesy: the connection closes whether or not the peer hears why.
        let _ = stream.write(&handshake::refusal(settings.protocol));
        Ok(())
    }
}
