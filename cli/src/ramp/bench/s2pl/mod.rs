//! The paper's baseline: strict two-phase locking over TCP.
//!
//! A client locks its keys partition by partition, in order, so there is no deadlock. One message
//! locks, and reads or stages, all the keys of a partition; then all partitions are released at
//! once, and only a writer waits for that. Nothing is retransmitted.
//!
//! A request is its kind and, unless it is a release, entries of key length (2), value length (4),
//! key and value. A reply has a length (4) and value for each key read.

mod locks;

use std::collections::HashMap;
use std::io;

use ramp_core::partition_of;
use txkit_base::{DecodeError, Reader};
use txkit_host::net::{
    Cluster, ConnectionId, Dialler, EventKind, Network, NetworkConfig, Origin, Protocol,
};

use super::Args;
use super::clients::Store;
use crate::error::Error;
use locks::Locks;

const PROTOCOL: Protocol = Protocol::new("s2pl", 1);
const READ: u8 = 0;
const WRITE: u8 = 1;
const RELEASE: u8 = 2;

/// A connection's transaction on its partition.
#[derive(Default)]
struct Session {
    request: Vec<u8>,
    records: Vec<usize>,
}

#[derive(Default)]
struct Shard {
    index: HashMap<Vec<u8>, usize>,
    values: Vec<Vec<u8>>,
    locks: Locks<ConnectionId>,
}

fn entries(request: &[u8]) -> impl Iterator<Item = (&[u8], &[u8])> {
    let mut input = Reader::new(request.get(1..).unwrap_or_default());
    std::iter::from_fn(move || {
        let (key_len, value_len) = (input.u16().ok()?, input.u32().ok()?);
        Some((
            input.bytes(key_len.into()).ok()?,
            input.bytes(value_len as usize).ok()?,
        ))
    })
}

impl Shard {
    fn record(&mut self, key: &[u8]) -> usize {
        self.index.get(key).copied().unwrap_or_else(|| {
            self.index.insert(key.into(), self.values.len());
            self.values.push(Vec::new());
            self.values.len() - 1
        })
    }

    /// Takes one message, and returns whether it must be acknowledged at once.
    fn handle(&mut self, id: ConnectionId, session: &mut Session, message: &[u8]) -> bool {
        if message != [RELEASE] {
            message.clone_into(&mut session.request);
            session.records.clear();
            session
                .records
                .extend(entries(message).map(|(key, _)| self.record(key)));
            self.locks
                .request(id, &session.records, message.first() == Some(&WRITE));
            return false;
        }
        let wrote = session.request.first() == Some(&WRITE);
        for (&record, (_, value)) in session
            .records
            .iter()
            .zip(entries(&session.request))
            .filter(|_| wrote)
        {
            value.clone_into(&mut self.values[record]);
        }
        self.locks.release(id);
        wrote
    }
}

pub(super) fn serve(
    cluster: &Cluster,
    config: &NetworkConfig,
    announce: impl FnOnce(&Cluster) -> io::Result<()>,
) -> Result<(), Error> {
    let mut network = Network::new(PROTOCOL, config)?;
    let bound = cluster
        .addresses()
        .iter()
        .enumerate()
        .map(|(tag, address)| network.listen(address, tag));
    announce(&Cluster::new(bound.collect::<Result<_, _>>()?)?)?;
    let mut shards: Vec<Shard> = cluster
        .addresses()
        .iter()
        .map(|_| Shard::default())
        .collect();
    let mut sessions = HashMap::<u64, Session>::new();
    loop {
        network.wait(None)?;
        while let Some(event) = network.poll_event() {
            let Origin::Accepted(tag) = event.origin else {
                continue;
            };
            let (shard, id) = (&mut shards[tag], event.connection);
            if let EventKind::Closed(_) = event.kind {
                shard.locks.release(id);
                sessions.remove(&id.to_bits());
            }
            while let Some(message) = network.receive(id) {
                if shard.handle(id, sessions.entry(id.to_bits()).or_default(), message) {
                    network.send(id, &[]);
                }
            }
            while let Some(granted) = shard.locks.grant() {
                let session = &sessions[&granted.to_bits()];
                network.send_with(granted, |buffer| {
                    let mut out = txkit_base::Writer::new(buffer);
                    for &record in session
                        .records
                        .iter()
                        .filter(|_| session.request[0] == READ)
                    {
                        out.u32(shard.values[record].len() as u32);
                        out.bytes(&shard.values[record]);
                    }
                    out.finish().map(Some)
                });
            }
            network.flush(id);
        }
    }
}

