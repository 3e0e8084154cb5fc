//! Replicas with clients, which speak the language of `txkit raft exec`.

use std::ops::{Deref, DerefMut};

use raft_batch::admin::Command;
use raft_batch::{Bulk, Client, ClientConfig, Operation, Outcome, Replica, ReplicaConfig, Txn};

use crate::cluster::{CLIENTS, Cluster, Message, memory};

pub(crate) const RETRANSMIT_NS: u64 = 250_000_000;

pub(crate) struct Store {
    cluster: Cluster<Replica<'static>>,
    pub(crate) clients: Vec<Client<'static>>,
    ended: Vec<(Ticket, Outcome)>,
}

/// A client, and one of its requests.
pub(crate) type Ticket = (usize, Txn);

impl Deref for Store {
    type Target = Cluster<Replica<'static>>;

    fn deref(&self) -> &Self::Target {
        &self.cluster
    }
}

impl DerefMut for Store {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.cluster
    }
}

fn encode(to: usize, command: Command<'_>) -> Message {
    let mut bytes = vec![0; 64];
    let len = command.encode(&mut bytes).unwrap();
    bytes.truncate(len);
    Message {
        from: CLIENTS,
        to,
        bytes,
    }
}

fn parse(text: &str) -> Operation<'_> {
    match text
        .split_whitespace()
        .map(str::as_bytes)
        .collect::<Vec<_>>()[..]
    {
        [b"get", key] => Operation::Get(key),
        [b"put", key, value] => Operation::Put(key, value),
        [b"del", key] => Operation::Delete(key),
        [b"add", key, amount] => {
            Operation::Add(key, std::str::from_utf8(amount).unwrap().parse().unwrap())
        }
        [b"check", key, value] => Operation::Check(key, Some(value).filter(|value| value != b"-")),
        [b"starts", key, start] => Operation::CheckStart(key, start),
        _ => panic!("no such operation: {text}"),
    }
}

impl Store {
    pub(crate) fn with(tune: impl Fn(&mut ReplicaConfig)) -> Self {
        Self::on(Cluster::with(3, tune))
    }

    pub(crate) fn on(cluster: Cluster<Replica<'static>>) -> Self {
        Self {
            cluster,
            clients: Vec::new(),
            ended: Vec::new(),
        }
    }

    pub(crate) fn new() -> Self {
        Self::with(|_| ())
    }

    /// Sends an administrator's message.
    pub(crate) fn command(&mut self, to: usize, command: Command<'_>) {
        self.send(encode(to, command));
    }

    /// The same with no options, for a command that has no address.
    pub(crate) fn command_in_version_one(&mut self, to: usize, command: Command<'_>) {
        let mut message = encode(to, command);
        message.bytes.splice(11.., [0, 0]);
        self.send(message);
    }

    /// A client that tries `node` first, and has its session.
    pub(crate) fn client(&mut self, node: usize) -> usize {
        self.client_at((0..3).map(|offset| [((node + offset) % 3) as u8]))
    }

    /// A client whose reads go to `node`. It starts at the leader, 0, as only that opens sessions.
    pub(crate) fn reader(&mut self, node: u8) -> usize {
        let client = self.client_at([[0], [node]].into_iter());
        let (now_ns, core) = (self.now_ns, &mut self.clients[client]);
        let txn = core.submit(now_ns, []).unwrap();
        core.handle_disconnect(now_ns, 0);
        core.release(txn);
        client
    }

    fn client_at(&mut self, addresses: impl Iterator<Item = [u8; 1]>) -> usize {
        let mut config = ClientConfig::new(self.clients.len() as u64);
        (config.max_txns, config.arena_bytes) = (1, 8000);
        self.clients.push(
            Client::new(
                &config,
                addresses,
                memory(config.layout().unwrap()),
                self.cluster.now_ns,
            )
            .unwrap(),
        );
        assert_eq!(self.run(self.clients.len() - 1, "del nothing"), "");
        self.clients.len() - 1
    }

    /// Carries messages until all is quiet.
    pub(crate) fn exchange(&mut self) {
        let mut buffer = [0; 4096];
        loop {
            for (number, client) in self.clients.iter_mut().enumerate() {
                while let Some(sent) = client
                    .poll_transmit(self.cluster.now_ns, &mut buffer)
                    .unwrap()
                {
                    let to = client.address(sent.to).unwrap()[0].into();
                    self.cluster.send(Message {
                        from: CLIENTS + number,
                        to,
                        bytes: buffer[..sent.len].into(),
                    });
                }
                self.ended.extend(
                    std::iter::from_fn(|| client.poll_event())
                        .map(|ended| ((number, ended.txn), ended.outcome)),
                );
            }
            self.cluster.settle();
            if self.cluster.for_clients.is_empty() {
                return;
            }
            for message in self.cluster.for_clients.drain(..) {
                let client = &mut self.clients[message.to - CLIENTS];
                let place = (0..3)
                    .find(|&place| client.address(place) == Some(&[message.from as u8]))
                    .unwrap();
                client
                    .handle_message(self.cluster.now_ns, place, &message.bytes)
                    .unwrap();
            }
        }
    }

    /// Transactions are separated by `|`, and operations by `;`.
    pub(crate) fn begin_bulk(&mut self, client: usize, bulk: Bulk, text: &str) -> Ticket {
        let transactions = text
            .split('|')
            .map(|transaction| transaction.split(';').map(parse));
        let txn = self.clients[client]
            .submit_bulk(self.cluster.now_ns, bulk, transactions)
            .unwrap();
        self.exchange();
        (client, txn)
    }

    pub(crate) fn begin(&mut self, client: usize, text: &str) -> Ticket {
        self.begin_bulk(client, Bulk::Separate, text)
    }

    /// How the request has ended, if it has. It is then released.
    pub(crate) fn answer(&mut self, ticket: Ticket) -> Option<String> {
        self.exchange();
        let (outcome, client) = (
            self.ended.iter().find(|ended| ended.0 == ticket)?.1,
            &mut self.clients[ticket.0],
        );
        let show =
            |value: Option<&[u8]>| String::from_utf8_lossy(value.unwrap_or(b"-")).into_owned();
        let results = client.results(ticket.1).map(|result| match result {
            Ok(values) => values.map(show).collect::<Vec<_>>().join(" "),
            Err(failed) => format!(
                "{:?} at {} found {}",
                failed.reason,
                failed.operation,
                show(failed.found)
            ),
        });
        let text = if let Some(page) = client.page(ticket.1) {
            let keys: String = page.keys().map(|key| show(Some(key)) + " ").collect();
            keys + if page.is_last() { "." } else { "..." }
        } else if outcome == Outcome::Answered {
            results.collect::<Vec<_>>().join(" | ")
        } else {
            format!("{outcome:?}")
        };
        client.release(ticket.1);
        Some(text)
    }

    /// Runs the client's timer until the request has ended.
    pub(crate) fn finish(&mut self, ticket: Ticket) -> String {
        loop {
            if let Some(answer) = self.answer(ticket) {
                return answer;
            }
            self.cluster.now_ns += RETRANSMIT_NS / 8;
            self.clients[ticket.0].handle_timeout(self.cluster.now_ns);
        }
    }

    pub(crate) fn run(&mut self, client: usize, text: &str) -> String {
        let ticket = self.begin(client, text);
        self.finish(ticket)
    }
}
