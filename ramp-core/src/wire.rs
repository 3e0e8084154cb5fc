//! The messages, version 1. `docs/ramp-wire.md` describes them byte by byte.
//!
//! Decoding checks a whole message, so the iterators over its repeated parts cannot fail.

use txkit_base::{DecodeError, Reader, SlotAddress, Writer};

use crate::ids::{PartitionSet, Timestamp, WriteId};
use crate::limits::{Algorithm, Limits};
use crate::manifest::{Image, Manifest};

const VERSION: u8 = 1;

/// More than the fixed fields of any message and one of its entries.
pub(crate) const ENVELOPE_BYTES: u64 = 128;
/// What a second-round request spends on a key besides the key itself.
pub(crate) const GET_BYTES_PER_KEY: u64 = 4 + 2 * Timestamp::ENCODED_BYTES as u64;
/// The length that marks a delete in a prepare.
pub(crate) const DELETE: u32 = u32::MAX;

/// Whether `bytes` claim to be a RAMP message. No message of `raft-batch` does, so the two can
/// share a connection.
#[inline]
pub fn is_message(bytes: &[u8]) -> bool {
    matches!(bytes, [_, 64..128, ..])
}

pub(crate) mod kind {
    pub(crate) const HELLO: u8 = 65;
    pub(crate) const WELCOME: u8 = 66;
    pub(crate) const GET: u8 = 67;
    pub(crate) const GOT: u8 = 68;
    pub(crate) const PREPARE: u8 = 69;
    pub(crate) const COMMIT: u8 = 70;
    pub(crate) const ABORT: u8 = 71;
    pub(crate) const STATUS: u8 = 72;
    pub(crate) const QUERY: u8 = 73;
    pub(crate) const ANSWER: u8 = 74;
}

#[inline]
fn begin(out: &mut Writer<'_>, kind: u8) {
    out.bytes(&[VERSION, kind]);
}

/// A message's kind and body.
#[inline]
pub(crate) fn open(bytes: &[u8]) -> Result<(u8, Reader<'_>), DecodeError> {
    let mut input = Reader::new(bytes);
    match input.u8()? {
        VERSION => Ok((input.u8()?, input)),
        other => Err(DecodeError::Version(other)),
    }
}

/// Decodes `input` as entries to its end, and returns how many there are.
#[inline]
fn count_entries<'b, T>(
    mut input: Reader<'b>,
    decode: impl Fn(&mut Reader<'b>) -> Result<T, DecodeError>,
) -> Result<usize, DecodeError> {
    let mut count = 0;
    while !input.rest().is_empty() {
        decode(&mut input)?;
        count += 1;
    }
    Ok(count)
}

