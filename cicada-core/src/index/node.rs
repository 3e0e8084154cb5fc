//! A node of the ordered index, as the payload of a version.
//!
//! After the header come a lead and an id for each entry, the end of each key, and the keys. A lead
//! is the four bytes after the prefix that all entries share, so most comparisons touch no key. The
//! first two keys are the fences: the node is for keys from the low one up to below the high one.

use core::cmp::Ordering;

use txkit_base::Writer;

use crate::memory::{equal, prefetch};

/// The count (2), the prefix's length (2), the level (1), whether there is a high fence (1), padding (2),
/// and the start of the prefix (8).
const HEADER_BYTES: usize = 16;
const FENCES: usize = 2;
/// The root of an empty index.
const EMPTY: [u8; HEADER_BYTES + 4 * FENCES] = [0; HEADER_BYTES + 4 * FENCES];

/// A key, and the id of its record or of the child that starts with it.
pub(super) type Entry<'k> = (&'k [u8], u32);

pub(crate) fn max_bytes(entries: u16, max_key_bytes: u16) -> usize {
    HEADER_BYTES + (usize::from(entries) + FENCES) * (12 + usize::from(max_key_bytes))
}

#[inline(always)]
fn lead(key: &[u8], prefix: usize) -> u32 {
    let rest = key.get(prefix..).unwrap_or_default();
    match (rest.first_chunk(), key.last_chunk()) {
        (Some(bytes), _) => u32::from_be_bytes(*bytes),
        (None, Some(end)) => (u64::from(u32::from_be_bytes(*end)) << (32 - 8 * rest.len())) as u32,
        (None, None) => rest
            .iter()
            .zip([24, 16, 8])
            .fold(0, |lead, (&byte, shift)| lead | u32::from(byte) << shift),
    }
}

/// The keys that a node is for.
#[derive(Clone, Copy)]
pub(super) struct Fences<'k> {
    pub(super) low: &'k [u8],
    pub(super) high: Option<&'k [u8]>,
}

#[derive(Clone, Copy)]
pub(super) struct Node<'k> {
    header: &'k [u8; HEADER_BYTES],
    leads: &'k [[u8; 4]],
    ids: &'k [[u8; 4]],
    ends: &'k [[u8; 4]],
    keys: &'k [u8],
}

impl<'k> Node<'k> {
    #[inline(always)]
    pub(super) fn new(payload: Option<&'k [u8]>) -> Self {
        let (header, rest) = payload
            .unwrap_or(&EMPTY)
            .split_first_chunk::<HEADER_BYTES>()
            .expect("a node has a header");
        let len = usize::from(u16::from_le_bytes([header[0], header[1]]));
        let (numbers, keys) = rest.split_at(4 * (3 * len + FENCES));
        let (leads, rest) = numbers.as_chunks().0.split_at(len);
        let (ids, ends) = rest.split_at(len);
        Self {
            header,
            leads,
            ids,
            ends,
            keys,
        }
    }

    /// Starts loading all that a search of a node of short keys needs.
    #[inline(always)]
    pub(super) fn prefetch(payload: &[u8]) {
        (0..payload.len().min(1024).div_ceil(64)).for_each(|line| prefetch(&payload[64 * line]));
    }

    #[inline(always)]
    pub(super) fn len(self) -> usize {
        self.leads.len()
    }

    /// 0 for a leaf.
    #[inline(always)]
    pub(super) fn level(self) -> u8 {
        self.header[4]
    }

