//! Live nodes, between which a script delivers, drops, repeats, damages and forges messages.
//!
//! Real traffic has the nonces, terms and sessions that a fuzzer cannot guess. A run in which a
//! message was refused is played again without that message, and must send the very same bytes.

use std::collections::VecDeque;

use txkit_base::MessageError;

use crate::files::golden;
use crate::script::Script;

const MAX_STEPS: usize = 100;
/// A node that gives this much output with no input would never stop.
const MAX_OUTPUTS: usize = 10_000;
const FORGE: u8 = 0;

#[derive(Clone, Debug, PartialEq)]
pub struct Message {
    pub from: usize,
    pub to: usize,
    pub bytes: Vec<u8>,
}

pub trait Group {
    const NODES: usize;

    /// Does something that a user or a disk might.
    fn act(&mut self, script: &mut Script<'_>);
    /// Lets time pass, and runs the timers.
    fn tick(&mut self, elapsed_ns: u64);
    /// Serves the node's storage and events, and gives its next message and where that goes.
    fn poll(&mut self, node: usize) -> Option<(usize, Vec<u8>)>;
    fn deliver(&mut self, message: &Message) -> Result<(), MessageError>;
}

/// Calls `next` until it has nothing more.
pub fn drain(mut next: impl FnMut() -> bool) {
    assert!((0..MAX_OUTPUTS).any(|_| !next()), "the output has no end");
}

#[derive(Default)]
pub struct Transcript {
    sent: Vec<Message>,
    /// The steps whose messages were refused.
    refused: Vec<usize>,
}

struct Run<G> {
    group: G,
    flying: VecDeque<Message>,
    transcript: Transcript,
    isolated: Option<usize>,
    /// Whether a node has believed something that no node said.
    is_misled: bool,
}

impl<G: Group> Run<G> {
    fn collect(&mut self, from: usize) {
        drain(|| {
            let Some((to, bytes)) = self.group.poll(from) else {
                return false;
            };
            let message = Message { from, to, bytes };
            if to < G::NODES && ![Some(from), Some(to)].contains(&self.isolated) {
                self.flying.push_back(message.clone());
            }
            self.transcript.sent.push(message);
            true
        });
    }

    fn carry(&mut self, messages: usize) {
        for _ in 0..messages {
            let Some(message) = self.flying.pop_front() else {
                return;
            };
            if let Err(MessageError::Malformed(cause)) = self.group.deliver(&message) {
                assert!(self.is_misled, "{message:?} was refused: {cause}");
            }
            self.collect(message.to);
        }
    }

    /// Takes a step, unless that is to deliver something odd, which it then gives.
    fn step(&mut self, script: &mut Script<'_>) -> Option<Message> {
        match script.byte() % 16 {
            FORGE => {
                script.damages += 1;
                let (from, to) = (script.below(G::NODES), script.below(G::NODES));
                return Some(Message {
                    from,
                    to,
                    bytes: script.bytes(255).into(),
                });
            }
            1 | 2 => {
                let mut message = self.flying.pop_front()?;
                script.damage(&mut message.bytes);
                return Some(message);
            }
            3 => {
                let sent = &self.transcript.sent;
                let mut message = sent.iter().nth_back(script.below(sent.len()))?.clone();
                if message.to >= G::NODES || script.flag() {
                    message.to = script.below(G::NODES);
                }
                script.damage(&mut message.bytes);
                return Some(message);
            }
            4 => self.isolated = Some(script.below(2 * G::NODES)),
            5 => self.flying.rotate_left(script.below(self.flying.len())),
            6 => self.carry(1 + script.below(8)),
            7..10 => self.carry(100),
            10 | 11 => self.group.tick(1_000_000 << script.below(16)),
            _ => {
                let damages = script.damages;
                self.group.act(script);
                self.is_misled |= script.damages > damages;
            }
        }
        None
    }
}

/// Plays the script, but for the messages of the steps in `skipped`.
pub fn play<G: Group>(group: G, mut script: Script<'_>, skipped: &[usize]) -> Transcript {
    let mut run = Run {
        group,
        flying: VecDeque::new(),
        transcript: Transcript::default(),
        isolated: None,
        is_misled: false,
    };
    for step in 0..MAX_STEPS {
        (0..G::NODES).for_each(|node| run.collect(node));
        if script.is_over() {
            break;
        }
        if let Some(message) = run.step(&mut script).filter(|_| !skipped.contains(&step)) {
            match run.group.deliver(&message) {
                Ok(()) => run.is_misled = true,
                Err(_) => run.transcript.refused.push(step),
            }
        }
    }
    run.carry(100);
    run.transcript
}

/// Checks that refused messages change nothing. `play` takes the steps to skip.
pub fn check(play: impl Fn(&[usize]) -> Transcript) {
    let with = play(&[]);
    if !with.refused.is_empty() {
        let without = play(&with.refused);
        let differs = |at: &usize| with.sent.get(*at) != without.sent.get(*at);
        if let Some(at) = (0..=with.sent.len()).find(differs) {
            panic!(
                "a refused message turned {:?} into {:?}",
                without.sent.get(at),
                with.sent.get(at)
            );
        }
    }
}

/// Random scripts, and some that give each line of a golden file to the first and the last node.
pub fn seeds<G: Group>(lines: &str) -> Vec<Vec<u8>> {
    let last = G::NODES as u8 - 1;
    let forged = golden(lines).flat_map(|(_, bytes)| {
        [[last, 0], [0, last]]
            .map(|[from, to]| [&[0, FORGE, from, to, bytes.len() as u8], &bytes[..]].concat())
    });
    forged.chain(Script::samples()).collect()
}
