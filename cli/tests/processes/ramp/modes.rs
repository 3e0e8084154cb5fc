//! RAMP's servers and clients on each fabric.

use txkit_host::net;
use txkit_host::ramp::{Client, ClientConfig};

use crate::harness::{Process, addresses};

/// How clients reach the servers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Mode {
    Tcp,
    Send,
    Write,
    OneSided,
    VerbsSend,
    VerbsWrite,
    VerbsOneSided,
}

pub(crate) const MODES: [Mode; 4] = [Mode::Tcp, Mode::Send, Mode::Write, Mode::OneSided];
pub(crate) const FABRICS: [Mode; 2] = [Mode::Tcp, Mode::OneSided];

/// Eight keys that fall on both of two partitions.
pub(crate) const KEYS: [&str; 8] = ["a", "b", "c", "d", "e", "f", "g", "h"];

impl Mode {
    pub(crate) fn is_one_sided(self) -> bool {
        matches!(self, Self::OneSided | Self::VerbsOneSided)
    }

    fn is_send_recv(self) -> bool {
        matches!(self, Self::Send | Self::VerbsSend)
    }

    pub(crate) fn cluster(self, nodes: usize) -> String {
        let scheme = match self {
            Self::Tcp => "tcp",
            Self::VerbsSend | Self::VerbsWrite | Self::VerbsOneSided => "verbs",
            _ => "shm",
        };
        addresses(scheme, nodes)
    }

    pub(crate) fn config(self) -> ClientConfig {
        let mut config = ClientConfig::default();
        config.client.one_sided = self.is_one_sided();
        if self.is_send_recv() {
            config.network.mode = net::Mode::SendRecv;
        }
        config
    }

    pub(crate) fn client(self, cluster: &str) -> Client {
        Client::with_config(&cluster.parse().unwrap(), &self.config()).unwrap()
    }

    /// `txkit ramp exec` in this mode.
    pub(crate) fn exec(self, cluster: &str, flags: &str) -> Process {
        let mode = match (self.is_send_recv(), self.is_one_sided()) {
            (true, _) => "--send-recv",
            (_, true) => "--one-sided",
            _ => "",
        };
        Process::spawn(&format!("exec --cluster {cluster} {mode} {flags}"))
    }
}

impl Process {
    pub(crate) fn spawn(arguments: &str) -> Self {
        Self::txkit(&format!("ramp {arguments}"))
    }

    /// A small server that is ready.
    pub(crate) fn serve(cluster: &str, ids: &str, flags: &str) -> Self {
        Self::spawn(&format!(
            "serve --cluster {cluster} --id {ids} --memory-mib 8 --max-keys 4096 {flags}"
        ))
        .ready()
    }
}

/// The line that sets every one of [`KEYS`] to `value`.
pub(crate) fn put_all(value: impl std::fmt::Display) -> String {
    KEYS.map(|key| format!("put {key} {value}")).join("; ")
}

/// The value that all of [`KEYS`] have. Panics on a fractured read.
pub(crate) fn read_all(client: &mut Client) -> Option<String> {
    let values = client.get(KEYS).unwrap();
    assert!(
        values.iter().all(|value| *value == values[0]),
        "fractured: {values:?}"
    );
    values[0]
        .clone()
        .map(|value| String::from_utf8(value).unwrap())
}
