//! Gathers commands into requests of a Raft client, and turns their results into replies.

use std::collections::{BTreeMap, HashSet, VecDeque};
use std::num::NonZeroU32;
use std::ops::Range;

use dstm_kv::{ClientConfig, Command, MAX_NAME_BYTES, Name, Reply, Tag};
use raft_batch::{
    Bulk, Cause, Client, Ended, Limits, Operation, Outcome, Reason, SubmitError, Txn,
};

use super::step::{HEAD_BYTES, Step, request_bytes};

/// More than a request takes besides its transactions.
const HEADER_BYTES: usize = 32;
const TOKEN_BLOCK: NonZeroU32 = NonZeroU32::new(1 << 24).unwrap();

/// Why a Raft group cannot hold a client's transactions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum UnfitGroup {
    /// One of its [`Limits`] is too low for the largest item.
    #[error(
        "its {limit} is {found}, and items need {needed}; raise it on every node, or if it is about values or requests, lower max_item_bytes"
    )]
    #[non_exhaustive]
    Limit {
        /// The name of the field.
        limit: &'static str,
        /// What the group has.
        found: u64,
        /// What would do.
        needed: u64,
    },
    /// Something else has written the key from which tokens are drawn.
    #[error(
        "the prefix's key \"tokens\" does not hold a count, so something else has written it; use another prefix"
    )]
    Counter,
}

#[derive(Debug)]
enum Request {
    /// Of this many tokens.
    Reservation(NonZeroU32),
    Steps(Vec<Step>),
}

/// Runs the commands of a [`dstm_kv::Client`] on a [`raft_batch::Client`], with no I/O or clock of
/// its own. It allocates.
///
/// [`send`](Self::send) it commands, call [`submit`](Self::submit), and give it each request that has
/// ended. Each command gets one reply. Those that wait together share a request, and those for one
/// item wait for its earlier writes.
///
/// Each value starts with a token. The adapter reserves blocks of them from a counter in the group,
/// and puts each in one request, which runs at most once. So no token is stored twice.
#[derive(Debug)]
pub struct RaftAdapter {
    pub(super) counter: Name,
    max_item_bytes: usize,
    token_block: NonZeroU32,
    tokens: Range<u64>,
    verdict: Option<Result<(), UnfitGroup>>,
    waiting: VecDeque<Step>,
    /// By their indexes.
    requests: BTreeMap<usize, Request>,
    /// The hashes of the items that those write.
    written: HashSet<u64>,
    /// The most steps in a request. It falls while requests or their results find no room.
    max_steps: usize,
    /// Something has changed since the last `submit`, or that found the client full.
    is_due: bool,
}

impl RaftAdapter {
    /// For a client with this prefix and largest item.
    pub fn new(config: &ClientConfig) -> Self {
        Self {
            counter: config.prefix.name(&[b"tokens"]),
            max_item_bytes: config.max_item_bytes as usize,
            token_block: TOKEN_BLOCK,
            tokens: 0..0,
            verdict: None,
            waiting: VecDeque::new(),
            requests: BTreeMap::new(),
            written: HashSet::new(),
            max_steps: usize::MAX,
            is_due: true,
        }
    }

    /// Sets how many tokens it reserves at a time, of the 2⁶³ that a prefix has. Default 2²⁴.
    pub fn set_token_block(&mut self, tokens: NonZeroU32) {
        self.token_block = tokens;
    }

    /// Whether the group will do, once it has answered the first request. Commands wait until then.
    pub fn verdict(&self) -> Option<Result<(), UnfitGroup>> {
        self.verdict
    }

    /// Whether every command has had its reply, and no request is in flight.
    pub fn is_idle(&self) -> bool {
        self.waiting.is_empty() && self.requests.is_empty()
    }

    /// Keeps a copy of a command until the next [`submit`](Self::submit) that has room for it.
    pub fn send(&mut self, tag: Tag, command: Command<'_>) {
        self.waiting.push_back(Step::new(tag, command));
        self.is_due = true;
    }

