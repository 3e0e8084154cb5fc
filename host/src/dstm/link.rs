//! One TCP connection to memcached or Redis. It blocks until it is told not to.

use std::collections::VecDeque;
use std::io::{self, ErrorKind, Read, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::time::Duration;

use dstm_kv::memcached::{self, Listed};
use dstm_kv::{Action, Command, Decoded, Reply, Tag, redis};
use txkit_base::BufferTooSmall;

use super::config::{ClientConfig, Scheme, Url};

const READ_BYTES: usize = 64 << 10;
/// What a reply may take besides an item, as a page of names does.
const SLACK_BYTES: usize = 16 << 20;
const LISTING_TRIES: u32 = 600;

/// Bytes that are taken from the front and added at the back.
#[derive(Default)]
struct Queue {
    bytes: Vec<u8>,
    start: usize,
    end: usize,
}

impl Queue {
    fn waiting(&self) -> &[u8] {
        &self.bytes[self.start..self.end]
    }

    fn room(&mut self, least: usize) -> &mut [u8] {
        if self.start == self.end || (self.start > 0 && self.bytes.len() - self.end < least) {
            self.bytes.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
        }
        self.bytes.resize(self.bytes.len().max(self.end + least), 0);
        &mut self.bytes[self.end..]
    }

    fn push(&mut self, encode: impl Fn(&mut [u8]) -> Result<usize, BufferTooSmall>) {
        self.end += encode(self.room(0))
            .or_else(|small| encode(self.room(small.needed)))
            .expect("there is room now");
    }
}

pub(super) struct Link {
    pub(super) stream: TcpStream,
    /// Tells its tokens from those of other connections.
    pub(super) number: u64,
    /// None for memcached.
    session: Option<redis::Session>,
    input: Queue,
    output: Queue,
    max_input_bytes: usize,
    /// Each command that has no reply yet, and whether it is a get.
    pub(super) pending: VecDeque<(Tag, bool)>,
}

fn refuse(cause: impl ToString) -> io::Error {
    io::Error::other(cause.to_string())
}

fn decode(bytes: &[u8], is_redis: bool, is_get: bool, number: u64) -> Decoded<'_, Reply<'_>> {
    if is_redis {
        redis::decode(bytes, is_get, number)
    } else {
        memcached::decode(bytes, is_get, number)
    }
}

impl Link {
    /// Connects, and checks the server's settings.
    pub(super) fn open(url: &Url, config: &ClientConfig, number: u64) -> io::Result<Self> {
        let (timeout, mut stream) = (
            Duration::from_nanos(config.reply_timeout_ns.max(1)),
            Err(refuse("the name has no address")),
        );
        for address in url.address().to_socket_addrs()? {
            stream = stream.or_else(|_| TcpStream::connect_timeout(&address, timeout));
        }
        let stream = stream?;
        stream
            .set_nodelay(true)
            .and(stream.set_read_timeout(Some(timeout)))
            .and(stream.set_write_timeout(Some(timeout)))?;
        let ((input, output, pending), max_item_bytes) =
            (Default::default(), config.client.max_item_bytes);
        let mut link = Self {
            stream,
            number,
            session: None,
            input,
            output,
            max_input_bytes: max_item_bytes as usize + SLACK_BYTES,
            pending,
        };
        if url.scheme == Scheme::Redis {
            link.output
                .push(|buffer| redis::encode_greeting(config.password.as_deref(), buffer));
            link.session = Some(
                link.exchange(|bytes| {
                    redis::Session::decode_greeting(bytes, &config.client.prefix)
                })?
                .map_err(refuse)?,
            );
        } else {
            link.stream.write_all(memcached::SETTINGS)?;
            link.exchange(|bytes| memcached::decode_settings(bytes, max_item_bytes))?
                .map_err(refuse)?;
        }
        Ok(link)
    }

    /// Sends what is waiting, and reads until `decode` has enough.
    fn exchange<T>(&mut self, mut decode: impl FnMut(&[u8]) -> Decoded<'_, T>) -> io::Result<T> {
        self.write()?;
        loop {
            if let Some((decoded, len)) = decode(self.input.waiting()).map_err(refuse)? {
                self.input.start += len;
                return Ok(decoded);
            }
            if !self.read()? {
                return Err(refuse("no answer in time"));
            }
        }
    }

    /// Runs one command on a link that blocks.
    pub(super) fn call<T>(
        &mut self,
        command: Command<'_>,
        act: impl Fn(Reply<'_>) -> T,
    ) -> io::Result<T> {
        self.encode(command);
        let (is_redis, is_get, number) = (
            self.session.is_some(),
            command.action() == Action::Get,
            self.number,
        );
        self.exchange(|bytes| {
            Ok(decode(bytes, is_redis, is_get, number)?.map(|(reply, len)| (act(reply), len)))
        })
    }

    /// Runs many with short replies, and ignores those.
    pub(super) fn call_all<'c>(
        &mut self,
        commands: &mut impl Iterator<Item = Command<'c>>,
    ) -> io::Result<()> {
        loop {
            commands
                .take(1000)
                .for_each(|command| self.send(Tag(0), command));
            if self.pending.is_empty() {
                return Ok(());
            }
            while let Some((_, is_get)) = self.pending.pop_front() {
                let is_redis = self.session.is_some();
                self.exchange(|bytes| {
                    Ok(decode(bytes, is_redis, is_get, 0)?.map(|(_, len)| ((), len)))
                })?;
            }
        }
    }

    /// Gives the names under the prefix, and perhaps others, on a link that blocks.
    pub(super) fn list(
        &mut self,
        config: &ClientConfig,
        visit: &mut dyn FnMut(&[u8]),
    ) -> io::Result<()> {
        let mut cursor = 0;
        while self.session.is_some() {
            self.output
                .push(|buffer| redis::encode_list(&config.client.prefix, cursor, buffer));
            cursor = self.exchange(|bytes| redis::decode_list(bytes, &mut *visit))?;
            if cursor == 0 {
                return Ok(());
            }
        }
        for _ in 0..LISTING_TRIES {
            self.stream.write_all(memcached::LIST)?;
            loop {
                match self.exchange(memcached::decode_name)? {
                    Listed::Name(name) => visit(&name),
                    Listed::End => return Ok(()),
                    Listed::Busy => break std::thread::sleep(Duration::from_millis(100)),
                }
            }
        }
        Err(refuse("its crawler stays busy"))
    }

    #[inline]
    fn encode(&mut self, command: Command<'_>) {
        self.output.push(|buffer| match &self.session {
            Some(session) => session.encode(command, buffer),
            None => memcached::encode(command, buffer),
        });
    }

    #[inline]
    pub(super) fn send(&mut self, tag: Tag, command: Command<'_>) {
        self.encode(command);
        self.pending
            .push_back((tag, command.action() == Action::Get));
    }

    pub(super) fn has_output(&self) -> bool {
        !self.output.waiting().is_empty()
    }

    /// Writes as much as the socket takes. Tells whether that was anything.
    pub(super) fn write(&mut self) -> io::Result<bool> {
        let start = self.output.start;
        while self.has_output() {
            match self.stream.write(self.output.waiting()) {
                Err(error) if error.kind() == ErrorKind::WouldBlock => break,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                written => self.output.start += written?,
            }
        }
        Ok(self.output.start > start)
    }

    /// Tells whether anything came.
    pub(super) fn read(&mut self) -> io::Result<bool> {
        if self.input.waiting().len() > self.max_input_bytes {
            return Err(refuse("a reply is too long"));
        }
        match self.stream.read(self.input.room(READ_BYTES)) {
            Ok(0) => Err(refuse("it closed the connection")),
            Err(error) if error.kind() == ErrorKind::WouldBlock => Ok(false),
            Err(error) if error.kind() == ErrorKind::Interrupted => self.read(),
            read => read.map(|len| self.input.end += len).map(|()| true),
        }
    }

    /// Gives out the replies that have come whole.
    #[inline]
    pub(super) fn deliver(&mut self, visit: &mut impl FnMut(Tag, Reply<'_>)) -> io::Result<()> {
        while let Some(&(tag, is_get)) = self.pending.front() {
            let Some((reply, len)) = decode(
                self.input.waiting(),
                self.session.is_some(),
                is_get,
                self.number,
            )
            .map_err(refuse)?
            else {
                return Ok(());
            };
            visit(tag, reply);
            self.input.start += len;
            self.pending.pop_front();
        }
        if self.input.waiting().is_empty() {
            Ok(())
        } else {
            Err(refuse("it answered what was not asked"))
        }
    }
}
