//! One transaction at a time, blocking.

use ramp_core::{Cause, ClientCounters, Outcome, Txn, partition_of};

use super::{ClientConfig, Pipeline, SetupError, Topology, TxnError};

/// A client whose calls return when their transaction has ended.
///
/// Lost connections and messages are retried until the configured timeout. A wrong key or
/// protocol is reported at once.
#[derive(Debug)]
pub struct Client {
    pipeline: Pipeline,
    partitions: u16,
}

impl Client {
    /// A client with the default settings. It connects to a partition when it first needs it.
    pub fn connect(topology: &Topology) -> Result<Self, SetupError> {
        Self::with_config(topology, &ClientConfig::default())
    }

    /// A client with the given settings.
    pub fn with_config(topology: &Topology, config: &ClientConfig) -> Result<Self, SetupError> {
        Ok(Self {
            pipeline: Pipeline::connect(topology, 1, config)?,
            partitions: topology.count(),
        })
    }

    /// What it has done.
    pub fn counters(&self) -> ClientCounters {
        self.pipeline.inspect(0, |core| core.counters())
    }

    /// Reads `keys` atomically. `None` stands for a key that is deleted or was never written.
    pub fn get<K: AsRef<[u8]>>(
        &mut self,
        keys: impl IntoIterator<Item = K>,
    ) -> Result<Vec<Option<Vec<u8>>>, TxnError> {
        let mut touched = 0;
        let keys = keys
            .into_iter()
            .inspect(|key| touched |= bit(key, self.partitions));
        let txn = self.pipeline.read(0, keys)?;
        let outcome = self.finish(txn, touched).map(|()| {
            self.pipeline.inspect(0, |core| {
                core.values(txn)
                    .map(|value| value.map(<[u8]>::to_vec))
                    .collect()
            })
        });
        self.pipeline.release(0, txn);
        outcome
    }

    /// Atomically sets each key to its value, or deletes it for `None`.
    pub fn write<K: AsRef<[u8]>, V: AsRef<[u8]>>(
        &mut self,
        pairs: impl IntoIterator<Item = (K, Option<V>)>,
    ) -> Result<(), TxnError> {
        let mut touched = 0;
        let pairs = pairs
            .into_iter()
            .inspect(|(key, _)| touched |= bit(key, self.partitions));
        let txn = self.pipeline.write(0, pairs)?;
        let outcome = self.finish(txn, touched);
        self.pipeline.release(0, txn);
        outcome
    }

    /// Atomically sets each key to its value.
    pub fn put<K: AsRef<[u8]>, V: AsRef<[u8]>>(
        &mut self,
        pairs: impl IntoIterator<Item = (K, V)>,
    ) -> Result<(), TxnError> {
        self.write(pairs.into_iter().map(|(key, value)| (key, Some(value))))
    }

    /// Atomically deletes `keys`.
    pub fn delete<K: AsRef<[u8]>>(
        &mut self,
        keys: impl IntoIterator<Item = K>,
    ) -> Result<(), TxnError> {
        self.write(keys.into_iter().map(|key| (key, None::<&[u8]>)))
    }

    /// Runs until `txn` ends. `touched` has a bit for each partition that it needs.
    fn finish(&mut self, txn: Txn, touched: u128) -> Result<(), TxnError> {
        loop {
            self.pipeline.turn(None)?;
            let ended = self
                .pipeline
                .poll_event()
                .filter(|(_, event)| event.txn == txn);
            // A write cannot commit without a partition that never heard of it.
            let outcome = ended.map(|(_, event)| event.outcome).or_else(|| {
                let mut needed =
                    (0..self.partitions).filter(|partition| touched >> partition & 1 == 1);
                let shut_out = needed.find(|&partition| self.pipeline.is_shut_out(0, partition))?;
                Some(Outcome::Aborted(Cause::TimedOut(shut_out)))
            });
            return match outcome {
                None => continue,
                Some(Outcome::Committed) => Ok(()),
                Some(Outcome::Aborted(cause)) => {
                    Err(TxnError::Aborted(self.pipeline.explain(0, cause)))
                }
                Some(Outcome::Unknown(cause)) => {
                    Err(TxnError::Unknown(self.pipeline.explain(0, cause)))
                }
            };
        }
    }
}

fn bit(key: &impl AsRef<[u8]>, partitions: u16) -> u128 {
    1 << partition_of(key.as_ref(), partitions)
}
