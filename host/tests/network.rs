//! The network layer against well-behaved, slow and hand-written peers.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::thread::JoinHandle;
use std::time::Duration;

use hmac::{Hmac, KeyInit, Mac};
use txkit_host::net::{
    Access, Address, ConnectionId, Dialler, EventKind, Key, LinkError, Mode, Network,
    NetworkConfig, NetworkCounters, Protocol, StopHandle,
};

const ECHO: Protocol = Protocol::new("echo", 3);
const SECRET: &[u8] = b"sixteen or more bytes";

struct Echo {
    address: Address,
    stop: StopHandle,
    thread: JoinHandle<NetworkCounters>,
}

impl Echo {
    fn start(address: &str, config: &NetworkConfig) -> Self {
        let mut network = Network::new(ECHO, config).unwrap();
        let address = network.listen(&address.parse().unwrap(), 0).unwrap();
        let stop = network.stop_handle();
        let thread = std::thread::spawn(move || {
            while !network.is_stopped() {
                network.wait(None).unwrap();
                while let Some(event) = network.poll_event() {
                    while let Some(message) = network.receive(event.connection).map(<[u8]>::to_vec)
                    {
                        network.send(event.connection, &message);
                    }
                }
            }
            network.counters()
        });
        Self {
            address,
            stop,
            thread,
        }
    }

    fn raw(&self) -> TcpStream {
        let stream = TcpStream::connect(&self.address.to_string()["tcp://".len()..]).unwrap();
        stream
            .set_read_timeout(Some(Duration::from_secs(30)))
            .unwrap();
        stream
    }

    fn finish(self) -> NetworkCounters {
        self.stop.stop();
        self.thread.join().unwrap()
    }
}

fn dial(
    address: &Address,
    protocol: Protocol,
    config: &NetworkConfig,
) -> Result<(Network, ConnectionId), LinkError> {
    let mut network = Network::new(protocol, config)?;
    let id = Dialler::new(address.clone(), 0).connection(&mut network);
    loop {
        network.wait(None)?;
        match network.poll_event().map(|event| event.kind) {
            Some(EventKind::Closed(cause)) => return Err(cause),
            Some(_) => return Ok((network, id)),
            None => {}
        }
    }
}

fn next_message(network: &mut Network, id: ConnectionId) -> Vec<u8> {
    loop {
        if let Some(message) = network.receive(id) {
            return message.to_vec();
        }
        network.wait(None).unwrap();
        while let Some(event) = network.poll_event() {
            assert!(!matches!(event.kind, EventKind::Closed(_)), "{event:?}");
        }
    }
}

#[test]
fn a_peer_that_does_not_read_stalls_nobody_and_loses_nothing() {
    let shm = format!("shm://echo-{}", std::process::id());
    for (address, messaging) in [
        ("tcp://localhost:0", Mode::Write),
        (&shm, Mode::Write),
        (&shm, Mode::SendRecv),
    ] {
        let mut config = NetworkConfig::default();
        (config.mode, config.max_backlog_bytes) = (messaging, 1 << 16);
        let echo = Echo::start(address, &config);
        let (mut deaf, id) = dial(&echo.address, ECHO, &config).unwrap();
        let (mut other, other_id) = dial(&echo.address, ECHO, &config).unwrap();
        let message = |number: usize| vec![number as u8; number * 7919 % 100_000];

        let (mut sent, mut refusals) = (0, 0);
        while refusals < 50 {
            let taken = deaf.send(id, &message(sent));
            (sent, refusals) = if taken {
                (sent + 1, 0)
            } else {
                (sent, refusals + 1)
            };
            assert!(
                sent < 2000,
                "{address}: 100 MB went in and nothing came out"
            );
            deaf.wait(Some(0)).unwrap();
            while deaf.poll_event().is_some() {}
            assert!(other.send(other_id, b"ping"));
            assert_eq!(next_message(&mut other, other_id), b"ping");
        }
        for number in 0..sent {
            assert!(
                next_message(&mut deaf, id) == message(number),
                "{address}: message {number}"
            );
        }
        echo.finish();
    }
}

