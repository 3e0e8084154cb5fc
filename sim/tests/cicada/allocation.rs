//! Logs, checkpoints and recovery allocate nothing.

use cicada_core::{Disk, FileName, Journal, Progress, Store, Worker};
use txkit_base::split_memory;

use crate::rig::{Failed, MemoryDisk, TABLE, config};

/// What the disk allocates is not the store's doing.
#[derive(Default)]
struct Uncounted(MemoryDisk);

macro_rules! forward {
    ($($name:ident($($argument:ident: $kind:ty),*) -> $result:ty;)*) => {$(
        fn $name(&mut self, $($argument: $kind),*) -> Result<$result, Failed> {
            let mut result = Err(Failed);
            allocation_counter::opt_out(|| result = self.0.$name($($argument),*));
            result
        }
    )*};
}

impl Disk for Uncounted {
    type Error = Failed;

    forward! {
        list(visit: &mut dyn FnMut(FileName)) -> ();
        read(file: FileName, offset: u64, buffer: &mut [u8]) -> Option<usize>;
        create(file: FileName) -> ();
        write(file: FileName, offset: u64, bytes: &[u8]) -> ();
        sync(file: FileName) -> ();
        rename(from: FileName, to: FileName) -> ();
        remove(file: FileName) -> ();
        sync_names() -> ();
    }
}

#[test]
fn three_lives_of_a_logged_store_allocate_nothing() {
    let (mut heap, mut buffer) = (Vec::<u8>::with_capacity(16 << 20), [0; 8192]);
    let (config, mut disk, mut checkpoints) = (config(1), Uncounted::default(), 0);
    let counted = allocation_counter::measure(|| {
        for life in 0..3_u8 {
            let pool = &mut heap.spare_capacity_mut();
            let memory = split_memory(pool, config.layout().unwrap()).unwrap();
            let store = Store::new(&config, memory).unwrap();
            let mut memory = || split_memory(pool, store.worker_layout()).unwrap();
            let mut journal = Journal::open(&store, &mut disk, &mut buffer, memory()).unwrap();
            let mut worker = Worker::new(&store, memory()).unwrap();
            for key in 0..=255 {
                let txn = worker.begin(u64::from(key) * 10_000, None).unwrap();
                let found = txn.get(TABLE, &[key]).unwrap().map(|value| value[0]);
                assert_eq!(found, life.checked_sub(1));
                txn.put(TABLE, &[key], &[life; 100]).unwrap();
                let ts = worker.commit().unwrap();
                let log = store.logs().next().unwrap();
                log.flush(&mut disk, &mut buffer).unwrap();
                assert!(store.is_durable(ts));
                let progress = journal.checkpoint(&mut disk, &mut buffer).unwrap();
                checkpoints += u32::from(progress == Progress::Done);
            }
            // The first life ends in a crash.
            if life > 0 {
                journal.close(&mut disk).unwrap();
            }
        }
    });
    assert_eq!(counted.count_total, 0);
    assert!(checkpoints > 3, "{checkpoints}");
}
