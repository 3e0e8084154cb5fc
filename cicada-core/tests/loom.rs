//! The real code under every interleaving that loom finds with up to two pre-emptions, or `LOOM_MAX_PREEMPTIONS`. Besides the
//! assertions, loom reports a payload that is written while anyone may still read it.
//!
//! `make loom` runs these.

#![cfg(txkit_loom)]

use std::mem::MaybeUninit;
use std::sync::atomic::{AtomicU64, Ordering};

use cicada_core::*;
use loom::thread::spawn;
use txkit_base::split_memory;

const TABLE: TableId = TableId(0);
const TABLES: [TableConfig; 1] = [TableConfig::new(Index::None, 2)];
const A: RecordId = RecordId(0);
const B: RecordId = RecordId(1);
const POOL_BYTES: usize = 1 << 17;

/// A disk that takes everything and has nothing.
struct Void;

impl Disk for Void {
    type Error = ();

    fn list(&mut self, _: &mut dyn FnMut(FileName)) -> Result<(), ()> {
        Ok(())
    }
    fn read(&mut self, _: FileName, _: u64, _: &mut [u8]) -> Result<Option<usize>, ()> {
        Ok(None)
    }
    fn create(&mut self, _: FileName) -> Result<(), ()> {
        Ok(())
    }
    fn write(&mut self, _: FileName, _: u64, _: &[u8]) -> Result<(), ()> {
        Ok(())
    }
    fn sync(&mut self, _: FileName) -> Result<(), ()> {
        Ok(())
    }
    fn rename(&mut self, _: FileName, _: FileName) -> Result<(), ()> {
        Ok(())
    }
    fn remove(&mut self, _: FileName) -> Result<(), ()> {
        Ok(())
    }
    fn sync_names(&mut self) -> Result<(), ()> {
        Ok(())
    }
}