#[test]
fn another_protocol_or_version_is_refused_by_name() {
    let config = NetworkConfig::default();
    for address in [
        "tcp://127.0.0.1:0".into(),
        format!("shm://named-{}", std::process::id()),
    ] {
        let echo = Echo::start(&address, &config);
        for protocol in [Protocol::new("raft", 3), Protocol::new("echo", 4)] {
            let error = dial(&echo.address, protocol, &config).err().unwrap();
            assert!(
                error.is_permanent() && error.to_string().contains("speak"),
                "{address}: {error}"
            );
        }
        assert_eq!(echo.finish().received, 0);
    }
}

fn keyed_echo() -> Echo {
    let mut config = NetworkConfig::default();
    config.access = Access::Key(Key::new(SECRET).unwrap());
    Echo::start("tcp://127.0.0.1:0", &config)
}

/// Exchanges greetings as docs/host.md lays them out, and returns the two proofs.
fn greet(stream: &mut TcpStream) -> [Vec<u8>; 2] {
    let ours = [&b"txkit\x01echo\0\0\x03\0\x01\0"[..], &[7; 32]].concat();
    let mut theirs = [0; 48];
    stream.write_all(&ours).unwrap();
    stream.read_exact(&mut theirs).unwrap();
    assert_eq!(theirs[..16], ours[..16]);
    ["dialler", "acceptor"].map(|label| {
        let mac = Hmac::<sha2::Sha256>::new_from_slice(SECRET).unwrap();
        mac.chain_update(label)
            .chain_update(&ours)
            .chain_update(theirs)
            .finalize()
            .into_bytes()
            .to_vec()
    })
}

#[test]
fn the_documented_bytes_open_a_connection_once() {
    const FRAME: &[u8] = b"\x02\0\0\0hi";
    let echo = keyed_echo();
    let mut stream = echo.raw();
    let [proof, counter_proof] = greet(&mut stream);
    stream.write_all(&[&proof, FRAME].concat()).unwrap();
    let mut answer = [0; 38];
    stream.read_exact(&mut answer).unwrap();
    assert_eq!(answer[..], [&counter_proof, FRAME].concat());

    let mut replay = echo.raw();
    greet(&mut replay);
    replay.write_all(&[&proof, FRAME].concat()).unwrap();
    let mut answer = Vec::new();
    replay.read_to_end(&mut answer).unwrap();
    assert_eq!(answer, [0; 32]);
    assert_eq!(echo.finish().received, 1);
}

#[test]
fn a_silent_peer_is_dropped() {
    let mut config = NetworkConfig::default();
    config.handshake_timeout_ns = 20_000_000;
    let echo = Echo::start("tcp://127.0.0.1:0", &config);
    assert!(echo.raw().read_to_end(&mut Vec::new()).unwrap() <= 48);
    assert_eq!(echo.finish().accepted, 1);
}

#[test]
fn a_dialled_connection_is_given_up_when_it_does_not_open_or_its_output_waits() {
    let mut config = NetworkConfig::default();
    config.handshake_timeout_ns = u64::MAX;
    config.silence_ns = 1_000_000_000;
    let mut network = Network::new(ECHO, &config).unwrap();
    for greets in [false, true] {
        let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
        let address = format!("tcp://{}", listener.local_addr().unwrap());
        let peer = std::thread::spawn(move || {
            let (mut stream, _) = listener.accept().unwrap();
            let mut greeting = [0; 48];
            stream.read_exact(&mut greeting).unwrap();
            if greets {
                stream.write_all(&greeting).unwrap();
            }
            stream
        });
        let connection = Dialler::new(address.parse().unwrap(), 0).connection(&mut network);
        let deadline_ns = network.now_ns() + 30_000_000_000;
        let cause = 'turns: loop {
            while network.send(connection, &[0; 1 << 16]) {}
            assert!(network.wait(Some(deadline_ns)).unwrap() < deadline_ns);
            while let Some(event) = network.poll_event() {
                network.receive(connection);
                if let EventKind::Closed(cause) = event.kind {
                    break 'turns cause;
                }
            }
        };
        match cause {
            LinkError::HandshakeTimeout => assert!(!greets),
            LinkError::Io(error) => assert!(greets && error.kind() == std::io::ErrorKind::TimedOut),
            other => panic!("{other}"),
        }
        peer.join().unwrap();
    }
}
