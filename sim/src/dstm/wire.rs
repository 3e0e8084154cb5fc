//! What lies between the clients and the store.

use std::collections::BTreeMap;

use dstm_kv::{Action, Command, MemoryStore, Reply, Tag, Token};
use txkit_base::Rng;

use super::store::Store;
use crate::Coverage;

/// A command or a reply, whose bytes are beside it.
#[derive(Clone)]
enum Message {
    /// With whether the client still waits for this copy.
    Command(Vec<u8>, Action<'static>, bool),
    Reply(Reply<'static>),
}

#[derive(Clone)]
struct Packet {
    client: usize,
    tag: Tag,
    connection: u64,
    message: Message,
    bytes: Vec<u8>,
}

pub(super) struct Wire<'m> {
    store: MemoryStore<'m>,
    rng: Rng,
    /// For each kind of fault.
    faults_per_mille: u64,
    in_flight: BTreeMap<(u64, u64), Packet>,
    sent: u64,
    /// Each client's current one.
    connections: BTreeMap<usize, u64>,
    coverage: Coverage,
}

impl<'m> Wire<'m> {
    pub(super) fn new(store: MemoryStore<'m>, seed: u64, faults_per_mille: u64) -> Self {
        let (in_flight, connections, coverage) = Default::default();
        Self {
            store,
            rng: Rng::new(seed),
            faults_per_mille,
            in_flight,
            sent: 0,
            connections,
            coverage,
        }
    }

    fn fault(&mut self, name: &'static str) -> bool {
        let happens = self.rng.chance(self.faults_per_mille, 1000);
        self.coverage.count(name, happens.into());
        happens
    }

    fn post(&mut self, now_ns: u64, is_late: bool, packet: Packet) {
        self.sent += 1;
        let delay_ns = if is_late {
            1 << self.rng.between(8, 16)
        } else {
            100
        };
        self.in_flight
            .insert((now_ns + self.rng.between(1, delay_ns), self.sent), packet);
    }

    /// Runs the next command that is due, or gives the next reply to `deliver`.
    fn run_next(&mut self, now_ns: u64, deliver: impl FnOnce(usize, Tag, Reply<'_>)) {
        let Some(mut packet) = self
            .in_flight
            .first_entry()
            .filter(|first| first.key().0 <= now_ns)
            .map(|first| first.remove())
        else {
            return;
        };
        let (item, action, is_awaited) = match packet.message {
            Message::Reply(Reply::Found(token, _)) => {
                return deliver(
                    packet.client,
                    packet.tag,
                    Reply::Found(token, &packet.bytes),
                );
            }
            Message::Reply(reply) => return deliver(packet.client, packet.tag, reply),
            Message::Command(item, Action::Add(_), is_awaited) => {
                (item, Action::Add(&packet.bytes), is_awaited)
            }
            Message::Command(item, Action::Swap(token, _), is_awaited) => {
                (item, Action::Swap(token, &packet.bytes), is_awaited)
            }
            Message::Command(item, action, is_awaited) => (item, action, is_awaited),
        };
        let reply = match self
            .store
            .execute(Command::new(&item, action).expect("a client made it"))
        {
            Reply::Found(token, bytes) => {
                packet.bytes = bytes.to_vec();
                Reply::Found(
                    Token {
                        connection: packet.connection,
                        ..token
                    },
                    &[],
                )
            }
            Reply::Missing => Reply::Missing,
            Reply::Done => Reply::Done,
            Reply::Changed => Reply::Changed,
            Reply::Full | Reply::Lost => Reply::Lost,
        };
        if is_awaited {
            packet.message = Message::Reply(reply);
            let is_late = self.fault("late replies");
            self.post(now_ns, is_late, packet);
        }
    }
}

impl Store for Wire<'_> {
    const TICK_NS: u64 = 1;

    fn send(&mut self, now_ns: u64, client: usize, tag: Tag, command: Command<'_>) {
        let (action, token, bytes) = match command.action() {
            Action::Get => (Action::Get, None, &[][..]),
            Action::Add(bytes) => (Action::Add(&[]), None, bytes),
            Action::Swap(token, bytes) => (Action::Swap(token, &[]), Some(token), bytes),
            Action::Delete(token) => (Action::Delete(token), token, &[][..]),
        };
        let connection = *self.connections.entry(client).or_default();
        let packet = |message| Packet {
            client,
            tag,
            connection,
            message,
            bytes: bytes.to_vec(),
        };
        let copy = |is_awaited| {
            packet(Message::Command(
                command.item().to_vec(),
                action,
                is_awaited,
            ))
        };
        if token.is_some_and(|token| token.connection != connection) {
            return self.post(now_ns, false, packet(Message::Reply(Reply::Changed)));
        }
        if matches!(action, Action::Add(_) | Action::Swap(..))
            && self.rng.chance(1, 4)
            && self.fault("full stores")
        {
            return self.post(now_ns, false, packet(Message::Reply(Reply::Full)));
        }
        if self.fault("repeated commands") {
            let is_late = self.rng.chance(1, 2);
            self.post(now_ns, is_late, copy(false));
        }
        if !self.fault("lost replies") {
            let is_late = self.fault("late commands");
            return self.post(now_ns, is_late, copy(true));
        }
        self.post(now_ns, false, packet(Message::Reply(Reply::Lost)));
        // It never runs, runs now, or runs long after it was given up.
        match self.rng.below(3) {
            0 => {}
            draw => self.post(now_ns, draw == 1, copy(false)),
        }
        if self.rng.chance(1, 3) {
            self.connections.insert(client, connection + 1);
        }
    }

    fn is_idle(&self) -> bool {
        self.in_flight.is_empty()
    }

    fn poll_names(&mut self) -> Option<Vec<Vec<u8>>> {
        Some(self.store.names().map(<[u8]>::to_vec).collect())
    }

    fn calm(&mut self) -> Result<(), String> {
        self.faults_per_mille = 0;
        Ok(())
    }

    fn coverage(&mut self) -> &mut Coverage {
        &mut self.coverage
    }

    fn step(
        &mut self,
        now_ns: u64,
        deliver: impl FnMut(usize, Tag, Reply<'_>),
    ) -> Result<(), String> {
        self.run_next(now_ns, deliver);
        Ok(())
    }

    fn next_ns(&self) -> Option<u64> {
        self.in_flight.keys().next().map(|key| key.0)
    }
}
