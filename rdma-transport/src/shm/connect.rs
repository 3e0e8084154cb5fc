//! Listening, connecting and the exchange of memory. Nothing here blocks.

use core::mem::MaybeUninit;
use std::boxed::Box;
use std::io::{self, IoSlice, IoSliceMut};
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::sync::Arc;
use std::vec::Vec;

use rustix::net::{
    self, AddressFamily, RecvAncillaryBuffer, RecvAncillaryMessage, RecvFlags, SendAncillaryBuffer,
    SendAncillaryMessage, SendFlags, SocketAddrUnix, SocketFlags, SocketType,
};

use super::fabric::{ShmFabric, TABLE_OFFSET, shared_bytes};
use super::memory::{Keeper, Mapping};
use crate::table::Holder;
use crate::{Backing, Channel, ChannelConfig, Mode, SharedTable, Table};

const MAGIC: [u8; 8] = *b"txkshm\x00\x01";
const FLAGS: SocketFlags = SocketFlags::CLOEXEC.union(SocketFlags::NONBLOCK);

fn socket(name: &str) -> io::Result<(OwnedFd, SocketAddrUnix)> {
    let name = std::format!("txkit/{}/{name}", rustix::process::geteuid().as_raw());
    let socket = net::socket_with(AddressFamily::UNIX, SocketType::SEQPACKET, FLAGS, None)?;
    Ok((socket, SocketAddrUnix::new_abstract_name(name.as_bytes())?))
}

fn invalid(cause: &'static str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, cause)
}

/// What a listener gives its peers: the table's file and boot epoch.
#[derive(Debug)]
struct Gift {
    file: OwnedFd,
    boot: u64,
}

/// The fields drop in this order, so readers learn of the table's end before the name is free.
#[derive(Debug)]
struct TableMemory {
    _keeper: Keeper,
    _mapping: Mapping,
    _name: Arc<OwnedFd>,
}

impl Holder for TableMemory {}

/// Accepts connections under a name.
#[derive(Debug)]
pub struct Listener {
    socket: Arc<OwnedFd>,
    gift: Arc<Gift>,
}

/// The table may keep the name for longer, but nobody waits on it in vain.
impl Drop for Listener {
    fn drop(&mut self) {
        // A forked child shares the socket, which must go on listening for its parent.
        let is_ours = net::sockopt::socket_peercred(&self.socket)
            .is_ok_and(|binder| binder.pid == rustix::process::getpid());
        if is_ours && net::shutdown(&self.socket, net::Shutdown::Read).is_ok() {
            while net::accept_with(&self.socket, FLAGS).is_ok() {}
        }
    }
}

impl Listener {
    /// Listens under `name`, with a table of `table_bytes` whose boot epoch is the random `boot`.
    /// The name is free again once both results are dropped.
    pub fn bind(name: &str, table_bytes: usize, boot: u64) -> io::Result<(Self, SharedTable)> {
        let (socket, address) = socket(name)?;
        net::bind(&socket, &address)?;
        net::listen(&socket, 1024)?;
        let (mapping, file) = Mapping::create(table_bytes.saturating_add(TABLE_OFFSET), false)?;
        let region = mapping.region().part(TABLE_OFFSET, table_bytes);
        let (socket, gift) = (Arc::new(socket), Arc::new(Gift { file, boot }));
        let _memory = Box::new(TableMemory {
            _keeper: Keeper::start(&mapping)?,
            _mapping: mapping,
            _name: Arc::clone(&socket),
        });
        // SAFETY: the mapping is new and zeroed, and sealed against every other writer.
        #[allow(unsafe_code)]
        let table = unsafe { Table::new(region, boot, Backing { _memory }) };
        Ok((Self { socket, gift }, table))
    }

    /// The next connection, whose peer must name the same `protocol`, or `WouldBlock`.
    pub fn accept(&self, protocol: u64) -> io::Result<Handshake> {
        let socket = net::accept_with(&self.socket, FLAGS)?;
        Ok(Handshake {
            socket: Some(socket),
            protocol,
            side: Side::Listener(Arc::clone(&self.gift)),
        })
    }
}

