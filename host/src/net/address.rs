//! Addresses as users write them.

use std::collections::HashSet;
use std::fmt;
use std::net::{Ipv6Addr, SocketAddr, ToSocketAddrs};
use std::str::FromStr;

const MAX_HOST_BYTES: usize = 253;
const MAX_NAME_BYTES: usize = 48;

/// Where a node listens: `tcp://HOST:PORT`, `shm://NAME` or `verbs://HOST:PORT`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Address {
    /// A TCP port.
    Tcp(HostPort),
    /// A name on this machine, private to the user.
    Shm(String),
    /// The TCP port on which RDMA connections are set up.
    Verbs(HostPort),
}

/// A host name or IP address, and a port.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct HostPort {
    host: String,
    port: u16,
}

/// Why text is not an address or a list of them.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum AddressError {
    /// The scheme is missing or unknown.
    #[error("{0:?} is not tcp://HOST:PORT, shm://NAME or verbs://HOST:PORT")]
    Scheme(String),
    /// The port is missing or out of range.
    #[error("{0:?} needs a port from 0 to 65535 after the host")]
    Port(String),
    /// The host is malformed.
    #[error("{0:?} needs a host name, an IPv4 address, or an IPv6 address in brackets")]
    Host(String),
    /// The shared-memory name is malformed.
    #[error(
        "{0:?} needs a name of 1 to {MAX_NAME_BYTES} letters, digits, '.', '_' or '-', not starting with '.'"
    )]
    Name(String),
    /// A list has one address at two positions.
    #[error("{0} is listed twice")]
    Repeated(Address),
    /// A list is empty or too long.
    #[error("a cluster has 1 to {max} addresses", max = Cluster::MAX_NODES)]
    Count,
}

fn is_word(text: &str, max_bytes: usize) -> bool {
    (1..=max_bytes).contains(&text.len())
        && !text.starts_with('.')
        && text
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || b"._-".contains(&byte))
}

impl HostPort {
    fn parse(rest: &str, whole: &str) -> Result<Self, AddressError> {
        let (host, port) = rest
            .rsplit_once(':')
            .and_then(|(host, port)| Some((host, port.parse().ok()?)))
            .ok_or_else(|| AddressError::Port(whole.into()))?;
        let inner = host
            .strip_prefix('[')
            .and_then(|host| host.strip_suffix(']'));
        // Each host has one spelling, so that equal addresses compare equal.
        let host = match inner.map(str::parse::<Ipv6Addr>) {
            Some(Ok(address)) => address.to_string(),
            None if is_word(host, MAX_HOST_BYTES) => host.to_ascii_lowercase(),
            _ => return Err(AddressError::Host(whole.into())),
        };
        Ok(Self { host, port })
    }

    /// The port.
    pub fn port(&self) -> u16 {
        self.port
    }

    /// The socket address, if the host is an IP address and so needs no look-up.
    pub fn literal(&self) -> Option<SocketAddr> {
        Some(SocketAddr::new(self.host.parse().ok()?, self.port))
    }

    /// Looks the host up, which may block. Takes the `choice`th answer, wrapping around.
    pub(super) fn resolve(&self, choice: usize) -> std::io::Result<SocketAddr> {
        let found: Vec<_> = (self.host.as_str(), self.port).to_socket_addrs()?.collect();
        let position = choice.checked_rem(found.len());
        Ok(found[position.ok_or(std::io::ErrorKind::AddrNotAvailable)?])
    }

    pub(super) fn with_port(&self, port: u16) -> Self {
        Self {
            host: self.host.clone(),
            port,
        }
    }
}

impl fmt::Display for HostPort {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.literal() {
            Some(address) => address.fmt(f),
            None => write!(f, "{}:{}", self.host, self.port),
        }
    }
}

