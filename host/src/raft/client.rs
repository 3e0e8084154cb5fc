//! One request at a time, blocking.

use raft_batch::{Bulk, Cause, ClientCounters, Limits, Listing, Operation, Outcome, Txn};

use super::{ClientConfig, Pipeline, Rejection, SetupError, TxnError};
use crate::net::Cluster;

/// What a transaction's gets and adds gave, or why it changed nothing.
pub type Answer = Result<Vec<Option<Vec<u8>>>, Rejection>;

/// A client whose calls return when their request has ended.
///
/// Lost connections and changes of leader are retried until the configured timeout. A wrong key or
/// protocol on every node is reported at once.
#[derive(Debug)]
pub struct Client(Pipeline);

impl Client {
    /// A client with the default settings, of the cluster that has these nodes, or some of them.
    pub fn connect(cluster: &Cluster) -> Result<Self, SetupError> {
        Self::with_config(cluster, &ClientConfig::default())
    }

    /// A client with the given settings.
    pub fn with_config(cluster: &Cluster, config: &ClientConfig) -> Result<Self, SetupError> {
        Pipeline::connect(cluster, 1, config).map(Self)
    }

    /// What it has done.
    pub fn counters(&self) -> ClientCounters {
        self.0.inspect(0, |core| core.counters())
    }

    /// The cluster's limits, once it has told them.
    pub fn limits(&self) -> Option<Limits> {
        self.0.inspect(0, |core| core.limits())
    }

    /// Runs one transaction, and gives the values of its gets and adds.
    pub fn transact(
        &mut self,
        operations: &[Operation<'_>],
    ) -> Result<Vec<Option<Vec<u8>>>, TxnError> {
        Ok(self
            .transact_bulk(Bulk::Separate, &[operations])?
            .pop()
            .unwrap_or(Ok(Vec::new()))?)
    }

    /// Runs transactions in order, in one request.
    pub fn transact_bulk<'b>(
        &mut self,
        bulk: Bulk,
        transactions: &[impl AsRef<[Operation<'b>]>],
    ) -> Result<Vec<Answer>, TxnError> {
        let txn = self.0.submit(
            0,
            bulk,
            transactions
                .iter()
                .map(|operations| operations.as_ref().iter().copied()),
        )?;
        let answers = self.finish(txn).map(|()| {
            self.0
                .inspect(0, |core| core.results(txn).map(owned).collect())
        });
        self.0.release(0, txn);
        answers
    }

    /// Gives the keys that start with `prefix` to `visit`, in order, a page to a request. One that
    /// comes or goes meanwhile may be missed; any other is given once.
    pub fn list(&mut self, prefix: &[u8], mut visit: impl FnMut(&[u8])) -> Result<(), TxnError> {
        let mut after = None::<Vec<u8>>;
        loop {
            let mut listing = Listing::new(prefix);
            listing.after = after.as_deref();
            let txn = self
                .0
                .with_core(0, |core, now_ns| core.submit_listing(now_ns, listing))?;
            let ended = self.finish(txn);
            after = self.0.inspect(0, |core| {
                let page = core.page(txn)?;
                page.keys().for_each(&mut visit);
                page.keys()
                    .last()
                    .filter(|_| !page.is_last())
                    .map(Into::into)
            });
            self.0.release(0, txn);
            if after.is_none() {
                return ended;
            }
        }
    }

    fn finish(&mut self, txn: Txn) -> Result<(), TxnError> {
        loop {
            self.0.turn(None)?;
            let ended = self
                .0
                .poll_event()
                .filter(|(_, ended)| ended.txn == txn)
                .map(|(_, ended)| ended.outcome);
            return match ended.or(self
                .0
                .is_shut_out(0)
                .then_some(Outcome::Aborted(Cause::TimedOut)))
            {
                None => continue,
                Some(Outcome::Answered) => Ok(()),
                Some(Outcome::Aborted(cause)) => Err(TxnError::Aborted(self.0.explain(0, cause))),
                Some(Outcome::Unknown(cause)) => Err(TxnError::Unknown(self.0.explain(0, cause))),
            };
        }
    }
}

fn owned(result: Result<raft_batch::Values<'_>, raft_batch::Rejection<'_>>) -> Answer {
    let values = result.map_err(|failed| Rejection {
        reason: failed.reason,
        operation: failed.operation,
        found: failed.found.map(Into::into),
    })?;
    Ok(values.map(|value| value.map(Into::into)).collect())
}