/// A field of a message that has no repeated part.
trait Field: Sized {
    fn put(&self, out: &mut Writer<'_>);
    fn take(input: &mut Reader<'_>) -> Result<Self, DecodeError>;
}

macro_rules! fields {
    ($($type:ty: |$value:ident, $out:ident| $put:expr, |$input:ident| $take:expr;)*) => {$(
        impl Field for $type {
            #[inline]
            fn put(&self, $out: &mut Writer<'_>) {
                let $value = *self;
                $put
            }

            #[inline]
            fn take($input: &mut Reader<'_>) -> Result<Self, DecodeError> {
                $take
            }
        }
    )*};
}

fields! {
    u16: |value, out| out.u16(value), |input| input.u16();
    u64: |value, out| out.u64(value), |input| input.u64();
    bool: |value, out| out.u8(value.into()), |input| match input.u8()? {
        byte @ 0..=1 => Ok(byte == 1),
        _ => Err(DecodeError::Invalid("flag")),
    };
    WriteId: |value, out| value.encode(out), |input| WriteId::decode(input);
    Limits: |value, out| value.encode(out), |input| Limits::decode(input);
    Algorithm: |value, out| out.u8(value as u8), |input| Algorithm::decode(input);
    PartitionSet: |value, out| out.u128(value.bits()), |input| input.u128().map(Self::from_bits);
    Standing: |value, out| value.encode(out), |input| Standing::decode(input);
}

/// Defines messages whose fields go on the wire in the order written.
macro_rules! messages {
    ($($(#[$doc:meta])* $name:ident = $kind:ident { $($(#[$field_doc:meta])* $field:ident: $type:ty,)* })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug)]
        pub(crate) struct $name {
            $($(#[$field_doc])* pub(crate) $field: $type,)*
        }

        impl $name {
            pub(crate) fn encode(&self, out: &mut Writer<'_>) {
                begin(out, kind::$kind);
                $(self.$field.put(out);)*
            }

            pub(crate) fn decode(mut input: Reader<'_>) -> Result<Self, DecodeError> {
                let message = Self { $($field: Field::take(&mut input)?,)* };
                input.finish().map(|()| message)
            }
        }
    )*};
}

messages! {
    /// Opens a session, or resumes the one named if it is still there.
    Hello = HELLO {
        nonce: u64,
        boot: u64,
        session: u64,
    }
    /// Grants a session and describes the partition.
    Welcome = WELCOME {
        nonce: u64,
        boot: u64,
        session: u64,
        /// An identity that no other client has.
        client: u64,
        tick: u64,
        index: u16,
        partitions: u16,
        algorithm: Algorithm,
        limits: Limits,
    }
    /// Makes a write visible, once every participant has prepared it.
    Commit = COMMIT {
        write: WriteId,
        boot: u64,
        time: u64,
    }
    /// Asks a participant to drop a write.
    Abort = ABORT {
        write: WriteId,
        boot: u64,
        session: u64,
        /// Some participant will never prepare the write, so even one that has vouched may drop it.
        certain: bool,
    }
    /// The reply to a prepare, commit or abort.
    Status = STATUS {
        write: WriteId,
        standing: Standing,
    }
    /// Asks another participant about a write whose client has gone quiet.
    Query = QUERY {
        write: WriteId,
        boot: u64,
        session: u64,
        /// Participants known to have restarted since the write began.
        lost: PartitionSet,
    }
    /// The reply to a query.
    Answer = ANSWER {
        write: WriteId,
        from: u16,
        standing: Standing,
        lost: PartitionSet,
    }
}

/// What a partition knows of a write.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Standing {
    /// Prepared, with this partition's proposal for the commit time.
    Prepared(u64),
    /// Committed at this time.
    Committed(u64),
    /// Not committed here, and never will be.
    Refused,
    /// Refused for want of room that other writes will give back.
    Busy,
    /// Refused for want of room.
    Full,
    /// Not held here and never accepted again, but it may once have committed.
    Forgotten,
    /// The partition has restarted since the write began.
    Restarted,
}

impl Standing {
    fn encode(self, out: &mut Writer<'_>) {
        let (code, time) = match self {
            Self::Prepared(time) => (0, time),
            Self::Committed(time) => (1, time),
            Self::Refused => (2, 0),
            Self::Busy => (3, 0),
            Self::Full => (4, 0),
            Self::Forgotten => (5, 0),
            Self::Restarted => (6, 0),
        };
        out.u8(code);
        out.u64(time);
    }

    fn decode(input: &mut Reader<'_>) -> Result<Self, DecodeError> {
        Ok(match (input.u8()?, input.u64()?) {
            (0, time @ 1..) => Self::Prepared(time),
            (1, time @ 1..) => Self::Committed(time),
            (2, 0) => Self::Refused,
            (3, 0) => Self::Busy,
            (4, 0) => Self::Full,
            (5, 0) => Self::Forgotten,
            (6, 0) => Self::Restarted,
            _ => return Err(DecodeError::Invalid("standing")),
        })
    }
}

/// What a read request asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ask {
    /// The latest committed version of each key.
    Latest,
    /// The same, and the address of its slot.
    LatestWithAddress,
    /// The highest version of each key among the listed timestamps and above the key's floor.
    Among,
}

/// The fixed part of a read request.
#[derive(Clone, Copy, Debug)]
pub(crate) struct GetHead {
    pub(crate) request: u64,
    pub(crate) boot: u64,
    /// A tick that the partition had reached before this read began.
    pub(crate) since: u64,
    pub(crate) ask: Ask,
}

impl GetHead {
    /// The request's [`Wanted`] entries follow.
    #[inline]
    pub(crate) fn encode(
        &self,
        out: &mut Writer<'_>,
        among: impl Iterator<Item = Timestamp> + Clone,
    ) {
        begin(out, kind::GET);
        out.u64(self.request);
        out.u64(self.boot);
        out.u64(self.since);
        out.u8(self.ask as u8);
        if self.ask == Ask::Among {
            out.u16(among.clone().count() as u16);
            among.for_each(|timestamp| timestamp.encode(out));
        }
    }
}

/// One key of a read request.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Wanted<'b> {
    pub(crate) position: u16,
    pub(crate) key: &'b [u8],
    pub(crate) floor: Timestamp,
}

impl<'b> Wanted<'b> {
    #[inline]
    pub(crate) fn encode(&self, out: &mut Writer<'_>, ask: Ask) {
        out.u16(self.position);
        out.u16(self.key.len() as u16);
        out.bytes(self.key);
        if ask == Ask::Among {
            self.floor.encode(out);
        }
    }

    #[inline]
    fn decode(input: &mut Reader<'b>, ask: Ask) -> Result<Self, DecodeError> {
        let (position, key_len) = (input.u16()?, input.u16()?);
        let key = input.bytes(key_len.into())?;
        let floor = if ask == Ask::Among {
            Timestamp::decode(input)?
        } else {
            Timestamp::default()
        };
        Ok(Self {
            position,
            key,
            floor,
        })
    }
}

/// A read request.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Get<'b> {
    pub(crate) head: GetHead,
    among: &'b [u8],
    wanted: Reader<'b>,
}

impl<'b> Get<'b> {
    #[inline]
    pub(crate) fn decode(mut input: Reader<'b>, limits: &Limits) -> Result<Self, DecodeError> {
        let (request, boot, since) = (input.u64()?, input.u64()?, input.u64()?);
        let (ask, timestamps) = match input.u8()? {
            0 => (Ask::Latest, 0),
            1 => (Ask::LatestWithAddress, 0),
            2 => (Ask::Among, input.u16()?),
            _ => return Err(DecodeError::Invalid("read round")),
        };
        let among = input.bytes(usize::from(timestamps) * Timestamp::ENCODED_BYTES)?;
        let keys = count_entries(input, |input| {
            check_key(Wanted::decode(input, ask)?.key, limits)
        })?;
        check_count(keys.max(timestamps.into()), limits)?;
        Ok(Self {
            head: GetHead {
                request,
                boot,
                since,
                ask,
            },
            among,
            wanted: input,
        })
    }