impl Address {
    /// The name of its fabric: `tcp`, `shm` or `verbs`.
    pub fn scheme(&self) -> &'static str {
        match self {
            Self::Tcp(_) => "tcp",
            Self::Shm(_) => "shm",
            Self::Verbs(_) => "verbs",
        }
    }

    /// Whether it leaves the choice of a port to the system.
    pub(crate) fn has_any_port(&self) -> bool {
        matches!(self, Self::Tcp(place) | Self::Verbs(place) if place.port == 0)
    }

    /// Whether peers can read this node's memory without its help.
    pub fn is_one_sided(&self) -> bool {
        !matches!(self, Self::Tcp(_))
    }
}

impl FromStr for Address {
    type Err = AddressError;

    fn from_str(text: &str) -> Result<Self, AddressError> {
        match text.split_once("://") {
            Some(("tcp", rest)) => HostPort::parse(rest, text).map(Self::Tcp),
            Some(("verbs", rest)) => HostPort::parse(rest, text).map(Self::Verbs),
            Some(("shm", name)) if is_word(name, MAX_NAME_BYTES) => Ok(Self::Shm(name.into())),
            Some(("shm", _)) => Err(AddressError::Name(text.into())),
            _ => Err(AddressError::Scheme(text.into())),
        }
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Tcp(place) | Self::Verbs(place) => write!(f, "{}://{place}", self.scheme()),
            Self::Shm(name) => write!(f, "shm://{name}"),
        }
    }
}

/// The distinct addresses of a cluster's nodes, in order. Written with commas between them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cluster(Vec<Address>);

impl Cluster {
    /// The longest list, which has a position for each 16-bit id.
    pub const MAX_NODES: usize = 1 << 16;

    /// The cluster whose node `i` is at `addresses[i]`.
    pub fn new(addresses: Vec<Address>) -> Result<Self, AddressError> {
        if !(1..=Self::MAX_NODES).contains(&addresses.len()) {
            return Err(AddressError::Count);
        }
        let mut seen = HashSet::new();
        for address in &addresses {
            if !address.has_any_port() && !seen.insert(address) {
                return Err(AddressError::Repeated(address.clone()));
            }
        }
        Ok(Self(addresses))
    }

    /// The addresses, by position. There is at least one.
    pub fn addresses(&self) -> &[Address] {
        &self.0
    }
}

impl From<Address> for Cluster {
    fn from(address: Address) -> Self {
        Self(vec![address])
    }
}

impl FromStr for Cluster {
    type Err = AddressError;

    fn from_str(text: &str) -> Result<Self, AddressError> {
        let items = text.split(',').map(|item| item.trim().parse());
        Self::new(items.collect::<Result<_, _>>()?)
    }
}

impl fmt::Display for Cluster {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let items: Vec<_> = self.0.iter().map(Address::to_string).collect();
        f.write_str(&items.join(","))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_prints_as_it_was_written() {
        let text = "tcp://127.0.0.1:1,tcp://[::1]:2,shm://a-b,verbs://node.example:3";
        assert_eq!(text.parse::<Cluster>().unwrap().to_string(), text);
    }

    #[test]
    fn spellings_of_one_host_are_equal() {
        let [long, short] = ["tcp://[0::00A]:2", "tcp://[::a]:2"].map(str::parse::<Address>);
        assert_eq!(long.unwrap(), short.unwrap());
    }

    #[test]
    fn malformed_lists_name_their_fault() {
        for (text, fault) in [
            ("", "is not tcp://"),
            ("127.0.0.1:1", "is not tcp://"),
            ("tcp://host", "needs a port"),
            ("tcp://host:65536", "needs a port"),
            ("tcp://:1", "needs a host"),
            ("tcp://::1:1", "in brackets"),
            ("shm://../x", "needs a name"),
            ("shm://", "needs a name"),
            ("shm://a, shm://a", "listed twice"),
        ] {
            let error = text.parse::<Cluster>().unwrap_err().to_string();
            assert!(error.contains(fault), "{text}: {error}");
        }
    }
}
