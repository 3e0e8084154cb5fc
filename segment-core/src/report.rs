//! What a replica says of an object, in messages and records alike. docs/segment.md has the bytes.

use txkit_base::{DecodeError, Reader, Writer};

use crate::config::ReplicaConfig;
use crate::object::Object;
use crate::wire::Wire;

const VERSION: u8 = 1;
pub(crate) const HEADER_BYTES: usize = 16;
pub(crate) const MESSAGE: u8 = b'G';
pub(crate) const RECORD: u8 = b'R';

pub(crate) fn encode_header(kind: u8, config: &ReplicaConfig, out: &mut Writer<'_>) {
    out.bytes(&[kind, VERSION, config.id, config.replicas]);
    out.u32(config.objects);
    out.u64(config.group);
}

/// Gives the writer's id.
pub(crate) fn decode_header(
    kind: u8,
    config: &ReplicaConfig,
    input: &mut Reader<'_>,
) -> Result<u8, DecodeError> {
    let [found, version, from, replicas] = input.array()?;
    match (input.u32()?, input.u64()?) {
        _ if found != kind => Err(DecodeError::Invalid("kind")),
        _ if version != VERSION => Err(DecodeError::Version(version)),
        group if group != (config.objects, config.group) || replicas != config.replicas => {
            Err(DecodeError::Invalid("group"))
        }
        _ if from >= replicas || (from == config.id) != (kind == RECORD) => {
            Err(DecodeError::Invalid("replica"))
        }
        _ => Ok(from),
    }
}

pub(crate) struct Report<O: Object> {
    pub(crate) object: u32,
    /// How many coordinations the object has been through.
    pub(crate) epoch: u64,
    /// The result of the last, and a bit for each replica whose transaction committed in it.
    pub(crate) agreed: O::State,
    pub(crate) committed: u64,
    pub(crate) state: O::State,
    /// There if the replica has frozen the object in this epoch, with its transaction if it has one.
    pub(crate) frozen: Option<Option<O::Txn>>,
}

impl<O: Object> Report<O> {
    pub(crate) const BYTES: usize = 20 + 2 * O::State::BYTES + Option::<Option<O::Txn>>::BYTES;

    #[inline]
    pub(crate) fn encode(&self, out: &mut Writer<'_>) {
        out.u32(self.object);
        out.u64(self.epoch);
        out.u64(self.committed);
        self.agreed.encode(out);
        self.state.encode(out);
        self.frozen.encode(out);
    }

    #[inline]
    pub(crate) fn decode(input: &mut Reader<'_>) -> Result<Self, DecodeError> {
        Ok(Self {
            object: input.u32()?,
            epoch: input.u64()?,
            committed: input.u64()?,
            agreed: Wire::decode(input)?,
            state: Wire::decode(input)?,
            frozen: Wire::decode(input)?,
        })
    }

    /// Checks the reports that fill `input`, each by `check` too.
    pub(crate) fn check_all(
        kind: &O,
        objects: u32,
        mut input: Reader<'_>,
        check: impl Fn(&Self) -> Result<(), DecodeError>,
    ) -> Result<(), DecodeError> {
        while !input.rest().is_empty() {
            let report = Self::decode(&mut input)?;
            let Self {
                object,
                epoch,
                agreed,
                state,
                ..
            } = report;
            let is_inside = kind.segment(&agreed).map_or(state == agreed, |segment| {
                kind.contains(segment, &agreed, &state) != Ok(false)
            });
            // A merge can be too large to evaluate, and is valid all the same.
            if object >= objects
                || epoch >= 1 << 63
                || !is_inside
                || [agreed, state]
                    .iter()
                    .any(|state| kind.is_valid(state) == Ok(false))
            {
                return Err(DecodeError::Invalid("state of an object"));
            }
            check(&report)?;
        }
        Ok(())
    }
}
