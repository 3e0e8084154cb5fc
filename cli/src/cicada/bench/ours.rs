//! The `cicada` mode.

use std::ops::{Bound, ControlFlow};
use std::path::Path;

use cicada_core::{
    Cause, Index, LogConfig, RecordId, TableConfig, TableId, Timestamp, Transaction,
};
use txkit_host::cicada::{Database, DatabaseConfig, Session};

use super::measure::{self, MAX_KEY_BYTES, Operation, Runner, only_reads};
use super::simple_log::{self, SimpleLog, with_logs};
use super::{Access, Job, Wal};
use crate::benchmark::{Run, count, increment};
use crate::error::Error;
use crate::ycsb::Kind;

const TABLE: TableId = TableId(0);

struct Thread<'d> {
    database: &'d Database,
    session: Session<'d>,
    /// With `--wal single`.
    log: Option<&'d SimpleLog>,
    access: Access,
    value: Vec<u8>,
    entry: Vec<u8>,
}

#[inline(always)]
fn operate(
    txn: &mut Transaction<'_>,
    access: Access,
    operation: &Operation,
    value: &mut [u8],
) -> Result<u64, Cause> {
    let (id, key, mut sum) = (RecordId(operation.record.into()), operation.key(), 0);
    match operation.kind {
        Kind::Scan => {
            let mut left = operation.scan_length;
            txn.scan(TABLE, (Bound::Included(key), Bound::Unbounded), |entry| {
                value.copy_from_slice(entry.value);
                (sum, left) = (sum + count(value), left - 1);
                if left == 0 {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                }
            })?;
            return Ok(sum);
        }
        Kind::Read | Kind::ReadModifyWrite => {
            let Some(found) = (if access == Access::Id {
                txn.read(TABLE, id)
            } else {
                txn.get(TABLE, key)
            })?
            else {
                return Ok(0);
            };
            value.copy_from_slice(found);
            sum = count(value);
            if operation.kind == Kind::Read {
                return Ok(sum);
            }
            increment(value);
        }
        Kind::Update | Kind::Insert => value.fill(0),
    }
    match (access, operation.kind) {
        (Access::Id, Kind::Insert) => txn.insert(TABLE, value).map(|_| sum),
        (Access::Id, _) => txn.write(TABLE, id, value).map(|_| sum),
        _ => txn.put(TABLE, key, value).map(|_| sum),
    }
}

impl Runner for Thread<'_> {
    #[inline]
    fn commit(&mut self, operations: &[Operation]) -> Result<(u64, u64), Error> {
        let body = |txn: &mut Transaction<'_>| {
            self.entry.clear();
            operations.iter().try_fold(0, |sum, operation| {
                let read = operate(txn, self.access, operation, &mut self.value)?;
                if self.log.is_some() && !only_reads(std::slice::from_ref(operation)) {
                    simple_log::encode(
                        &mut self.entry,
                        operation.record,
                        operation.key(),
                        &self.value,
                    );
                }
                Ok(sum + read)
            })
        };
        let (sum, ts) = if only_reads(operations) {
            self.session.submit_snapshot(body)
        } else {
            self.session.submit(body)
        }?;
        Ok((sum, self.log.map_or(ts.0, |log| log.append(&self.entry))))
    }

    #[inline]
    fn is_durable(&mut self, ticket: u64) -> bool {
        self.log.map_or_else(
            || self.database.store().durable().0 >= ticket,
            |log| log.is_durable(ticket),
        )
    }

    fn wait(&mut self, ticket: u64) -> Result<(), Error> {
        self.log.map_or_else(
            || Ok(self.database.wait_durable(Timestamp(ticket))?),
            |log| log.wait(ticket),
        )
    }

    fn catch_up(&mut self) {
        self.session.follow(self.database.store().latest());
    }

    fn aborts(&self) -> u64 {
        self.session.counters().conflicts + self.session.counters().stalls
    }
}

pub(super) fn run(job: &Job, directory: Option<&Path>) -> Result<Run, Error> {
    let (index, key_bytes) = match job.access {
        Access::Id => (Index::None, 0),
        Access::Hash => (Index::Hash, MAX_KEY_BYTES + 2),
        Access::Ordered => (Index::Ordered, MAX_KEY_BYTES + 2),
    };
    let (value_bytes, mut tables) = (
        job.workload.value_bytes() as usize,
        [TableConfig::new(index, job.capacity)],
    );
    let payload_bytes = key_bytes + value_bytes;
    tables[0].inline_bytes = if payload_bytes <= 88 {
        payload_bytes as u16
    } else {
        0
    };
    let (mut config, mut log) = (
        DatabaseConfig::new(&tables, job.threads),
        LogConfig::default(),
    );
    let txn_bytes = usize::from(job.txn_size) * (payload_bytes + 64);
    config.store.heap_bytes += job.capacity as usize
        * (payload_bytes * 9 / 8 + 104 + 3 * key_bytes)
        + 4 * txn_bytes * usize::from(job.threads);
    let accesses = u64::from(job.txn_size)
        * (16
            + if job.workload.scan > 0.0 {
                2 * job.workload.max_scan
            } else {
                0
            });
    config.store.max_accesses = accesses.min(2 * u64::from(job.capacity) + 64) as u32;
    log.max_txn_bytes = log.max_txn_bytes.max(txn_bytes as u32);
    log.buffer_bytes = 2 * log.max_txn_bytes;
    config.store.log = Some(log);
    let (own, shared) = if job.wal == Wal::Parallel {
        (directory, None)
    } else {
        (None, directory)
    };
    let database = own.map_or_else(
        || Database::in_memory(&config),
        |directory| Database::open(directory, &config),
    )?;
    with_logs(job, shared, |logs| {
        let thread = |log| {
            Ok(Thread {
                database: &database,
                session: database.session()?,
                log,
                access: job.access,
                value: vec![0; value_bytes],
                entry: Vec::new(),
            })
        };
        measure::run(
            job,
            logs.into_iter().map(thread).collect::<Result<_, Error>>()?,
        )
    })
}