/// Runs `story` on a store in which A and B are 1. It gives a number for how it went, and each of
/// `0..outcomes` must turn up.
#[allow(unsafe_code)]
fn model(
    has_log: bool,
    outcomes: u32,
    story: fn(&'static Store<'static>, [Worker<'static>; 2]) -> u32,
) {
    let (mut builder, reached) = (
        loom::model::Builder::new(),
        &*Box::leak(Box::new(AtomicU64::new(0))),
    );
    (builder.preemption_bound, builder.max_branches) =
        (builder.preemption_bound.or(Some(2)), 100_000);
    builder.check(move || {
        let run = move || {
            let mut config = StoreConfig::new(&TABLES, 2, 0);
            (
                config.heap_bytes,
                config.max_accesses,
                config.max_spins,
                config.round_ns,
            ) = (512, 4, 0, u64::MAX);
            (config.max_key_bytes, config.max_value_bytes) = (0, 8);
            config.log = has_log.then(LogConfig::default);
            config
                .log
                .iter_mut()
                .for_each(|log| (log.buffer_bytes, log.max_txn_bytes) = (80, 48));
            let memory = Box::into_raw(Box::<[u8]>::new_uninit_slice(POOL_BYTES));
            // SAFETY: it is freed below, after the story has joined its threads and dropped its workers.
            let pool: &mut &'static mut [MaybeUninit<u8>] = &mut unsafe { &mut *memory };
            let store = Box::into_raw(Box::new(
                Store::new(
                    &config,
                    split_memory(pool, config.layout().unwrap()).unwrap(),
                )
                .unwrap(),
            ));
            // SAFETY: as above.
            let shared = unsafe { &*store };
            let mut piece = || split_memory(pool, shared.worker_layout()).unwrap();
            if has_log {
                Journal::open(shared, &mut Void, &mut vec![0; 2048], piece()).unwrap();
            }
            let mut workers = [(); 2].map(|()| Worker::new(shared, piece()).unwrap());
            workers[1].begin_snapshot(0, None).unwrap();
            workers[1].abort();
            let txn = workers[0].begin(0, None).unwrap();
            assert_eq!([(); 2].map(|()| txn.insert(TABLE, &[1]).unwrap()), [A, B]);
            workers[0].commit().unwrap();
            workers[0].collect();
            reached.fetch_or(1 << story(shared, workers), Ordering::Relaxed);
            // SAFETY: both came from boxes, and nothing refers to them any more.
            drop(unsafe { (Box::from_raw(store), Box::from_raw(memory)) });
        };
        loom::thread::Builder::new()
            .stack_size(1 << 16)
            .spawn(run)
            .unwrap()
            .join()
            .unwrap();
    });
    assert_eq!(reached.load(Ordering::Relaxed), (1 << outcomes) - 1);
}

fn read(worker: &mut Worker<'_>, id: RecordId) -> Result<Option<u8>, Cause> {
    Ok(worker.transaction().read(TABLE, id)?.map(|value| value[0]))
}

fn write(worker: &mut Worker<'_>, ids: &[RecordId], value: u8) -> Result<Timestamp, Cause> {
    let txn = worker.begin(0, None)?;
    ids.iter()
        .try_for_each(|&id| txn.write(TABLE, id, &[value]).map(drop))?;
    worker.commit()
}

/// Runs `act` on another thread, and gives the worker back.
fn beside<T: 'static>(
    mut worker: Worker<'static>,
    act: impl FnOnce(&mut Worker<'static>) -> T + 'static,
) -> impl FnOnce() -> (T, Worker<'static>) {
    let thread = spawn(move || (act(&mut worker), Box::new(worker)));
    || thread.join().map(|(told, worker)| (told, *worker)).unwrap()
}

/// Both have read 1 from one record and drafted a write of another, or of the same.
fn validate_together(
    [mut a, mut b]: [Worker<'static>; 2],
    records: [(RecordId, RecordId); 2],
) -> u32 {
    for (worker, (from, to)) in [&mut a, &mut b].into_iter().zip(records) {
        worker.begin(0, None).unwrap();
        assert_eq!(read(worker, from), Ok(Some(1)));
        worker.transaction().write(TABLE, to, &[2]).unwrap();
    }
    let other = beside(b, Worker::commit);
    let outcome = u32::from(a.commit().is_ok()) + 2 * u32::from(other().0.is_ok());
    assert_ne!(outcome, 3, "both have committed");
    outcome
}

#[test]
fn validation_lets_no_write_skew_through() {
    model(false, 3, |_, workers| {
        validate_together(workers, [(A, B), (B, A)])
    });
}

#[test]
fn validation_loses_no_update() {
    model(false, 2, |_, workers| {
        validate_together(workers, [(A, A), (A, A)]) - 1
    });
}

#[test]
fn a_writer_and_a_later_reader_never_miss_each_other() {
    model(false, 3, |store, [mut writer, mut reader]| {
        writer
            .begin(0, None)
            .unwrap()
            .write(TABLE, A, &[2])
            .unwrap();
        reader.begin(0, Some(store.latest())).unwrap();
        assert_eq!(read(&mut reader, A), Ok(Some(1)));
        let reading = beside(reader, Worker::commit);
        let outcome = u32::from(writer.commit().is_ok()) + 2 * u32::from(reading().0.is_ok());
        assert_ne!(outcome, 3, "both have committed");
        outcome
    });
}

#[test]
fn racing_blind_writes_leave_the_later_value_and_no_garbage() {
    model(false, 2, |store, [mut a, mut b]| {
        a.begin(0, None).unwrap().write(TABLE, A, &[2]).unwrap();
        b.begin(0, Some(store.latest()))
            .unwrap()
            .write(TABLE, A, &[3])
            .unwrap();
        let later = beside(b, Worker::commit);
        let (is_early_in, (later, mut b)) = (a.commit().is_ok(), later());
        b.collect();
        b.begin(0, None).unwrap();
        assert_eq!(
            read(&mut b, A),
            Ok(Some(if later.is_ok() {
                3
            } else {
                1 + u8::from(is_early_in)
            }))
        );
        assert_eq!(store.heap_used_bytes(), 64);
        (a.counters().mid_chain_writes > 0).into()
    });
}

#[test]
fn a_snapshot_that_is_beginning_does_not_lose_to_the_collector() {
    model(false, 2, |_, [mut writer, reader]| {
        write(&mut writer, &[A, B], 2).unwrap();
        let reading = beside(reader, |reader| {
            reader.begin_snapshot(0, None).unwrap();
            let values = [A, B].map(|id| read(reader, id).unwrap().unwrap());
            reader.abort();
            values
        });
        writer.collect();
        // This reuses what the collection has freed.
        writer
            .begin(0, None)
            .unwrap()
            .write(TABLE, A, &[9])
            .unwrap();
        let ([a, b], _) = reading();
        assert!(a == b && a < 3, "{a} and {b}");
        (a - 1).into()
    });
}

#[test]
fn a_tombstone_and_its_id_are_reused_only_when_no_reader_is_left() {
    model(false, 2, |_, [mut writer, reader]| {
        writer.begin(0, None).unwrap().remove(TABLE, A).unwrap();
        writer.commit().unwrap();
        let reading = beside(reader, |reader| {
            reader.begin(0, None).unwrap();
            assert_eq!(read(reader, A), Ok(None));
            _ = reader.commit();
        });
        writer.collect();
        let txn = writer.begin(0, None).unwrap();
        let inserted = txn
            .insert(TABLE, &[9])
            .and_then(|_| txn.write(TABLE, B, &[9]));
        writer.abort();
        reading();
        inserted.is_ok().into()
    });
}

#[test]
fn a_watermark_never_passes_a_commit_that_is_not_in_its_block() {
    model(true, 2, |store, [writer, _idle]| {
        let (log, mut buffer) = (store.logs().next().unwrap(), vec![0; 2048]);
        let writing = beside(writer, |writer| write(writer, &[A], 7).unwrap());
        let polled = log.poll_persist(&mut buffer).unwrap().unwrap();
        let (ts, _) = writing();
        let word = |at: usize| u64::from_le_bytes(buffer[at..at + 8].try_into().unwrap());
        // After the header and the entry of the inserts comes that of the write, if it is there.
        let is_in_block = polled.len > 80 && word(88) == ts.0;
        assert!(is_in_block || word(8) < ts.0);
        is_in_block.into()
    });
}