    #[inline(always)]
    fn string(self, at: usize) -> &'k [u8] {
        let end = |at: usize| u32::from_le_bytes(self.ends[at]) as usize;
        &self.keys[at.checked_sub(1).map_or(0, end)..end(at)]
    }

    #[inline(always)]
    pub(super) fn key(self, at: usize) -> &'k [u8] {
        self.string(FENCES + at)
    }

    #[inline(always)]
    pub(super) fn id(self, at: usize) -> u32 {
        u32::from_le_bytes(self.ids[at])
    }

    #[inline(always)]
    pub(super) fn entry(self, at: usize) -> Entry<'k> {
        (self.key(at), self.id(at))
    }

    pub(super) fn fences(self) -> Fences<'k> {
        Fences {
            low: self.string(0),
            high: (self.header[5] != 0).then(|| self.string(1)),
        }
    }

    #[inline(always)]
    fn prefix(self) -> usize {
        usize::from(u16::from_le_bytes([self.header[2], self.header[3]]))
    }

    /// The positions from and to which the leads are that of `key`. Counting has no branches.
    #[inline(always)]
    fn ties(self, key: &[u8]) -> (usize, usize) {
        let wanted = lead(key, self.prefix());
        let below = self
            .leads
            .iter()
            .map(|lead| u32::from(u32::from_le_bytes(*lead) < wanted))
            .sum::<u32>() as usize;
        (
            below,
            below
                + self.leads[below..]
                    .iter()
                    .take_while(|lead| u32::from_le_bytes(**lead) == wanted)
                    .count(),
        )
    }

    /// The position of the key, if it is there. It reads keys only to break a tie.
    #[inline(always)]
    pub(super) fn guess(self, key: &[u8]) -> Option<usize> {
        let (low, high) = self.ties(key);
        if high == low + 1 {
            Some(low)
        } else {
            self.search(key).ok()
        }
    }

    /// The position of the key, or where it would go.
    #[inline(always)]
    pub(super) fn search(self, key: &[u8]) -> Result<usize, usize> {
        let prefix = self.prefix();
        let start = u64::from_be_bytes(*self.header.last_chunk().expect("the header has 16 bytes"));
        let has_prefix = |word: &[u8; 8]| {
            prefix <= 8
                && (u64::from_be_bytes(*word) ^ start).leading_zeros() as usize >= 8 * prefix
        };
        if prefix > 0 && !key.first_chunk().is_some_and(has_prefix) {
            match key[..prefix.min(key.len())].cmp(&self.key(0)[..prefix]) {
                Ordering::Less => return Err(0),
                Ordering::Greater => return Err(self.len()),
                Ordering::Equal => {}
            }
        }
        let (mut low, mut high) = self.ties(key);
        while low < high {
            let middle = low.midpoint(high);
            match self.key(middle) {
                found if equal(found, key) => return Ok(middle),
                found if found < key => low = middle + 1,
                _ => high = middle,
            }
        }
        Err(low)
    }
}

/// A node that is about to be written.
pub(super) struct Plan<'k, I> {
    pub(super) level: u8,
    pub(super) fences: Fences<'k>,
    pub(super) entries: I,
}

impl<'k, I: ExactSizeIterator<Item = Entry<'k>> + DoubleEndedIterator + Clone> Plan<'k, I> {
    fn strings(&self) -> impl Iterator<Item = &'k [u8]> {
        [self.fences.low, self.fences.high.unwrap_or_default()]
            .into_iter()
            .chain(self.entries.clone().map(|(key, _)| key))
    }

    pub(super) fn bytes(&self) -> usize {
        HEADER_BYTES
            + 4 * (3 * self.entries.len() + FENCES)
            + self.strings().map(<[u8]>::len).sum::<usize>()
    }

    pub(super) fn encode(&self, payload: &mut [u8]) {
        let (mut outer, len) = (self.entries.clone(), self.entries.len());
        let shared = |(first, last): (Entry<'_>, Entry<'_>)| {
            first
                .0
                .iter()
                .zip(last.0)
                .take_while(|(a, b)| a == b)
                .count()
        };
        let prefix = outer.next().zip(outer.next_back()).map_or(0, shared);
        let (header, rest) = payload.split_at_mut(HEADER_BYTES);
        let (leads, rest) = rest.split_at_mut(4 * len);
        let (ids, rest) = rest.split_at_mut(4 * len);
        let (ends, keys) = rest.split_at_mut(4 * (len + FENCES));
        let [mut header, mut leads, mut ids, mut ends, mut keys] =
            [header, leads, ids, ends, keys].map(Writer::new);
        header.u16(len as u16);
        header.u16(prefix as u16);
        header.bytes(&[self.level, self.fences.high.is_some().into(), 0, 0]);
        let start = self
            .entries
            .clone()
            .next()
            .map_or(&[][..], |first| &first.0[..prefix.min(8)]);
        header.bytes(start);
        header.bytes(&[0; 8][start.len()..]);
        let mut push = |key: &[u8]| {
            keys.bytes(key);
            ends.u32(keys.position() as u32);
        };
        self.strings().take(FENCES).for_each(&mut push);
        for (key, id) in self.entries.clone() {
            leads.u32(lead(key, prefix));
            ids.u32(id);
            push(key);
        }
    }
}