    pub(crate) fn among(&self) -> impl Iterator<Item = Timestamp> + Clone + use<'b> {
        let mut input = Reader::new(self.among);
        core::iter::from_fn(move || Timestamp::decode(&mut input).ok())
    }

    #[inline]
    pub(crate) fn wanted(&self) -> impl Iterator<Item = Wanted<'b>> + use<'b> {
        let (mut input, ask) = (self.wanted, self.head.ask);
        core::iter::from_fn(move || Wanted::decode(&mut input, ask).ok())
    }
}

#[inline]
fn check_key(key: &[u8], limits: &Limits) -> Result<(), DecodeError> {
    let fits = key.len() <= limits.max_key_bytes.into();
    fits.then_some(()).ok_or(DecodeError::Invalid("key length"))
}

#[inline]
pub(crate) fn check_manifest(manifest: &Manifest<'_>, limits: &Limits) -> Result<(), DecodeError> {
    let fits = manifest.encoded.len() <= crate::manifest::max_bytes(limits.max_txn_keys);
    fits.then_some(())
        .ok_or(DecodeError::Invalid("manifest length"))
}

#[inline]
fn check_count(keys: usize, limits: &Limits) -> Result<(), DecodeError> {
    let fits = (1..=limits.max_txn_keys.into()).contains(&keys);
    fits.then_some(())
        .ok_or(DecodeError::Invalid("number of keys"))
}

