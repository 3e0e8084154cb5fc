//! What the one-sided fabrics set a connection up with: the verbs offer, and the shared-memory
//! greeting at both ends, with the memory that comes with it. The first byte says which.

#[allow(dead_code, clippy::wrong_self_convention)]
#[path = "../../../rdma-transport/src/verbs/offer.rs"]
mod offer;

use std::io::IoSlice;
use std::mem::MaybeUninit;
use std::os::fd::{AsFd, OwnedFd};
use std::sync::{LazyLock, Mutex};

use offer::Offer;
use rdma_transport::shm::{Handshake, Listener, ShmFabric};
use rdma_transport::{Channel, ChannelConfig, Mode, SharedTable, SlotAddress};
use rustix::fs::{self, MemfdFlags, SealFlags};
use rustix::net::{self, SendAncillaryBuffer, SendAncillaryMessage, SendFlags, SocketAddrUnix};

const PROTOCOL: u64 = 2;
const GREETING: &[u8] = b"txkshm\0\x01\x02\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\x03\0\0\0\0\0\0\0";

/// The offer's neighbours, whose own files need the RDMA library.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Export {
    address: u64,
    key: u32,
    bytes: u64,
    boot: u64,
}

enum VerbsError {
    Offer(#[expect(dead_code)] &'static str),
}

fn name(side: &str) -> String {
    format!("fuzz-{side}-{}", std::process::id())
}

fn socket(side: &str) -> (OwnedFd, SocketAddrUnix) {
    let name = format!(
        "txkit/{}/{}",
        rustix::process::geteuid().as_raw(),
        name(side)
    );
    let socket = net::socket(net::AddressFamily::UNIX, net::SocketType::SEQPACKET, None).unwrap();
    (
        socket,
        SocketAddrUnix::new_abstract_name(name.as_bytes()).unwrap(),
    )
}

fn exercise(mut channel: Channel<ShmFabric>, greeting: &[u8]) {
    assert!(greeting.len() == GREETING.len() && greeting[..16] == GREETING[..16]);
    let _ = (
        channel.send(&mut &*greeting),
        channel.receive(&mut [0; 64]),
        channel.flush(),
    );
    let _ = channel.read(SlotAddress::new(0, 64, 0), b"key", 0);
    let _ = channel
        .poll_read()
        .map(|read| read.map(|(_, slot)| slot.validate()));
}

fn greet_listener(greeting: &[u8]) {
    static REAL: LazyLock<Mutex<(Listener, SharedTable)>> =
        LazyLock::new(|| Mutex::new(Listener::bind(&name("real"), 4096, 9).unwrap()));
    let (real, (socket, address)) = (REAL.lock().unwrap(), socket("real"));
    net::connect(&socket, &address).unwrap();
    net::send(&socket, greeting, SendFlags::empty()).unwrap();
    if let Ok(channel) = real.0.accept(PROTOCOL).unwrap().finish() {
        exercise(channel, greeting);
    }
}

/// Each file is given as its seals and a size.
fn greet_dialler(files: &[u8], greeting: &[u8]) {
    static MOCK: LazyLock<OwnedFd> = LazyLock::new(|| {
        let (socket, address) = socket("mock");
        net::bind(&socket, &address)
            .and_then(|()| net::listen(&socket, 1))
            .unwrap();
        socket
    });
    let listener = &*MOCK;
    let mut dialler = Handshake::connect(&name("mock"), PROTOCOL, Mode::Write, 7).unwrap();
    let socket = net::accept(listener).unwrap();
    let file = |shape: &[u8]| {
        let file = fs::memfd_create("fuzz", MemfdFlags::ALLOW_SEALING).unwrap();
        fs::ftruncate(
            &file,
            u32::from_le_bytes([shape[1], shape[2], shape[3], 0]).into(),
        )
        .unwrap();
        fs::fcntl_add_seals(
            &file,
            SealFlags::from_bits_truncate(u32::from(shape[0] & 31)),
        )
        .unwrap();
        file
    };
    let files: Vec<_> = files.chunks(4).map(file).collect();
    let files: Vec<_> = files.iter().map(AsFd::as_fd).collect();
    let mut space = [MaybeUninit::uninit(); rustix::cmsg_space!(ScmRights(3))];
    let mut control = SendAncillaryBuffer::new(&mut space);
    control.push(SendAncillaryMessage::ScmRights(&files));
    net::sendmsg(
        &socket,
        &[IoSlice::new(greeting)],
        &mut control,
        SendFlags::empty(),
    )
    .unwrap();
    if let Ok(channel) = dialler.finish() {
        // Memory that could still shrink would fault now.
        files.iter().for_each(|file| _ = fs::ftruncate(file, 0));
        exercise(channel, greeting);
    }
}

pub fn run(input: &[u8]) {
    match input {
        [b'l', greeting @ ..] => greet_listener(greeting),
        [count @ 0..=3, rest @ ..] => {
            if let Some((files, greeting)) = rest.split_at_checked(4 * usize::from(*count)) {
                greet_dialler(files, greeting);
            }
        }
        _ => {
            if let Ok(offer) = Offer::from_bytes(input) {
                assert_eq!(offer.to_bytes(), input);
                assert!(offer.config().mailbox_bytes() <= (1 << 30) + 64);
            }
        }
    }
}

pub fn seeds() -> Vec<Vec<u8>> {
    let mut offer = b"txkverb\x01\x01\0\x01\x10\0\x04".to_vec();
    offer.resize(Offer::BYTES, 0);
    (offer[48], offer[52]) = (8, 64);
    let mailboxes = 2 * ChannelConfig::new(Mode::Write, 0).mailbox_bytes() as u32;
    let answer = |extra: u32| {
        let files = [mailboxes + extra, 4096].map(|bytes| (bytes << 8 | 7).to_le_bytes());
        [&[2], files.as_flattened(), GREETING].concat()
    };
    (0..8)
        .map(|lines| answer(64 * lines))
        .chain([offer, [b"l", GREETING].concat()])
        .collect()
}
