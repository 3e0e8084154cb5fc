//! The exchange that opens a TCP connection, as a state machine. docs/host.md has the bytes.

use hmac::Mac;

use super::frames::Frames;
use super::link::{Role, Settings};
use super::{Key, LinkError, Protocol};

const MAGIC: [u8; 6] = *b"txkit\x01";
const FLAGS_AT: usize = 14;
const CARRIER_AT: usize = 15;
const NONCE_AT: usize = 16;
const GREETING_BYTES: usize = 48;
const PROOF_BYTES: usize = 32;
const HAS_KEY: u8 = 1;
const FULL: u8 = 2;

/// What will carry the messages.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Carrier {
    Tcp,
    #[cfg_attr(not(feature = "verbs"), expect(dead_code))]
    Verbs,
}

type Greeting = [u8; GREETING_BYTES];

fn greeting(protocol: Protocol, flags: u8) -> Greeting {
    let mut bytes = [0; GREETING_BYTES];
    bytes[..6].copy_from_slice(&MAGIC);
    bytes[6..FLAGS_AT].copy_from_slice(&protocol.to_bytes());
    bytes[FLAGS_AT] = flags;
    bytes
}

/// What a listener at its connection limit says before it closes.
pub(super) fn refusal(protocol: Protocol) -> Greeting {
    greeting(protocol, FULL)
}

pub(super) struct Handshake {
    role: Role,
    protocol: Protocol,
    key: Option<Key>,
    ours: Greeting,
    theirs: Option<Greeting>,
}

impl Handshake {
    /// Starts by greeting the peer.
    pub(super) fn new(
        role: Role,
        carrier: Carrier,
        settings: &Settings,
        output: &mut Frames,
    ) -> Result<Self, LinkError> {
        let key = settings.config.access.key().cloned();
        let mut ours = greeting(settings.protocol, if key.is_some() { HAS_KEY } else { 0 });
        ours[CARRIER_AT] = carrier as u8;
        getrandom::fill(&mut ours[NONCE_AT..]).map_err(std::io::Error::other)?;
        output.push_raw(&ours);
        Ok(Self {
            role,
            protocol: settings.protocol,
            key,
            ours,
            theirs: None,
        })
    }

    /// Consumes what it can of `input`. True once the peer is accepted.
    ///
    /// The dialler proves itself first, so a stranger who connects gets nothing to guess keys
    /// against.
    pub(super) fn advance(
        &mut self,
        input: &mut Frames,
        output: &mut Frames,
    ) -> Result<bool, LinkError> {
        if self.theirs.is_none() {
            if input
                .bytes()
                .iter()
                .zip(MAGIC)
                .any(|(&got, want)| got != want)
            {
                return Err(LinkError::Foreign);
            }
            let Some(theirs) = input.pop_raw() else {
                return Ok(false);
            };
            self.check(&theirs)?;
            self.theirs = Some(theirs);
            if let (Role::Dialler, Some(proof)) = (self.role, self.proof(Role::Dialler)) {
                output.push_raw(&proof.finalize().into_bytes());
            }
        }
        let peer = match self.role {
            Role::Dialler => Role::Acceptor,
            Role::Acceptor => Role::Dialler,
        };
        let Some(expected) = self.proof(peer) else {
            return Ok(true);
        };
        let Some(given) = input.pop_raw::<PROOF_BYTES>() else {
            return Ok(false);
        };
        let verdict = expected.verify_slice(&given);
        if self.role == Role::Acceptor {
            match self.proof(Role::Acceptor).filter(|_| verdict.is_ok()) {
                Some(proof) => output.push_raw(&proof.finalize().into_bytes()),
                None => output.push_raw(&[0; PROOF_BYTES]),
            }
        }
        verdict.map(|()| true).map_err(|_| LinkError::WrongKey)
    }

    fn check(&self, theirs: &Greeting) -> Result<(), LinkError> {
        let protocol = Protocol::from_bytes(std::array::from_fn(|position| theirs[6 + position]));
        if protocol != self.protocol {
            return Err(LinkError::Protocol {
                ours: self.protocol,
                theirs: protocol,
            });
        }
        match (theirs[FLAGS_AT], self.key.is_some()) {
            (0, false) | (HAS_KEY, true) if theirs[CARRIER_AT] == self.ours[CARRIER_AT] => Ok(()),
            (0, false) | (HAS_KEY, true) => Err(LinkError::OtherFabric),
            (0, true) => Err(LinkError::PeerHasNoKey),
            (HAS_KEY, false) => Err(LinkError::KeyRequired),
            (FULL, _) => Err(LinkError::Full),
            _ => Err(LinkError::Foreign),
        }
    }

    /// What `prover` must send, or `None` without a key. The label stops reflection.
    fn proof(&self, prover: Role) -> Option<hmac::Hmac<sha2::Sha256>> {
        let label: &[u8] = match prover {
            Role::Dialler => b"dialler",
            Role::Acceptor => b"acceptor",
        };
        let (ours, theirs) = (&self.ours, self.theirs.as_ref()?);
        Some(self.key.as_ref()?.mac(match self.role {
            Role::Dialler => [label, ours, theirs],
            Role::Acceptor => [label, theirs, ours],
        }))
    }
}