/// One key of a read reply.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Found<'b> {
    /// No version fits the request.
    Nothing,
    /// A version that may matter has been collected: the read must start again.
    Collected,
    Image(Image<'b>),
}

/// A [`Found`] with the position of its key, and the key's fingerprint and slot if it has one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry<'b> {
    pub(crate) position: u16,
    pub(crate) found: Found<'b>,
    pub(crate) address: Option<(u64, SlotAddress)>,
}

impl<'b> Entry<'b> {
    /// More than an entry takes besides the manifest and content of its image.
    pub(crate) const OVERHEAD_BYTES: usize = 64;
    /// The fingerprint and slot, within that.
    pub(crate) const ADDRESS_BYTES: usize = 8 + SlotAddress::ENCODED_BYTES;

    pub(crate) fn encode_miss(out: &mut Writer<'_>, position: u16, collected: bool) {
        out.u16(position);
        out.u8(collected.into());
    }

    /// `body_bytes` of manifest and content follow.
    #[inline]
    pub(crate) fn encode_hit(
        out: &mut Writer<'_>,
        position: u16,
        address: Option<(u64, SlotAddress)>,
        timestamp: Timestamp,
        body_bytes: usize,
    ) {
        out.u16(position);
        out.u8(2 + u8::from(address.is_some()));
        if let Some((fingerprint, slot)) = address {
            out.u64(fingerprint);
            slot.encode(out);
        }
        out.u32((Timestamp::ENCODED_BYTES + body_bytes) as u32);
        timestamp.encode(out);
    }

    // An entry is large, and copying it out of a call costs more than decoding it.
    #[inline(always)]
    pub(crate) fn decode(input: &mut Reader<'b>) -> Result<Self, DecodeError> {
        let (position, code) = (input.u16()?, input.u8()?);
        let address = if code == 3 {
            Some((input.u64()?, SlotAddress::decode(input)?))
        } else {
            None
        };
        let found = match code {
            0 => Found::Nothing,
            1 => Found::Collected,
            2 | 3 => {
                let len = input.u32()? as usize;
                Found::Image(Image::decode(input.bytes(len)?)?)
            }
            _ => return Err(DecodeError::Invalid("read result")),
        };
        Ok(Self {
            position,
            found,
            address,
        })
    }
}

/// A read reply. It answers the request's keys in order, as far as the message limit allows.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Got<'b> {
    pub(crate) request: u64,
    pub(crate) boot: u64,
    pub(crate) tick: u64,
    pub(crate) entries: Reader<'b>,
}

impl<'b> Got<'b> {
    /// The [`Entry`]s follow.
    #[inline]
    pub(crate) fn encode_head(out: &mut Writer<'_>, request: u64, boot: u64, tick: u64) {
        begin(out, kind::GOT);
        out.u64(request);
        out.u64(boot);
        out.u64(tick);
    }

    #[inline]
    pub(crate) fn decode(mut input: Reader<'b>) -> Result<Self, DecodeError> {
        let (request, boot, tick) = (input.u64()?, input.u64()?, input.u64()?);
        count_entries(input, Entry::decode)?;
        Ok(Self {
            request,
            boot,
            tick,
            entries: input,
        })
    }
}

/// The fixed part of a prepare.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PrepareHead {
    pub(crate) write: WriteId,
    /// The latest commit time that the client has seen; this write is ordered after it.
    pub(crate) seen: u64,
    pub(crate) progress: Progress,
}

/// How far a client has got with its writes to one partition. Both numbers only rise.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Progress {
    /// Every write from here to `done_below` is aborted, or committed at all its participants.
    pub(crate) known_from: u64,
    /// The client sends no write below this sequence number again.
    pub(crate) done_below: u64,
}