/// A client's dealings with one partition.
struct Leg {
    connection: ConnectionId,
    request: Vec<u8>,
    positions: Vec<usize>,
}

pub(super) struct Clients {
    network: Network,
    partitions: usize,
    /// By client and then by partition.
    legs: Vec<Leg>,
    /// For each client, how many releases are still to be acknowledged.
    releasing: Vec<usize>,
}

impl Clients {
    pub(super) fn connect(cluster: &Cluster, args: &Args) -> Result<Self, Error> {
        let mut config = NetworkConfig::default();
        config.spin_ns = args.spin_us * 1000;
        let (mut network, partitions) =
            (Network::new(PROTOCOL, &config)?, cluster.addresses().len());
        let mut legs = Vec::new();
        for tag in 0..partitions * usize::from(args.clients) {
            let connection = Dialler::new(cluster.addresses()[tag % partitions].clone(), tag)
                .connection(&mut network);
            while !network.can_send(connection) {
                network.wait(None)?;
                while let Some(event) = network.poll_event() {
                    if let EventKind::Closed(cause) = event.kind {
                        return Err(cause.into());
                    }
                }
            }
            legs.push(Leg {
                connection,
                request: Vec::new(),
                positions: Vec::new(),
            });
        }
        Ok(Self {
            network,
            partitions,
            legs,
            releasing: vec![0; args.clients.into()],
        })
    }

    /// Locks on the next partition from `first`, or releases all. True if the transaction is over.
    fn advance(&mut self, client: usize, first: usize) -> bool {
        let legs = &self.legs[client * self.partitions..][..self.partitions];
        if let Some(leg) = legs[first..].iter().find(|leg| !leg.positions.is_empty()) {
            self.network.send(leg.connection, &leg.request);
            return false;
        }
        for leg in legs.iter().filter(|leg| !leg.positions.is_empty()) {
            self.network.send(leg.connection, &[RELEASE]);
            self.releasing[client] += usize::from(leg.request[0] == WRITE);
        }
        self.releasing[client] == 0
    }
}

impl Store for Clients {
    fn begin<'a>(
        &mut self,
        client: usize,
        write: bool,
        pairs: impl Iterator<Item = (&'a [u8], &'a [u8])>,
    ) -> Result<(), Error> {
        let legs = &mut self.legs[client * self.partitions..][..self.partitions];
        for leg in &mut *legs {
            leg.positions.clear();
            leg.request.clear();
            leg.request.push(if write { WRITE } else { READ });
        }
        for (position, (key, value)) in pairs.enumerate() {
            let leg = &mut legs[usize::from(partition_of(key, self.partitions as u16))];
            let value = if write { value } else { &[] };
            leg.positions.push(position);
            for part in [
                &(key.len() as u16).to_le_bytes()[..],
                &(value.len() as u32).to_le_bytes(),
                key,
                value,
            ] {
                leg.request.extend(part);
            }
        }
        self.advance(client, 0);
        Ok(())
    }

    fn turn(
        &mut self,
        mut value: impl FnMut(usize, usize, &[u8]),
        ended: &mut Vec<usize>,
    ) -> Result<(), Error> {
        self.network.wait(None)?;
        while let Some(event) = self.network.poll_event() {
            if let EventKind::Closed(cause) = event.kind {
                return Err(cause.into());
            }
            let Origin::Dialled(tag) = event.origin else {
                continue;
            };
            let client = tag / self.partitions;
            while let Some(reply) = self.network.receive(event.connection) {
                let (leg, mut input) = (&self.legs[tag], Reader::new(reply));
                leg.positions
                    .iter()
                    .filter(|_| leg.request[0] == READ)
                    .try_for_each(|&position| {
                        let len = input.u32()? as usize;
                        value(client, position, input.bytes(len)?);
                        Ok::<_, DecodeError>(())
                    })?;
                let over = match &mut self.releasing[client] {
                    0 => self.advance(client, tag % self.partitions + 1),
                    left => std::mem::replace(left, *left - 1) == 1,
                };
                ended.extend(over.then_some(client));
            }
        }
        Ok(())
    }
}