    /// Begins requests on `client`, which must always be the same one. `refuse` gets the reply to a
    /// command that is too large for the client's arena.
    pub fn submit(
        &mut self,
        now_ns: u64,
        client: &mut Client<'_>,
        mut refuse: impl FnMut(Tag, Reply<'static>),
    ) {
        if !std::mem::take(&mut self.is_due) {
            return;
        }
        let needs_tokens =
            |this: &Self| this.tokens.is_empty() && this.waiting.iter().any(Step::needs_token);
        let Some(limits) = client.limits().filter(|_| self.verdict.is_some()) else {
            return self.reserve(now_ns, client);
        };
        let max_bytes = (limits.max_request_bytes as usize).min(client.config().arena_bytes / 4);
        loop {
            if needs_tokens(self) {
                self.reserve(now_ns, client);
            }
            let vacancies =
                usize::from(client.config().max_txns).saturating_sub(self.requests.len());
            let max_steps = self
                .max_steps
                .min(usize::from(limits.max_operations / 2).max(1));
            // Gets that go alone stay out of the log. They never take the last place from the writes.
            let steps = [true, false]
                .into_iter()
                .filter(|&only_reads| vacancies > usize::from(only_reads))
                .map(|only_reads| self.take(only_reads, max_steps, max_bytes))
                .find(|steps| !steps.is_empty());
            let Some(steps) = steps else { return };
            match client.submit_bulk(now_ns, Bulk::Separate, steps.iter().map(Step::operations)) {
                Ok(txn) => {
                    self.written.extend(
                        steps
                            .iter()
                            .filter(|step| step.writes())
                            .map(|step| step.hash),
                    );
                    self.requests.insert(txn.index(), Request::Steps(steps));
                }
                Err(SubmitError::Full) => {
                    // The request that has the room may not be one of ours.
                    self.is_due = true;
                    return self.put_back(steps);
                }
                Err(_) => steps
                    .iter()
                    .for_each(|step| refuse(step.tag, step.refusal())),
            }
        }
    }

    fn reserve(&mut self, now_ns: u64, client: &mut Client<'_>) {
        let is_reservation = |request: &Request| matches!(request, Request::Reservation(_));
        if self.requests.values().any(is_reservation) {
            return;
        }
        let count = self.token_block;
        match client.submit(now_ns, [Operation::Add(&self.counter, count.get().into())]) {
            Ok(txn) => {
                _ = self
                    .requests
                    .insert(txn.index(), Request::Reservation(count))
            }
            Err(_) => self.is_due = true,
        }
    }

    /// The steps for one request, in order. The first may be of any size.
    fn take(&mut self, only_reads: bool, max_steps: usize, max_bytes: usize) -> Vec<Step> {
        let (mut steps, mut bytes) = (Vec::new(), HEADER_BYTES);
        let (mut passed, mut passed_writes) = (Vec::new(), HashSet::new());
        while steps.len() < max_steps
            && let Some(mut step) = self.waiting.pop_front()
        {
            if only_reads && step.writes() {
                passed_writes.insert(step.hash);
            }
            if self.written.contains(&step.hash) || passed_writes.contains(&step.hash) {
                passed.push(step);
                continue;
            }
            bytes += step.request_bytes();
            if (bytes > max_bytes && !steps.is_empty()) || !step.stamp(&mut self.tokens) {
                passed.push(step);
                break;
            }
            steps.push(step);
        }
        self.put_back(passed);
        steps
    }

    fn put_back(&mut self, steps: Vec<Step>) {
        steps
            .into_iter()
            .rev()
            .for_each(|step| self.waiting.push_front(step));
    }

    /// Gives `visit` the replies that follow from the end of a request, and releases that. Returns
    /// false, and leaves the request alone, if it is not one of the adapter's. Call
    /// [`submit`](Self::submit) afterwards.
    pub fn handle_ended(
        &mut self,
        client: &mut Client<'_>,
        Ended { txn, outcome, .. }: Ended,
        mut visit: impl FnMut(Tag, Reply<'_>),
    ) -> bool {
        self.is_due = true;
        let Some(request) = self.requests.remove(&txn.index()) else {
            return false;
        };
        match request {
            Request::Steps(steps) => self.on_steps(client, (txn, outcome), steps, &mut visit),
            Request::Reservation(count) => {
                self.on_reservation(client, (txn, outcome), count, &mut visit)
            }
        }
        // As when a connection breaks. So nothing piles up while the group is away.
        if let Outcome::Aborted(Cause::TimedOut) | Outcome::Unknown(Cause::TimedOut) = outcome {
            self.waiting
                .drain(..)
                .for_each(|step| visit(step.tag, Reply::Lost));
        }
        client.release(txn)
    }

    fn on_steps(
        &mut self,
        client: &Client<'_>,
        (txn, outcome): (Txn, Outcome),
        steps: Vec<Step>,
        visit: &mut impl FnMut(Tag, Reply<'_>),
    ) {
        let (count, mut results, mut again) = (steps.len(), client.results(txn), Vec::new());
        for step in steps {
            if step.writes() {
                self.written.remove(&step.hash);
            }
            let reply = match outcome {
                Outcome::Answered => results
                    .next()
                    .map_or(Some(Reply::Lost), |result| step.reply(result)),
                Outcome::Aborted(Cause::TooLarge(_)) => None,
                Outcome::Aborted(_) | Outcome::Unknown(_) => Some(Reply::Lost),
            };
            match reply.or((count == 1).then(|| step.refusal())) {
                Some(reply) => visit(step.tag, reply),
                None => again.push(step),
            }
        }
        let is_crowded = again.len() == count
            || matches!(
                outcome,
                Outcome::Aborted(Cause::ArenaFull) | Outcome::Unknown(Cause::ArenaFull)
            );
        self.max_steps = if is_crowded {
            count.div_ceil(2)
        } else {
            self.max_steps.saturating_add(1)
        };
        self.put_back(again);
    }

    /// One whose outcome is unknown has at worst wasted a block.
    fn on_reservation(
        &mut self,
        client: &Client<'_>,
        (txn, outcome): (Txn, Outcome),
        count: NonZeroU32,
        visit: &mut impl FnMut(Tag, Reply<'_>),
    ) {
        let result = client.results(txn).next();
        let has_ended = result.is_some() || matches!(outcome, Outcome::Aborted(Cause::TooLarge(_)));
        let Some(limits) = client.limits().filter(|_| has_ended) else {
            return;
        };
        let block = result.and_then(Result::ok).and_then(|mut values| {
            let last: u64 = str::from_utf8(values.next()??).ok()?.parse().ok()?;
            Some(last.checked_sub(count.get().into())? + 1..last.checked_add(1)?)
        });
        let is_full = matches!(result, Some(Err(rejection)) if rejection.reason == Reason::Full);
        let counts = (block.is_some() || is_full)
            .then_some(())
            .ok_or(UnfitGroup::Counter);
        self.verdict = Some(self.check(limits).and(counts));
        match block {
            Some(block) => self.tokens = block,
            None => self.waiting.retain(|step| {
                if step.needs_token() {
                    visit(step.tag, if is_full { Reply::Full } else { Reply::Lost });
                }
                !step.needs_token()
            }),
        }
    }

    fn check(&self, limits: Limits) -> Result<(), UnfitGroup> {
        let value_bytes = HEAD_BYTES + self.max_item_bytes;
        let largest = HEADER_BYTES + request_bytes(MAX_NAME_BYTES, value_bytes);
        [
            ("max_key_bytes", limits.max_key_bytes.into(), MAX_NAME_BYTES),
            (
                "max_value_bytes",
                limits.max_value_bytes.into(),
                value_bytes,
            ),
            ("max_operations", limits.max_operations.into(), 2),
            (
                "max_request_bytes",
                limits.max_request_bytes.into(),
                largest,
            ),
        ]
        .into_iter()
        .map(|(limit, found, needed)| (limit, found, needed as u64))
        .find(|&(_, found, needed)| found < needed)
        .map_or(Ok(()), |(limit, found, needed)| {
            Err(UnfitGroup::Limit {
                limit,
                found,
                needed,
            })
        })
    }
}
