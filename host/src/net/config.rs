//! A network's settings.

use std::fmt;

use rdma_transport::Mode;

use super::Access;

/// What the messages on a connection mean. Both ends must name the same one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Protocol {
    name: [u8; 6],
    version: u16,
}

impl Protocol {
    /// The protocol called `name`, of which the first six bytes count.
    pub const fn new(name: &str, version: u16) -> Self {
        let mut padded = [0; 6];
        let mut position = 0;
        while position < padded.len() && position < name.len() {
            padded[position] = name.as_bytes()[position];
            position += 1;
        }
        Self {
            name: padded,
            version,
        }
    }

    /// The form that handshakes and directories carry.
    pub(crate) fn to_bytes(self) -> [u8; 8] {
        let ([a, b, c, d, e, f], [low, high]) = (self.name, self.version.to_le_bytes());
        [a, b, c, d, e, f, low, high]
    }

    pub(crate) fn from_bytes([name @ .., low, high]: [u8; 8]) -> Self {
        Self {
            name,
            version: u16::from_le_bytes([low, high]),
        }
    }
}

impl fmt::Display for Protocol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self
            .name
            .split(|&byte| byte == 0)
            .next()
            .unwrap_or_default();
        write!(f, "{} version {}", name.escape_ascii(), self.version)
    }
}

/// The access rule, limits and tuning of a [`Network`](super::Network).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct NetworkConfig {
    /// Who may connect.
    pub access: Access,
    /// The most accepted connections, over all listeners, handshakes included.
    pub max_connections: usize,
    /// The longest message, in either direction.
    pub max_message_bytes: u32,
    /// A connection with this much unsent output takes no more until some has left.
    pub max_backlog_bytes: usize,
    /// How long connecting and the handshake may take together.
    pub handshake_timeout_ns: u64,
    /// A dialled connection is given up if it is not open this long after its name was looked up,
    /// or if on TCP its output stays unacknowledged or unread for this long. With 0, the default,
    /// only `handshake_timeout_ns` and the system's own limits hold.
    pub silence_ns: u64,
    /// How long to poll for input before sleeping. With 0, sleep at once.
    pub spin_ns: u64,
    /// How messages travel on the one-sided connections that this end dials.
    pub mode: Mode,
    /// The RDMA port for `verbs://`: `DEVICE`, `DEVICE:PORT` or `DEVICE:PORT:GID_INDEX`. If empty,
    /// the first active one.
    pub device: String,
}

impl NetworkConfig {
    /// The `silence_ns` of clients, which do not know their servers' election time.
    pub(crate) const CLIENT_SILENCE_NS: u64 = 3_000_000_000;
}

impl Default for NetworkConfig {
    fn default() -> Self {
        Self {
            access: Access::Loopback,
            max_connections: 1024,
            max_message_bytes: 64 << 20,
            max_backlog_bytes: 1 << 20,
            handshake_timeout_ns: 5_000_000_000,
            silence_ns: 0,
            spin_ns: 100_000,
            mode: Mode::Write,
            device: String::new(),
        }
    }
}