impl PrepareHead {
    pub(crate) fn decode(input: &mut Reader<'_>) -> Result<Self, DecodeError> {
        Ok(Self {
            write: WriteId::decode(input)?,
            seen: input.u64()?,
            progress: Progress {
                known_from: input.u64()?,
                done_below: input.u64()?,
            },
        })
    }

    /// The manifest, each participant's session and the [`Change`]s follow.
    pub(crate) fn encode(&self, out: &mut Writer<'_>) {
        begin(out, kind::PREPARE);
        self.write.encode(out);
        out.u64(self.seen);
        out.u64(self.progress.known_from);
        out.u64(self.progress.done_below);
    }
}

/// One key of a prepare; no value means a delete.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Change<'b> {
    pub(crate) key: &'b [u8],
    pub(crate) value: Option<&'b [u8]>,
}

impl<'b> Change<'b> {
    pub(crate) fn encode(&self, out: &mut Writer<'_>) {
        out.u16(self.key.len() as u16);
        out.u32(self.value.map_or(DELETE, |value| value.len() as u32));
        out.bytes(self.key);
        out.bytes(self.value.unwrap_or_default());
    }

    #[inline]
    pub(crate) fn check(&self, limits: &Limits) -> Result<(), DecodeError> {
        if self.value.map_or(0, <[u8]>::len) > limits.max_value_bytes as usize {
            return Err(DecodeError::Invalid("value length"));
        }
        check_key(self.key, limits)
    }

    #[inline]
    pub(crate) fn decode(input: &mut Reader<'b>) -> Result<Self, DecodeError> {
        let (key_len, value_len) = (input.u16()?, input.u32()?);
        let key = input.bytes(key_len.into())?;
        let value = if value_len == DELETE {
            None
        } else {
            Some(input.bytes(value_len as usize)?)
        };
        Ok(Self { key, value })
    }
}

/// A participant of a write, as its client knew it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Member {
    pub(crate) partition: u16,
    pub(crate) boot: u64,
    pub(crate) session: u64,
}

/// A manifest and the session that the client has with each of its participants.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Roster<'b> {
    pub(crate) encoded: &'b [u8],
    pub(crate) manifest: Manifest<'b>,
}

impl<'b> Roster<'b> {
    pub(crate) fn decode(input: &mut Reader<'b>) -> Result<Self, DecodeError> {
        let start = input.rest();
        let manifest = Manifest::decode(input)?;
        let sessions = input.bytes(8 * manifest.participants().count())?;
        Ok(Self {
            encoded: &start[..manifest.encoded.len() + sessions.len()],
            manifest,
        })
    }

    pub(crate) fn members(&self) -> impl Iterator<Item = Member> + use<'b> {
        let mut sessions = Reader::new(&self.encoded[self.manifest.encoded.len()..]);
        self.manifest
            .participants()
            .map_while(move |(partition, boot)| {
                Some(Member {
                    partition,
                    boot,
                    session: sessions.u64().ok()?,
                })
            })
    }
}

/// All that one write changes on one partition: what follows the head of its prepare.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Contents<'b> {
    pub(crate) roster: Roster<'b>,
    changes: Reader<'b>,
}

impl<'b> Contents<'b> {
    pub(crate) fn decode(mut input: Reader<'b>, limits: &Limits) -> Result<Self, DecodeError> {
        let roster = Roster::decode(&mut input)?;
        check_manifest(&roster.manifest, limits)?;
        let keys = count_entries(input, |input| Change::decode(input)?.check(limits))?;
        check_count(keys, limits)?;
        Ok(Self {
            roster,
            changes: input,
        })
    }

    pub(crate) fn without_changes(roster: Roster<'b>) -> Self {
        Self {
            roster,
            changes: Reader::new(&[]),
        }
    }

    pub(crate) fn only_deletes(&self) -> bool {
        self.changes().all(|change| change.value.is_none())
    }

    pub(crate) fn changes(&self) -> impl Iterator<Item = Change<'b>> + use<'b> {
        let mut input = self.changes;
        core::iter::from_fn(move || Change::decode(&mut input).ok())
    }
}
