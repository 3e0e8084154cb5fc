//! Listening, connecting and the exchange of memory. Nothing here blocks.

use core::mem::MaybeUninit;
use std::io::{self, IoSlice, IoSliceMut};
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::sync::Arc;
use std::vec::Vec;

use rustix::net::{
    self, AddressFamily, RecvAncillaryBuffer, RecvAncillaryMessage, RecvFlags, SendAncillaryBuffer,
    SendAncillaryMessage, SendFlags, SocketAddrUnix, SocketFlags, SocketType,
};
use txkit_base::{Mirror, SlotAddress};

use super::fabric::{ShmFabric, TABLE_OFFSET, shared_bytes};
use super::memory::{Keeper, Mapping};
use crate::{Channel, ChannelConfig, Mode, Table};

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

/// The fields drop in this order, so readers learn of the end before the name is free.
#[derive(Debug)]
struct Owner {
    _keeper: Keeper,
    _mapping: Mapping,
    file: OwnedFd,
    socket: OwnedFd,
    boot: u64,
}

/// Accepts connections under a name.
#[derive(Debug)]
pub struct Listener(Arc<Owner>);

/// The table that a [`Listener`]'s peers can read.
#[derive(Debug)]
pub struct SharedTable {
    table: Table,
    _owner: Arc<Owner>,
}

impl Mirror for SharedTable {
    fn publish(
        &mut self,
        previous: Option<SlotAddress>,
        key: &[u8],
        parts: &[&[u8]],
    ) -> Option<SlotAddress> {
        self.table.publish(previous, key, parts)
    }

    fn is_live(&self, slot: SlotAddress) -> bool {
        self.table.is_live(slot)
    }

    fn retire(&mut self, slot: SlotAddress) {
        self.table.retire(slot);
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
        let table = Table::new(mapping.region().part(TABLE_OFFSET, table_bytes), boot);
        let owner = Arc::new(Owner {
            _keeper: Keeper::start(&mapping)?,
            _mapping: mapping,
            file,
            socket,
            boot,
        });
        Ok((
            Self(Arc::clone(&owner)),
            SharedTable {
                table,
                _owner: owner,
            },
        ))
    }

    /// The next connection, whose peer must name the same `protocol`, or `WouldBlock`.
    pub fn accept(&self, protocol: u64) -> io::Result<Handshake> {
        let socket = net::accept_with(&self.0.socket, FLAGS)?;
        Ok(Handshake {
            socket: Some(socket),
            protocol,
            side: Side::Listener(Arc::clone(&self.0)),
        })
    }
}

/// Readable when a connection waits.
impl AsFd for Listener {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.socket.as_fd()
    }
}

#[derive(Debug)]
enum Side {
    Listener(Arc<Owner>),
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
        let len = net::recvmsg(socket, buffers, &mut control, RecvFlags::CMSG_CLOEXEC)?.bytes;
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
            (Side::Listener(owner), _) => {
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
                    [protocol, 0, owner.boot],
                    &[file.as_fd(), owner.file.as_fd()],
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
        Channel::new(ShmFabric::new(socket, &config, shared, table)?, &config)
            .map_err(io::Error::other)
    }
}
