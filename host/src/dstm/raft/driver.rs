//! The adapter on a Raft client's connections.

use std::time::Duration;

use dstm_kv::{Action, Command, Name, Reply, Tag};
use raft_batch::Cause;

use super::RaftAdapter;
use crate::dstm::{ClientConfig, PeerError, SetupError};
use crate::net::Cluster;
use crate::{nanoseconds, raft};

pub(in crate::dstm) struct Group {
    adapter: RaftAdapter,
    pipeline: raft::Pipeline,
    nodes: Cluster,
    config: raft::ClientConfig,
    /// What the names of all items start with.
    start: Name,
    /// The group counts as away once it has been silent for this long.
    patience_ns: u64,
    /// Since when an answer has been owed.
    silent_since_ns: Option<u64>,
    /// Why it counts as away.
    trouble: Option<String>,
    /// Replies that needed no request.
    refused: Vec<(Tag, Reply<'static>)>,
}

/// An address as the store's URLs spell it.
fn url(address: &str) -> String {
    address.replace("tcp://", "raft://")
}

impl Group {
    /// Waits for a leader, and refuses a group whose limits are too low.
    pub(in crate::dstm) fn connect(
        nodes: &Cluster,
        config: &ClientConfig,
    ) -> Result<Self, SetupError> {
        let (mut raft, timeout_ns) = (config.raft.clone(), config.client.timeout_ns.max(1));
        raft.client.timeout_ns = timeout_ns;
        raft.client.arena_bytes = raft
            .client
            .arena_bytes
            .max(4 * config.client.max_command_bytes());
        let mut group = Self {
            adapter: RaftAdapter::new(&config.client),
            pipeline: raft::Pipeline::connect(nodes, 1, &raft)?,
            nodes: nodes.clone(),
            config: raft,
            start: config.client.prefix.name(&[]),
            patience_ns: config.reply_timeout_ns.min(timeout_ns / 2),
            silent_since_ns: None,
            trouble: None,
            refused: Vec::new(),
        };
        let deadline_ns = group.now_ns().saturating_add(timeout_ns);
        loop {
            group.turn(Duration::from_nanos(timeout_ns), |_, _| {});
            let cause = match group.adapter.verdict() {
                Some(Ok(())) => return Ok(group),
                Some(Err(unfit)) => unfit.to_string(),
                None if group.pipeline.is_shut_out(0) => {
                    group.with_links("every node refuses this client")
                }
                None if group.now_ns() >= deadline_ns => group.with_links(Cause::TimedOut),
                None => continue,
            };
            return Err(group.blame(cause).into());
        }
    }

    fn now_ns(&mut self) -> u64 {
        self.pipeline.with_core(0, |_, now_ns| now_ns)
    }

    fn blame(&self, cause: impl ToString) -> PeerError {
        PeerError::new(url(&self.nodes.to_string()), url(&cause.to_string()))
    }

    /// `cause`, and what is wrong with each connection.
    fn with_links(&self, cause: impl ToString) -> String {
        let errors = self.pipeline.explain(0, Cause::TimedOut).peer_errors;
        errors.iter().fold(cause.to_string(), |words, error| {
            format!("{words}; {error}")
        })
    }

    /// A node that is down is no error while the others answer.
    pub(in crate::dstm) fn error(&self) -> Option<PeerError> {
        let unfit = self.adapter.verdict().and_then(Result::err);
        unfit
            .map(|unfit| self.blame(unfit))
            .or_else(|| Some(self.blame(self.with_links(self.trouble.as_ref()?))))
    }

    pub(in crate::dstm) fn send(&mut self, tag: Tag, command: Command<'_>) {
        self.adapter.send(tag, command);
    }

    /// Gives the time.
    fn submit(&mut self) -> u64 {
        self.pipeline.with_core(0, |core, now_ns| {
            self.adapter
                .submit(now_ns, core, |tag, reply| self.refused.push((tag, reply)));
            now_ns
        })
    }

    /// Gives the time.
    fn exchange(&mut self, deadline_ns: u64) -> u64 {
        self.pipeline
            .turn(Some(deadline_ns))
            .unwrap_or_else(|error| {
                self.trouble = Some(error.to_string());
                // Time must pass and requests must expire all the same.
                std::thread::sleep(Duration::from_millis(1));
                self.pipeline.with_core(0, |core, now_ns| {
                    core.handle_timeout(now_ns);
                    now_ns
                })
            })
    }

    pub(in crate::dstm) fn flush(&mut self) {
        self.submit();
        if !self.adapter.is_idle() {
            self.exchange(0);
        }
    }

    pub(in crate::dstm) fn turn(
        &mut self,
        timeout: Duration,
        mut visit: impl FnMut(Tag, Reply<'_>),
    ) {
        let start_ns = self.submit();
        let timeout_ns = if self.refused.is_empty() {
            nanoseconds(timeout).min(self.patience_ns / 4)
        } else {
            0
        };
        self.refused
            .drain(..)
            .for_each(|(tag, reply)| visit(tag, reply));
        if self.adapter.is_idle() {
            return std::thread::sleep(Duration::from_nanos(timeout_ns));
        }
        let since_ns = *self.silent_since_ns.get_or_insert(start_ns);
        if self.exchange(start_ns + timeout_ns) - since_ns > self.patience_ns {
            self.trouble
                .get_or_insert_with(|| Cause::TimedOut.to_string());
        }
        while let Some((_, ended)) = self.pipeline.poll_event() {
            if ended.outcome == raft_batch::Outcome::Answered {
                (self.silent_since_ns, self.trouble) = (None, None);
            }
            self.pipeline.with_core(0, |core, _| {
                self.adapter.handle_ended(core, ended, &mut visit)
            });
        }
    }

    /// Leaves out keys that no item can have.
    pub(in crate::dstm) fn list(&self, mut visit: impl FnMut(&[u8])) -> Result<(), PeerError> {
        raft::Client::with_config(&self.nodes, &self.config)
            .map_err(|error| self.blame(error))?
            .list(&self.start, |key| {
                Command::new(key, Action::Get)
                    .into_iter()
                    .for_each(|_| visit(key))
            })
            .map_err(|error| self.blame(error))
    }

    /// Deletes every item under the prefix. The counter goes last, so that it outlives its tokens.
    pub(in crate::dstm) fn erase(mut self) -> Result<(), PeerError> {
        let (mut names, counter) = (Vec::new(), self.adapter.counter.to_vec());
        self.list(|name| names.extend((name != counter).then(|| name.to_vec())))?;
        self.delete(&names)?;
        self.delete(&[counter])
    }

    fn delete(&mut self, names: &[Vec<u8>]) -> Result<(), PeerError> {
        let mut is_lost = false;
        for command in names
            .iter()
            .flat_map(|name| Command::new(name, Action::Delete(None)))
        {
            self.send(Tag(0), command);
        }
        while !self.adapter.is_idle() {
            self.turn(Duration::MAX, |_, reply| {
                is_lost |= !matches!(reply, Reply::Done | Reply::Missing)
            });
        }
        match is_lost {
            true => Err(self.blame(self.with_links("some items may be left"))),
            false => Ok(()),
        }
    }
}
