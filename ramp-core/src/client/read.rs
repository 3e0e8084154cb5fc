//! Read transactions.
//!
//! The first round gets each key's latest version, by message or one-sidedly. Each version's
//! manifest names keys that its write may also have had. For a key that came back older than
//! such a write, the second round asks for the highest version among the first round's writes.
//! The three algorithms differ only in how exact the manifest is.

use txkit_base::{Handle, Writer};

use super::Client;
use super::outcome::{Cause, Fetch, Outcome};
use super::transaction::{Item, Phase, Step};
use crate::ids::{PartitionSet, Timestamp};
use crate::limits::Algorithm;
use crate::manifest::{Content, Image};
use crate::wire::{Ask, Entry, Found, GetHead, Got, Wanted};

/// Why an attempt cannot go on.
enum Halt {
    Restart,
    ArenaFull,
}

impl Client<'_> {
    pub(super) fn begin_read(&mut self, txn: Handle) {
        let one_sided = self.config.one_sided;
        for at in self.span(txn) {
            let item = &mut self.items[at];
            if let Some(value) = item.value.take() {
                self.arena.free(value);
            }
            item.step = if one_sided {
                Step::Fetching
            } else {
                Step::Wanted
            };
            item.withheld = false;
            (item.first, item.held, item.needed, item.lost) = Default::default();
            let partition = item.partition;
            let leg = self.leg_mut(txn, partition);
            leg.open += 1;
            leg.fetching += u16::from(one_sided);
        }
        if one_sided {
            self.txns[txn].next_fetch = 0;
            if !core::mem::replace(&mut self.fetch_queued[txn.index() as usize], true) {
                self.fetches
                    .push_back(txn.index())
                    .expect("a slot is queued once");
            }
        }
        self.begin_round(txn, Phase::FirstRound, self.txns[txn].involved);
    }

    /// A request number is a count in its high 48 bits, and the transaction's slot.
    fn begin_round(&mut self, txn: Handle, round: Phase, waiting: PartitionSet) {
        self.requests = self.requests.wrapping_add(1);
        self.txns[txn].number = self.requests << 16 | u64::from(txn.index());
        self.enter(txn, round, waiting);
    }

    pub(super) fn encode_get(&self, txn: Handle, partition: u16, out: &mut Writer<'_>) {
        let (state, leg) = (&self.txns[txn], self.leg(txn, partition));
        let ask = match state.phase {
            Phase::SecondRound => Ask::Among,
            _ if self.config.one_sided => Ask::LatestWithAddress,
            _ => Ask::Latest,
        };
        let items = &self.items[self.span(txn)];
        let among = items
            .iter()
            .map(|item| item.first)
            .filter(|first| first.time != 0);
        GetHead {
            request: state.number,
            boot: leg.boot,
            since: leg.since,
            ask,
        }
        .encode(out, among);
        for (position, item) in items.iter().enumerate() {
            if item.partition == partition && item.step == Step::Wanted {
                let floor = if item.withheld {
                    Timestamp::default()
                } else {
                    item.held
                };
                Wanted {
                    position: position as u16,
                    key: self.key(item),
                    floor,
                }
                .encode(out, ask);
            }
        }
    }

    #[inline]
    pub(super) fn on_got(&mut self, partition: u16, got: Got<'_>) {
        let Some((txn, state)) = self.txns.at(u32::from(got.request as u16)) else {
            return;
        };
        let reading = matches!(state.phase, Phase::FirstRound | Phase::SecondRound);
        if !reading || state.number != got.request || !state.waiting.contains(partition) {
            return;
        }
        let expected_boot = self.leg(txn, partition).boot;
        let contact = &mut self.contacts[usize::from(partition)];
        if contact.boot == got.boot {
            contact.tick = contact.tick.max(got.tick);
        } else if contact.boot == expected_boot {
            self.distrust(partition);
        }
        if got.boot != expected_boot {
            return self.halt(txn, partition, Halt::Restart);
        }
        let (span, mut entries, mut progressed) = (self.span(txn), got.entries, false);
        while let Ok(entry) = Entry::decode(&mut entries) {
            let at = span.start + usize::from(entry.position);
            let wanted = |item: &Item| item.partition == partition && item.step == Step::Wanted;
            if at < span.end && wanted(&self.items[at]) {
                if let Err(halt) = self.accept(txn, at, entry.found) {
                    return self.halt(txn, partition, halt);
                }
                progressed = true;
            }
        }
        if progressed {
            self.advance(txn, partition);
        }
    }

    pub(super) fn next_fetch(&mut self) -> Option<Fetch<'_>> {
        loop {
            let slot = *self.fetches.front()?;
            let fetching = self.txns.at(slot).filter(|(_, state)| {
                matches!(state.phase, Phase::FirstRound) && state.next_fetch < state.len
            });
            let Some((txn, state)) = fetching else {
                self.fetches.pop_front();
                self.fetch_queued[slot as usize] = false;
                continue;
            };
            let position = state.next_fetch;
            let token = state.number << 16 | u64::from(position);
            self.txns[txn].next_fetch += 1;
            let item = &self.items[self.span(txn).start + usize::from(position)];
            let Item {
                partition,
                fingerprint,
                ..
            } = *item;
            return Some(Fetch {
                token,
                partition,
                key: self.key(item),
                fingerprint,
            });
        }
    }

    pub(super) fn on_fetched(&mut self, token: u64, image: Option<&[u8]>) {
        let Some((txn, state)) = self.txns.at(u32::from((token >> 16) as u16)) else {
            return;
        };
        let position = token as u16;
        let current =
            matches!(state.phase, Phase::FirstRound) && state.number << 16 == token >> 16 << 16;
        let at = self.span(txn).start + usize::from(position);
        if !current || position >= state.len || self.items[at].step != Step::Fetching {
            return;
        }
        let partition = self.items[at].partition;
        self.items[at].step = Step::Wanted;
        self.leg_mut(txn, partition).fetching -= 1;
        if let Some(Ok(image)) = image.map(Image::decode) {
            self.counters.one_sided_hits += 1;
            if let Err(halt) = self.accept(txn, at, Found::Image(image)) {
                return self.halt(txn, partition, halt);
            }
        } else {
            self.counters.fallbacks += 1;
        }
        self.advance(txn, partition);
    }

    /// Asks by message for whatever one-sided reads have not brought.
    pub(super) fn abandon_fetches(&mut self, txn: Handle) {
        self.txns[txn].next_fetch = u16::MAX;
        for at in self.span(txn) {
            if self.items[at].step == Step::Fetching {
                self.items[at].step = Step::Wanted;
                self.leg_mut(txn, self.items[at].partition).fetching -= 1;
                self.counters.fallbacks += 1;
            }
        }
    }

    /// Takes this round's answer for the item at `at`.
    #[inline]
    fn accept(&mut self, txn: Handle, at: usize, found: Found<'_>) -> Result<(), Halt> {
        let first_round = matches!(self.txns[txn].phase, Phase::FirstRound);
        let item = &mut self.items[at];
        match found {
            Found::Collected => return Err(Halt::Restart),
            Found::Nothing => {}
            Found::Image(image) => {
                if let Some(value) = item.value.take() {
                    self.arena.free(value);
                }
                if let Content::Value(value) = image.content {
                    item.value = Some(self.arena.store(value).ok_or(Halt::ArenaFull)?);
                }
                item.withheld = image.content == Content::Withheld;
                item.held = image.timestamp;
                if first_round {
                    item.first = image.timestamp;
                    // A write that already names this key has been through here with another.
                    if item.needed != image.timestamp {
                        let own = item.fingerprint;
                        self.note_siblings(txn, &image, own);
                    }
                    self.seen = self.seen.max(image.timestamp.time);
                }
            }
        }
        let item = &mut self.items[at];
        if item.withheld && !first_round {
            return Err(Halt::Restart);
        }
        item.step = Step::Idle;
        let partition = item.partition;
        self.leg_mut(txn, partition).open -= 1;
        Ok(())
    }

    /// Raises `needed` on every key of the read that `image`'s write may have written.
    #[inline]
    fn note_siblings(&mut self, txn: Handle, image: &Image<'_>, own: u64) {
        let (span, state) = (self.span(txn), &self.txns[txn]);
        let (filter, has_twins) = (&state.filter, state.has_twins);
        let legs = &self.legs[self.leg_index(txn.index(), 0)..];
        let manifest = &image.manifest;
        let note = |item: &mut Item| {
            let Some(boot) = manifest.boot_of(item.partition) else {
                return;
            };
            item.needed = item.needed.max(image.timestamp);
            if boot != legs[usize::from(item.partition)].boot {
                item.lost = item.lost.max(image.timestamp);
            }
        };
        let (items, sorted) = (&mut self.items[span.clone()], &self.by_fingerprint[span]);
        if manifest.algorithm != Algorithm::Fast {
            return items
                .iter_mut()
                .filter(|item| manifest.admits(item.fingerprint))
                .for_each(note);
        }
        for sibling in manifest.fingerprints() {
            // A version says nothing new about its own key, unless the read has that key twice.
            let listed = filter[usize::from(sibling as u8 / 64)] >> (sibling % 64) & 1 == 1;
            if listed & ((sibling != own) | has_twins) {
                let start = sorted.partition_point(|&(fingerprint, _)| fingerprint < sibling);
                let equal = sorted[start..]
                    .iter()
                    .take_while(|entry| entry.0 == sibling);
                equal.for_each(|&(_, position)| note(&mut items[usize::from(position)]));
            }
        }
    }

    /// Goes on after answers from `partition`.
    #[inline]
    fn advance(&mut self, txn: Handle, partition: u16) {
        if self.leg(txn, partition).open > 0 {
            return self.ask(txn, partition);
        }
        let state = &mut self.txns[txn];
        state.waiting.remove(partition);
        if state.waiting.is_empty()
            && !(matches!(state.phase, Phase::FirstRound) && self.begin_repair(txn))
        {
            let lost = self.items[self.span(txn)]
                .iter()
                .find(|item| item.lost > item.held);
            let cause = lost.map(|item| Cause::DataLost(item.partition));
            self.finish(txn, cause.map_or(Outcome::Committed, Outcome::Aborted));
        }
    }

    /// Begins the second round, if any key needs one.
    fn begin_repair(&mut self, txn: Handle) -> bool {
        let mut waiting = PartitionSet::default();
        for at in self.span(txn) {
            let item = &mut self.items[at];
            if item.withheld || item.needed > item.held {
                item.step = Step::Wanted;
                let partition = item.partition;
                waiting.insert(partition);
                self.leg_mut(txn, partition).open += 1;
            }
        }
        if waiting.is_empty() {
            return false;
        }
        self.counters.second_rounds += 1;
        self.begin_round(txn, Phase::SecondRound, waiting);
        true
    }

    fn halt(&mut self, txn: Handle, partition: u16, halt: Halt) {
        match halt {
            Halt::ArenaFull => self.finish(txn, Outcome::Aborted(Cause::ArenaFull)),
            Halt::Restart => {
                self.counters.read_restarts += 1;
                self.txns[txn].setback = Some(Cause::Contended(partition));
                self.begin_attempt(txn);
            }
        }
    }
}
