//! Puts one command to many nodes at once, so that dead addresses delay no answer.

use std::collections::VecDeque;
use std::io;

use raft_batch::admin::{Command, Report};

use crate::net::{Address, ConnectionId, Dialler, EventKind, LinkError, Network};

/// How long one node is given to answer.
const ANSWER_NS: u64 = 1_000_000_000;
/// The most addresses of the queue that are asked at once, well within the usual limit on open files.
const MAX_ASKING: usize = 256;

pub(super) type Answer = (Address, Result<Report, LinkError>);

struct Question {
    address: Address,
    connection: ConnectionId,
    deadline_ns: u64,
}

pub(super) struct Canvass<'a> {
    network: &'a mut Network,
    command: Command<'a>,
    /// Addresses that wait for a time, and then for room among those being asked.
    queue: VecDeque<(u64, Address)>,
    /// Addresses that wait only for a time.
    urgent: VecDeque<(u64, Address)>,
    asking: Vec<Question>,
    answers: VecDeque<Answer>,
}

impl<'a> Canvass<'a> {
    pub(super) fn new(network: &'a mut Network, command: Command<'a>) -> Self {
        network.refresh_time();
        Self {
            network,
            command,
            queue: VecDeque::new(),
            urgent: VecDeque::new(),
            asking: Vec::new(),
            answers: VecDeque::new(),
        }
    }

    /// Has `address` asked in its turn, after at least `pause_ns`.
    pub(super) fn ask(&mut self, address: Address, pause_ns: u64) {
        self.queue
            .push_back((self.network.now_ns() + pause_ns, address));
    }

    /// Has `address`, which is likely to answer, asked after `pause_ns` however many others wait.
    pub(super) fn ask_urgently(&mut self, address: Address, pause_ns: u64) {
        self.urgent
            .push_back((self.network.now_ns() + pause_ns, address));
    }

    /// The next answer or failure. `None` once all have had one, or at `deadline_ns`.
    pub(super) fn next_answer(&mut self, deadline_ns: u64) -> io::Result<Option<Answer>> {
        while self.answers.is_empty() && self.network.now_ns() < deadline_ns {
            let Some(due_ns) = self.dial() else {
                break;
            };
            let now_ns = self.network.wait(Some(due_ns.min(deadline_ns)))?;
            self.handle_events();
            while let Some(late) = self.asking.iter().position(|one| one.deadline_ns <= now_ns) {
                self.finish(late, Err(io::Error::from(io::ErrorKind::TimedOut).into()));
            }
        }
        Ok(self.answers.pop_front())
    }

    /// Dials what is due, and returns when the next thing is.
    fn dial(&mut self) -> Option<u64> {
        let now_ns = self.network.now_ns();
        let mut next_ns = None;
        for (waiting, limit) in [
            (&mut self.urgent, usize::MAX),
            (&mut self.queue, MAX_ASKING),
        ] {
            while self.asking.len() < limit
                && let Some((due_ns, address)) = waiting.pop_front()
            {
                if due_ns > now_ns {
                    waiting.push_front((due_ns, address));
                    next_ns = Some(due_ns.min(next_ns.unwrap_or(u64::MAX)));
                    break;
                }
                self.asking.push(Question {
                    connection: Dialler::new(address.clone(), 0).connection(self.network),
                    address,
                    deadline_ns: now_ns + ANSWER_NS,
                });
            }
        }
        let deadlines = self.asking.iter().map(|question| question.deadline_ns);
        deadlines.chain(next_ns).min()
    }

    fn handle_events(&mut self) {
        while let Some(event) = self.network.poll_event() {
            let connection = event.connection;
            let Some(place) = self
                .asking
                .iter()
                .position(|one| one.connection == connection)
            else {
                continue;
            };
            match event.kind {
                EventKind::Opened => {
                    let encode = |buffer: &mut [u8]| self.command.encode(buffer).map(Some);
                    self.network.send_with(connection, encode);
                }
                EventKind::Closed(cause) => self.finish(place, Err(cause)),
                EventKind::Readable | EventKind::Writable => {
                    if let Some(report) = self.network.receive(connection).map(Report::decode) {
                        self.finish(place, report.map_err(LinkError::from));
                    }
                }
            }
        }
    }

    fn finish(&mut self, place: usize, result: Result<Report, LinkError>) {
        let question = self.asking.swap_remove(place);
        self.network.close(question.connection, LinkError::Closed);
        self.answers.push_back((question.address, result));
    }
}

impl Drop for Canvass<'_> {
    fn drop(&mut self) {
        for question in &self.asking {
            self.network.close(question.connection, LinkError::Closed);
        }
    }
}
