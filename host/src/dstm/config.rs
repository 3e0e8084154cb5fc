//! The servers of a store, and the drivers' settings.

use std::fmt;
use std::str::FromStr;

use crate::net::Cluster;

const MAX_SERVERS: usize = 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Scheme {
    Memcached,
    Redis,
    Memory,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Url {
    pub(super) scheme: Scheme,
    /// As given. It also places the items.
    pub(super) text: String,
}

impl Url {
    pub(super) fn address(&self) -> &str {
        self.text.split_once("://").map_or("", |parts| parts.1)
    }
}

/// Why a list of servers is not one.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct UrlError(String);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Members {
    Servers(Vec<Url>),
    Group(Cluster),
}

/// URLs, separated by commas.
///
/// Either up to 1,024 of `memcached://HOST:PORT`, `redis://HOST:PORT` and `memory://NAME`, which all
/// clients must spell alike, in any order; or a list of `raft://HOST:PORT`, the nodes of one group
/// or some of them. A group that does not use TCP is given as a [`Cluster`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stores(pub(super) Members);

impl Stores {
    /// The number of servers, or of a group's nodes that are listed.
    pub fn servers(&self) -> usize {
        match &self.0 {
            Members::Servers(urls) => urls.len(),
            Members::Group(nodes) => nodes.addresses().len(),
        }
    }

    /// `memcached`, `redis`, `memory`, `mixed`, or `raft`.
    pub fn kind(&self) -> &'static str {
        let Members::Servers(urls) = &self.0 else {
            return "raft";
        };
        match urls[0].scheme {
            first if urls.iter().any(|url| url.scheme != first) => "mixed",
            Scheme::Memcached => "memcached",
            Scheme::Redis => "redis",
            Scheme::Memory => "memory",
        }
    }
}

/// The Raft group that has these nodes.
impl From<Cluster> for Stores {
    fn from(nodes: Cluster) -> Self {
        Self(Members::Group(nodes))
    }
}

fn parse_group(list: &str) -> Result<Cluster, UrlError> {
    let node = |text: &str| {
        let address = text.strip_prefix("raft://").ok_or_else(|| {
            UrlError(format!(
                "\"{text:.80}\" cannot be listed with raft://, which names the nodes of one group"
            ))
        })?;
        format!("tcp://{address}")
            .parse()
            .map_err(|_| UrlError(format!("\"{text:.80}\" is not raft://HOST:PORT")))
    };
    let nodes: Vec<_> = list
        .split(',')
        .map(str::trim)
        .map(node)
        .collect::<Result<_, _>>()?;
    Cluster::new(nodes).map_err(|error| UrlError(error.to_string().replace("tcp://", "raft://")))
}

impl FromStr for Stores {
    type Err = UrlError;

    fn from_str(list: &str) -> Result<Self, UrlError> {
        if list.contains('@') {
            return Err(UrlError("an address may hold no password".into()));
        }
        if list
            .split(',')
            .any(|text| text.trim().starts_with("raft://"))
        {
            return parse_group(list).map(Self::from);
        }
        let mut urls = Vec::<Url>::new();
        for text in list.split(',').map(str::trim) {
            let is_socket = |address: &str| {
                address
                    .rsplit_once(':')
                    .is_some_and(|(host, port)| !host.is_empty() && port.parse::<u16>().is_ok())
            };
            let scheme = match text.split_once("://") {
                Some(("memcached", address)) if is_socket(address) => Scheme::Memcached,
                Some(("redis", address)) if is_socket(address) => Scheme::Redis,
                Some(("memory", _)) => Scheme::Memory,
                _ => {
                    return Err(UrlError(format!(
                        "\"{text:.80}\" is not memcached://HOST:PORT, redis://HOST:PORT, raft://HOST:PORT or memory://NAME"
                    )));
                }
            };
            if urls.len() == MAX_SERVERS || urls.iter().any(|url| url.text == text) {
                return Err(UrlError(format!(
                    "{text:.80} is listed twice, or is beyond the limit of {MAX_SERVERS} servers"
                )));
            }
            urls.push(Url {
                scheme,
                text: text.into(),
            });
        }
        if urls
            .iter()
            .any(|url| (url.scheme == Scheme::Memory) != (urls[0].scheme == Scheme::Memory))
        {
            return Err(UrlError(
                "memory:// cannot be listed with servers, as other processes would not see it"
                    .into(),
            ));
        }
        Ok(Self(Members::Servers(urls)))
    }
}

/// The settings of a [`Client`](super::Client), a [`Pipeline`](super::Pipeline) or [`Connections`](super::Connections).
#[derive(Clone)]
#[non_exhaustive]
pub struct ClientConfig {
    /// The driver fills in `seed`. A blocking client also retries conflicts for up to `timeout_ns`.
    pub client: dstm_kv::ClientConfig,
    /// A connection is given up after this long with no answer, and a Raft group is reported as away.
    /// Default 2 s.
    pub reply_timeout_ns: u64,
    /// For Redis.
    pub password: Option<Vec<u8>>,
    /// For a Raft group, with its access key. The driver takes `timeout_ns` from `client`, and raises
    /// `arena_bytes` to four of the largest item.
    pub raft: crate::raft::ClientConfig,
    /// Accepts a server that has lost its data, and has a sweep give keys whose owners' statuses were
    /// lost their old values. Default false.
    pub repairs: bool,
}

impl Default for ClientConfig {
    fn default() -> Self {
        Self {
            client: dstm_kv::ClientConfig::new(0),
            reply_timeout_ns: 2_000_000_000,
            password: None,
            raft: Default::default(),
            repairs: false,
        }
    }
}

impl fmt::Debug for ClientConfig {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ClientConfig")
            .field("client", &self.client)
            .field("repairs", &self.repairs)
            .finish_non_exhaustive()
    }
}
