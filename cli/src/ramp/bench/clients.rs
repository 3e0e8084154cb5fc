//! What the measuring loop needs from a store's clients, and RAMP's answer to it.

use ramp_core::{ClientCounters, Outcome};
use txkit_host::net;
use txkit_host::ramp::Topology;
use txkit_host::ramp::{ClientConfig, Pipeline};

use super::{Args, Job, Mode};
use crate::error::Error;

/// Numbered clients, each with at most one transaction in flight.
pub(crate) trait Store {
    /// Begins to write each key's value or, if `write` is false, to read the keys.
    fn begin<'a>(
        &mut self,
        client: usize,
        write: bool,
        pairs: impl Iterator<Item = (&'a [u8], &'a [u8])>,
    ) -> Result<(), Error>;

    /// Waits for progress. Gives `value` the client, position and bytes of each value read, and
    /// adds the clients whose transactions have committed to `ended`. Any other end is an error.
    fn turn(
        &mut self,
        value: impl FnMut(usize, usize, &[u8]),
        ended: &mut Vec<usize>,
    ) -> Result<(), Error>;

    /// Named totals over the first `clients`.
    fn counters(&self, _clients: usize) -> Vec<(&'static str, u64)> {
        Vec::new()
    }
}

pub(super) fn connect(
    topology: &Topology,
    clients: usize,
    args: &Args,
    job: &Job,
    mode: Mode,
) -> Result<Pipeline, Error> {
    let mut config = ClientConfig::default();
    config.network = args.network()?;
    config.network.mode = if mode == Mode::Send {
        net::Mode::SendRecv
    } else {
        net::Mode::Write
    };
    config.cached_addresses =
        (16 * job.workload.records / topology.partitions().len() as u64).clamp(64, 1 << 18) as u32;
    let core = &mut config.client;
    (core.one_sided, core.max_txns, core.max_txn_keys) =
        (mode == Mode::Read, 1, job.txn_size as u16);
    core.arena_bytes = 2 * job.txn_size * (job.workload.value_bytes() as usize + 128);
    Ok(Pipeline::connect(topology, clients, &config)?)
}

impl Store for Pipeline {
    fn begin<'a>(
        &mut self,
        client: usize,
        write: bool,
        pairs: impl Iterator<Item = (&'a [u8], &'a [u8])>,
    ) -> Result<(), Error> {
        if write {
            self.write(client, pairs.map(|(key, value)| (key, Some(value))))?;
        } else {
            self.read(client, pairs.map(|(key, _)| key))?;
        }
        Ok(())
    }

    fn turn(
        &mut self,
        mut value: impl FnMut(usize, usize, &[u8]),
        ended: &mut Vec<usize>,
    ) -> Result<(), Error> {
        Pipeline::turn(self, None)?;
        while let Some((client, event)) = self.poll_event() {
            if let Outcome::Aborted(cause) | Outcome::Unknown(cause) = event.outcome {
                return Err(Error::failed(self.explain(client, cause)));
            }
            self.inspect(client, |core| {
                let values = core.values(event.txn).enumerate();
                values.for_each(|(position, bytes)| {
                    value(client, position, bytes.unwrap_or_default())
                });
            });
            self.release(client, event.txn);
            ended.push(client);
        }
        Ok(())
    }

    fn counters(&self, clients: usize) -> Vec<(&'static str, u64)> {
        let total = |field: fn(ClientCounters) -> u64| {
            (0..clients)
                .map(|client| self.inspect(client, |core| field(core.counters())))
                .sum()
        };
        vec![
            ("messages", self.network_counters().sent),
            ("second_rounds", total(|counters| counters.second_rounds)),
            ("one_sided_hits", total(|counters| counters.one_sided_hits)),
            ("fallbacks", total(|counters| counters.fallbacks)),
            (
                "retransmissions",
                total(|counters| counters.retransmissions),
            ),
        ]
    }
}
