//! The TCP handshake and frames, with no socket. A script carries the bytes between two ends in
//! pieces, and damages some. With a key, an end accepts only a peer whose handshake arrived intact.

#![allow(dead_code)]

#[path = "../../../host/src/net/access.rs"]
mod access;
#[path = "../../../host/src/net/config.rs"]
mod config;
#[path = "../../../host/src/net/error.rs"]
mod error;
#[path = "../../../host/src/net/frames.rs"]
mod frames;
#[path = "../../../host/src/net/handshake.rs"]
mod handshake;
#[path = "../../../host/src/net/link.rs"]
mod link;

use access::{Access, Key};
use config::{NetworkConfig, Protocol};
use error::LinkError;
use frames::Frames;
use handshake::{Carrier, Handshake};
use link::{Role, Settings, copying};
use txkit_host::net::Address;

use crate::script::Script;

const MAX_MESSAGE_BYTES: usize = 200;

struct End {
    handshake: Option<Handshake>,
    key: usize,
    input: Frames,
    output: Frames,
    /// All that it has sent, and all that has reached it.
    said: Vec<u8>,
    heard: Vec<u8>,
    /// How much of `heard` it has made sense of.
    taken: usize,
}

impl End {
    fn new(role: Role, key: usize) -> Self {
        let mut config = NetworkConfig::default();
        if key > 0 {
            config.access = Access::Key(Key::new(&[key as u8; 16]).unwrap());
        }
        let (settings, mut output) = (
            Settings {
                protocol: Protocol::new("fuzz", 1),
                config,
            },
            Frames::default(),
        );
        let handshake = Some(Handshake::new(role, Carrier::Tcp, &settings, &mut output).unwrap());
        Self {
            handshake,
            key,
            input: Frames::default(),
            output,
            said: Vec::new(),
            heard: Vec::new(),
            taken: 0,
        }
    }

    fn hear(&mut self, bytes: &[u8], peer: &Self) -> Result<(), LinkError> {
        self.input.push_raw(bytes);
        self.heard.extend(bytes);
        if let Some(handshake) = &mut self.handshake {
            if !handshake.advance(&mut self.input, &mut self.output)? {
                return Ok(());
            }
            (self.handshake, self.taken) = (None, if self.key > 0 { 80 } else { 48 });
            assert_eq!(self.heard[..14], *b"txkit\x01fuzz\0\0\x01\0");
            assert_eq!(self.heard[14..16], [u8::from(self.key > 0), 0]);
            assert!(self.key == 0 || (self.key == peer.key && self.heard[..48] == peer.said[..48]));
        }
        while let Some(message) = self.input.pop(MAX_MESSAGE_BYTES)? {
            let frame = [&(message.len() as u32).to_le_bytes(), message].concat();
            assert!(
                message.len() <= MAX_MESSAGE_BYTES && self.heard[self.taken..].starts_with(&frame)
            );
            self.taken += frame.len();
        }
        assert_eq!(self.input.bytes(), &self.heard[self.taken..]);
        assert!(self.input.bytes().len() < 4 + MAX_MESSAGE_BYTES);
        Ok(())
    }
}

pub fn run(input: &[u8]) {
    let mut script = Script::new(input);
    let keys = script.pick(&[[0, 0], [1, 1], [0, 0], [1, 1], [0, 1], [1, 0], [1, 2]]);
    let mut ends = [
        End::new(Role::Dialler, keys[0]),
        End::new(Role::Acceptor, keys[1]),
    ];
    while !script.is_over() {
        ends.swap(0, script.below(2));
        let [from, to] = &mut ends;
        if from.handshake.is_none() && script.flag() {
            let message = script.bytes(MAX_MESSAGE_BYTES);
            assert!(
                from.output
                    .push(MAX_MESSAGE_BYTES, &mut copying(message))
                    .unwrap()
            );
        }
        let mut piece: Vec<_> = from
            .output
            .bytes()
            .iter()
            .take(script.below(256))
            .copied()
            .collect();
        from.output.consume(piece.len());
        from.said.extend(&piece);
        if script.below(8) == 1 {
            script.damage(&mut piece);
        }
        if let Err(error) = to.hear(&piece, from) {
            return assert!(script.damages > 0 || keys[0] != keys[1], "{error}");
        }
    }
}

pub fn seeds() -> Vec<Vec<u8>> {
    Script::samples()
}
