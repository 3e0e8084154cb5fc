//! The servers of a store, and the drivers' settings.

use std::fmt;
use std::str::FromStr;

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

/// Up to 1,024 of `memcached://HOST:PORT`, `redis://HOST:PORT` and `memory://NAME`, separated by
/// commas. All clients must spell them alike, in any order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stores(pub(super) Vec<Url>);

impl Stores {
    /// The number of servers.
    pub fn servers(&self) -> usize {
        self.0.len()
    }

    /// `memcached`, `redis`, `memory`, or `mixed`.
    pub fn kind(&self) -> &'static str {
        match self.0[0].scheme {
            first if self.0.iter().any(|url| url.scheme != first) => "mixed",
            Scheme::Memcached => "memcached",
            Scheme::Redis => "redis",
            Scheme::Memory => "memory",
        }
    }
}

impl FromStr for Stores {
    type Err = UrlError;

    fn from_str(list: &str) -> Result<Self, UrlError> {
        let mut urls = Vec::<Url>::new();
        for text in list.split(',').map(str::trim) {
            let is_socket = |address: &str| {
                address
                    .rsplit_once(':')
                    .is_some_and(|(host, port)| !host.is_empty() && port.parse::<u16>().is_ok())
            };
            let scheme = match text.split_once("://") {
                _ if text.contains('@') => {
                    return Err(UrlError("an address may hold no password".into()));
                }
                Some(("memcached", address)) if is_socket(address) => Scheme::Memcached,
                Some(("redis", address)) if is_socket(address) => Scheme::Redis,
                Some(("memory", _)) => Scheme::Memory,
                _ => {
                    return Err(UrlError(format!(
                        "\"{text:.80}\" is not memcached://HOST:PORT, redis://HOST:PORT or memory://NAME"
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
        Ok(Self(urls))
    }
}

/// The settings of a [`Client`](super::Client), a [`Pipeline`](super::Pipeline) or [`Connections`](super::Connections).
#[derive(Clone)]
#[non_exhaustive]
pub struct ClientConfig {
    /// The driver fills in `seed`. A blocking client also retries conflicts for up to `timeout_ns`.
    pub client: dstm_kv::ClientConfig,
    /// A connection is given up after this long with no answer. Default 2 s.
    pub reply_timeout_ns: u64,
    /// For Redis.
    pub password: Option<Vec<u8>>,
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