/// Readable when a connection waits.
impl AsFd for Listener {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.socket.as_fd()
    }
}

#[derive(Debug)]
enum Side {
    Listener(Arc<Gift>),
    Dialler(ChannelConfig),
}

/// A connection that is not yet a channel.
#[derive(Debug)]
pub struct Handshake {
    socket: Option<OwnedFd>,
    protocol: u64,
    side: Side,
}

/// Magic, protocol, and two words: the mode and nonce from the dialler, or 0 and the boot epoch.
type Greeting = [[u8; 8]; 4];

fn greet(socket: &OwnedFd, words: [u64; 3], files: &[BorrowedFd<'_>]) -> io::Result<()> {
    let [protocol, third, fourth] = words.map(u64::to_le_bytes);
    let greeting: Greeting = [MAGIC, protocol, third, fourth];
    let mut space = [MaybeUninit::uninit(); rustix::cmsg_space!(ScmRights(2))];
    let mut control = SendAncillaryBuffer::new(&mut space);
    if !files.is_empty() {
        control.push(SendAncillaryMessage::ScmRights(files));
    }
    net::sendmsg(
        socket,
        &[IoSlice::new(greeting.as_flattened())],
        &mut control,
        SendFlags::NOSIGNAL,
    )?;
    Ok(())
}

fn check_user(socket: &OwnedFd) -> io::Result<()> {
    if net::sockopt::socket_peercred(socket)?.uid == rustix::process::geteuid() {
        return Ok(());
    }
    Err(io::Error::new(
        io::ErrorKind::PermissionDenied,
        "the peer runs as another user",
    ))
}

impl Handshake {
    /// Starts to connect to the listener called `name`. `nonce` is random.
    pub fn connect(name: &str, protocol: u64, mode: Mode, nonce: u64) -> io::Result<Self> {
        let (socket, address) = socket(name)?;
        net::connect(&socket, &address)?;
        check_user(&socket)?;
        greet(&socket, [protocol, mode as u64, nonce], &[])?;
        Ok(Self {
            socket: Some(socket),
            protocol,
            side: Side::Dialler(ChannelConfig::new(mode, nonce)),
        })
    }

    /// The descriptor to wait on, until the channel takes it over.
    pub fn fd(&self) -> Option<BorrowedFd<'_>> {
        self.socket.as_ref().map(AsFd::as_fd)
    }

    /// The channel, or `WouldBlock` until the descriptor has become readable.
    pub fn finish(&mut self) -> io::Result<Channel<ShmFabric>> {
        let socket = self.socket.as_ref().ok_or(io::ErrorKind::NotConnected)?;
        check_user(socket)?;
        let (mut greeting, mut space) = (
            Greeting::default(),
            [MaybeUninit::uninit(); rustix::cmsg_space!(ScmRights(2))],
        );
        let mut control = RecvAncillaryBuffer::new(&mut space);
        let buffers = &mut [IoSliceMut::new(greeting.as_flattened_mut())];
        let len = net::recvmsg(
            socket,
            buffers,
            &mut control,
            RecvFlags::CMSG_CLOEXEC | RecvFlags::TRUNC,
        )?
        .bytes;
        let mut files = Vec::new();
        for message in control.drain() {
            if let RecvAncillaryMessage::ScmRights(passed) = message {
                files.extend(passed);
            }
        }
        let [_, protocol, mode, random] = greeting.map(u64::from_le_bytes);
        if len == 0 {
            return Err(io::Error::new(
                io::ErrorKind::ConnectionReset,
                "the peer closed the connection",
            ));
        }
        if len != size_of::<Greeting>()
            || greeting[0] != MAGIC
            || protocol != self.protocol
            || mode > 1
        {
            // So that the peer learns the cause too. It may have left already.
            let _ = greet(socket, [self.protocol, 0, 0], &[]);
            return Err(invalid("the peer speaks another protocol or version"));
        }
        let (config, shared, table) = match (&self.side, &files[..]) {
            (Side::Listener(gift), _) => {
                let config = ChannelConfig::new(
                    if mode == 0 {
                        Mode::Write
                    } else {
                        Mode::SendRecv
                    },
                    random,
                );
                let (shared, file) = Mapping::create(shared_bytes(&config), true)?;
                greet(
                    socket,
                    [protocol, 0, gift.boot],
                    &[file.as_fd(), gift.file.as_fd()],
                )?;
                (config, (shared, 0), None)
            }
            (Side::Dialler(config), [shared, table]) => {
                let shared = Mapping::open(shared, true)?;
                if shared.region().size() != shared_bytes(config) {
                    return Err(invalid("the peer's mailboxes have the wrong size"));
                }
                (*config, (shared, 1), Some((Mapping::view(table)?, random)))
            }
            _ => {
                return Err(io::Error::other(
                    "the peer's memory did not arrive; descriptors may have run out",
                ));
            }
        };
        let socket = self.socket.take().ok_or(io::ErrorKind::NotConnected)?;
        // Lets go of the table's memory.
        self.side = Side::Dialler(config);
        Channel::new(ShmFabric::new(socket, &config, shared, table)?, &config)
            .map_err(io::Error::other)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    const GREETING: &[u8] = b"txkshm\0\x01\x02\0\0\0\0\0\0\0\x01\0\0\0\0\0\0\0\x03\0\0\0\0\0\0\0";

    /// Greets a listener with `bytes`, and returns whether it was let in, and the answer.
    fn greet_with(test: &str, bytes: &[u8]) -> (bool, Greeting) {
        let name = std::format!("{test}-{}", std::process::id());
        let (listener, _table) = Listener::bind(&name, 0, 9).unwrap();
        let (socket, address) = socket(&name).unwrap();
        net::connect(&socket, &address).unwrap();
        net::send(&socket, bytes, SendFlags::empty()).unwrap();
        let (channel, mut answer) = (listener.accept(2).unwrap().finish(), Greeting::default());
        net::recv(&socket, answer.as_flattened_mut(), RecvFlags::empty()).unwrap();
        (channel.is_ok(), answer)
    }

    #[test]
    fn a_listener_that_is_gone_keeps_nobody_waiting() {
        let name = std::format!("gone-{}", std::process::id());
        let (listener, table) = Listener::bind(&name, 0, 9).unwrap();
        let connect = || Handshake::connect(&name, 0, Mode::Write, 0);
        let (_first, _accepted, mut second) = (
            connect().unwrap(),
            listener.accept(0).unwrap(),
            connect().unwrap(),
        );
        drop(listener);
        assert_eq!(
            second.finish().unwrap_err().kind(),
            io::ErrorKind::ConnectionReset
        );
        assert_eq!(
            connect().unwrap_err().kind(),
            io::ErrorKind::ConnectionRefused
        );
        assert!(Listener::bind(&name, 0, 9).is_err());
        drop(table);
        assert!(Listener::bind(&name, 0, 9).is_ok());
    }

    #[test]
    fn the_greetings_are_pinned() {
        let [protocol, zero, boot] = [2, 0, 9].map(u64::to_le_bytes);
        assert_eq!(
            greet_with("pinned", GREETING),
            (true, [MAGIC, protocol, zero, boot])
        );
    }

    proptest! {
        #[test]
        fn a_damaged_greeting_is_refused(at in 0..24_usize, change in 2..=255_u8, len in 1..64_usize) {
            let mut bytes = GREETING.to_vec();
            bytes.resize(len, 0);
            if len == GREETING.len() || change % 2 == 0 {
                bytes[at % len] ^= change;
            }
            prop_assert!(!greet_with("damaged", &bytes).0);
        }
    }
}
