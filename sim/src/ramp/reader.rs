//! A client's one-sided reads, over the simulated fabric.

use ramp_core::Client;
use rdma_transport::{AddressCache, Channel, ChannelConfig, Mode};
use txkit_base::Rng;

use super::{Coverage, Driver};
use crate::fabric::{SimFabric, SimTable};

/// The way to one partition's table.
pub(super) struct Reader<'m> {
    /// The client's end, and the partition's, which only has to exist.
    pub(super) ends: [Channel<SimFabric>; 2],
    /// Kept when the partition restarts, which validation must make harmless.
    pub(super) cache: AddressCache<'m>,
}

pub(super) fn connect(table: &SimTable, rng: &mut Rng) -> [Channel<SimFabric>; 2] {
    let mut config = ChannelConfig::new(Mode::Write, 0);
    (config.slots, config.slot_bytes) = (2, 64);
    (config.max_reads, config.landing_bytes) = (rng.between(1, 8) as usize, 2048);
    SimFabric::connect(&config, table, rng.next_u64()).expect("the settings are valid")
}

/// Moves the reads in flight a little further, and starts those that are due.
pub(super) fn drive(
    client: &mut Client<'_>,
    readers: &mut [Reader<'_>],
    now_ns: u64,
    driver: &dyn Driver,
    coverage: &mut Coverage,
) {
    for Reader {
        ends: [channel, _], ..
    } in &mut *readers
    {
        channel.fabric().step();
        while let Ok(Some((token, slot))) = channel.poll_read() {
            if let Err(miss) = slot.validate() {
                let torn = miss == rdma_transport::Miss::Torn;
                coverage.count(
                    if torn {
                        "torn slots read"
                    } else {
                        "invalid or reused slots read"
                    },
                    1,
                );
            }
            client.handle_fetched(now_ns, token, driver.validate(slot));
        }
    }
    while let Some(fetch) = client.poll_fetch() {
        let (
            token,
            Reader {
                ends: [channel, _],
                cache,
            },
        ) = (fetch.token, &mut readers[usize::from(fetch.partition)]);
        let started = cache
            .get(fetch.fingerprint)
            .is_some_and(|slot| channel.read(slot, fetch.key, token) == Ok(true));
        if !started || channel.flush().is_err() {
            client.handle_fetched(now_ns, token, None);
        }
    }
}
