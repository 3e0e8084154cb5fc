//! The clients, which take their locks in order.

use ramp_core::partition_of;
use txkit_base::{DecodeError, Reader};
use txkit_host::net::{Cluster, ConnectionId, Dialler, EventKind, Network, NetworkConfig, Origin};

use super::{PROTOCOL, READ, RELEASE, WRITE};
use crate::error::Error;
use crate::ramp::bench::clients::Store;

/// A client's dealings with one partition.
struct Leg {
    connection: ConnectionId,
    request: Vec<u8>,
    positions: Vec<usize>,
}

pub(crate) struct Clients {
    network: Network,
    partitions: usize,
    /// By client and then by partition.
    legs: Vec<Leg>,
    /// For each client, how many releases are still to be acknowledged.
    releasing: Vec<usize>,
}

impl Clients {
    pub(crate) fn connect(
        cluster: &Cluster,
        clients: usize,
        config: &NetworkConfig,
    ) -> Result<Self, Error> {
        let (mut network, partitions) =
            (Network::new(PROTOCOL, config)?, cluster.addresses().len());
        let mut legs = Vec::new();
        for tag in 0..partitions * clients {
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
            releasing: vec![0; clients],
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
