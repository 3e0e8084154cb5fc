//! Answers both rounds of a read.

use txkit_base::{Block, Mirror, Reader, Writer};

use super::PartitionConfig;
use super::store::{Key, Store, Version};
use crate::ids::{Timestamp, fingerprint};
use crate::limits::Algorithm;
use crate::manifest::{Content, Manifest};
use crate::wire::{Ask, Entry, Get, Got, Wanted};

/// What the store has for one key of a request.
enum Choice {
    Nothing,
    Collected,
    Version {
        timestamp: Timestamp,
        body: Block,
        has_value: bool,
    },
}

impl Choice {
    fn of(version: &Version, timestamp: Timestamp) -> Self {
        Self::Version {
            timestamp,
            body: version.body,
            has_value: version.tombstone.is_none(),
        }
    }
}

impl<M: Mirror> Store<'_, M> {
    /// Returns how much longer a second encoding could be. Publishing one key may evict another,
    /// so which keys have an address can differ between the two; which keys are answered cannot.
    pub(super) fn encode_got(
        &mut self,
        get: &Get<'_>,
        config: &PartitionConfig,
        boot: u64,
        out: &mut Writer<'_>,
    ) -> usize {
        Got::encode_head(out, get.head.request, boot, self.tick);
        if get.head.boot != boot {
            return 0;
        }
        let mut slack = 0;
        let withhold = config.algorithm == Algorithm::Small && get.head.ask != Ask::Among;
        // A slot would show a version before it is stored.
        let exposes = get.head.ask == Ask::LatestWithAddress && !config.durable;
        let room = config.limits.max_message_bytes as usize - Entry::OVERHEAD_BYTES;
        for wanted in get.wanted() {
            let (handle, key) = self.find(wanted.key).unzip();
            let choice = self.choose(key, get, &wanted);
            let Choice::Version {
                timestamp,
                body,
                has_value,
            } = choice
            else {
                if out.position() + slack > room {
                    break;
                }
                Entry::encode_miss(out, wanted.position, matches!(choice, Choice::Collected));
                continue;
            };
            let expose = handle.filter(|_| exposes);
            let slot = expose.and_then(|handle| self.expose(handle));
            let address = slot.map(|slot| (fingerprint(wanted.key), slot));
            let mut body = &self.arena[body];
            let withheld = withhold && has_value;
            if withheld {
                body = Manifest::decode(&mut Reader::new(body))
                    .expect("it was checked")
                    .encoded;
            }
            let body_bytes = body.len() + usize::from(withheld);
            if out.position() + slack + body_bytes > room {
                break;
            }
            if expose.is_some() && address.is_none() {
                slack += Entry::ADDRESS_BYTES;
            }
            Entry::encode_hit(out, wanted.position, address, timestamp, body_bytes);
            out.bytes(body);
            if withheld {
                Content::Withheld.encode(out);
            }
        }
        slack
    }

    #[inline]
    fn choose(&self, key: Option<&Key>, get: &Get<'_>, wanted: &Wanted<'_>) -> Choice {
        let second_round = get.head.ask == Ask::Among;
        if let Some(latest) = key.and_then(|key| key.latest).filter(|_| !second_round) {
            let latest = &self.versions[latest];
            return Choice::of(latest, latest.timestamp);
        }
        // "Nothing here" is only true for a read that began after the last erasure had settled.
        if key.map_or(self.erased_tick, |key| key.erased_tick) > get.head.since {
            return Choice::Collected;
        }
        match key {
            Some(key) if second_round => self.highest_among(key, get, wanted.floor),
            _ => Choice::Nothing,
        }
    }

    /// A listed write has committed somewhere, so its version counts even if only prepared here.
    fn highest_among(&self, key: &Key, get: &Get<'_>, floor: Timestamp) -> Choice {
        let listed = get.among().filter(|&timestamp| timestamp > floor);
        let Some(lowest) = listed.clone().min() else {
            return Choice::Nothing;
        };
        let as_listed = |version: &Version| {
            let found = listed
                .clone()
                .find(|listed| listed.write == version.timestamp.write)?;
            Some((found, Choice::of(version, found)))
        };
        let committed = self
            .chain(key.latest)
            .take_while(|version| version.timestamp >= lowest)
            .find_map(as_listed);
        let candidates = self
            .chain(key.pending)
            .filter_map(as_listed)
            .chain(committed);
        let (best, choice) = candidates
            .max_by_key(|(timestamp, _)| *timestamp)
            .unwrap_or((floor, Choice::Nothing));
        if listed
            .clone()
            .any(|listed| best < listed && listed <= key.collected)
        {
            return Choice::Collected;
        }
        choice
    }
}
