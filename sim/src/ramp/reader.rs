//! A client's one-sided reads, over the simulated fabric.

use ramp_core::Client;
use rdma_transport::{AddressCache, Channel, ChannelConfig, Mode};
use txkit_base::Rng;

use super::site::Site;
use super::{Coverage, Driver};
use crate::fabric::SimFabric;

/// The way to one partition's table.
pub(super) struct Reader<'m> {
    /// The client's end, and the partition's, which only has to exist. A durable one has no table.
    pub(super) ends: Option<[Channel<SimFabric>; 2]>,
    /// Kept when the partition restarts, which validation must make harmless.
    pub(super) cache: AddressCache<'m>,
}

impl Reader<'_> {
    pub(super) fn is_busy(&self) -> bool {
        self.ends.iter().any(|[own, _]| own.fabric().is_busy())
    }
}

pub(super) fn connect(site: &Site<'_>, rng: &mut Rng) -> Option<[Channel<SimFabric>; 2]> {
    let Site::Memory(node) = site else {
        return None;
    };
    let mut config = ChannelConfig::new(Mode::Write, 0);
    (config.slots, config.slot_bytes) = (2, 64);
    (config.max_reads, config.landing_bytes) = (rng.between(1, 8) as usize, 2048);
    let ends = SimFabric::connect(&config, node.core.mirror(), rng.next_u64());
    Some(ends.expect("the settings are valid"))
}

/// Moves the reads in flight a little further, and starts those that are due.
pub(super) fn drive(
    client: &mut Client<'_>,
    readers: &mut [Reader<'_>],
    now_ns: u64,
    driver: &dyn Driver,
    coverage: &mut Coverage,
) {
    for [channel, _] in readers.iter_mut().flat_map(|reader| &mut reader.ends) {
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
        let (token, reader) = (fetch.token, &mut readers[usize::from(fetch.partition)]);
        let way = reader
            .ends
            .as_mut()
            .zip(reader.cache.get(fetch.fingerprint));
        if !way.is_some_and(|([channel, _], slot)| {
            channel.read(slot, fetch.key, token) == Ok(true) && channel.flush().is_ok()
        }) {
            client.handle_fetched(now_ns, token, None);
        }
    }
}
