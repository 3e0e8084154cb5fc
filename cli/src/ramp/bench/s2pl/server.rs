//! The partitions: records and their locks.

use std::collections::HashMap;
use std::io;

use txkit_base::Reader;
use txkit_host::net::{Cluster, ConnectionId, EventKind, Network, NetworkConfig, Origin};

use super::locks::Locks;
use super::{PROTOCOL, READ, RELEASE, WRITE};
use crate::error::Error;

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

pub(crate) fn serve(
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
