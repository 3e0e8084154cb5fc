//! LMDB at its best: its C API, integer keys, full pages, one cursor for each transaction, a writable
//! map on a file in memory, no syncs and no locks.

use std::ffi::CString;
use std::hint::black_box;
use std::ptr::null_mut;

use lmdb_master_sys::*;

use crate::work::Operation;

pub(crate) struct Lmdb {
    env: *mut MDB_env,
    dbi: MDB_dbi,
    _directory: tempfile::TempDir,
}

fn val(word: &mut u64) -> MDB_val {
    MDB_val {
        mv_size: 8,
        mv_data: std::ptr::from_mut(word).cast(),
    }
}

impl Lmdb {
    pub(crate) fn load(records: u32) -> Self {
        let directory = tempfile::tempdir_in("/dev/shm").unwrap();
        let path = CString::new(directory.path().to_str().unwrap()).unwrap();
        let (mut env, mut txn, mut dbi) = (null_mut(), null_mut(), 0);
        // SAFETY: the calls follow LMDB's documentation, on one thread.
        unsafe {
            assert_eq!(mdb_env_create(&mut env), 0);
            assert_eq!(
                mdb_env_set_mapsize(env, (64 << 20) + 64 * records as usize),
                0
            );
            assert_eq!(
                mdb_env_open(
                    env,
                    path.as_ptr(),
                    MDB_NOSYNC | MDB_NOMETASYNC | MDB_WRITEMAP | MDB_NOLOCK | MDB_NOMEMINIT,
                    0o600
                ),
                0
            );
            assert_eq!(mdb_txn_begin(env, null_mut(), 0, &mut txn), 0);
            assert_eq!(
                mdb_dbi_open(txn, std::ptr::null(), MDB_INTEGERKEY, &mut dbi),
                0
            );
            for mut key in 0..records.into() {
                assert_eq!(
                    mdb_put(txn, dbi, &mut val(&mut key), &mut val(&mut 0), MDB_APPEND),
                    0
                );
            }
            assert_eq!(mdb_txn_commit(txn), 0);
        }
        Self {
            env,
            dbi,
            _directory: directory,
        }
    }

    pub(crate) fn run(&mut self, operations: &[Operation]) {
        let (mut txn, mut cursor, mut sum) = (null_mut(), null_mut(), 0_u64);
        // SAFETY: as above. A value is read while its transaction is open.
        unsafe {
            assert_eq!(mdb_txn_begin(self.env, null_mut(), 0, &mut txn), 0);
            assert_eq!(mdb_cursor_open(txn, self.dbi, &mut cursor), 0);
            for operation in operations {
                let (mut key, mut word) = (operation.record.into(), operation.record.into());
                let mut value = val(&mut word);
                if operation.is_read {
                    assert_eq!(
                        mdb_cursor_get(cursor, &mut val(&mut key), &mut value, MDB_SET),
                        0
                    );
                    sum += value.mv_data.cast::<u64>().read_unaligned();
                } else {
                    assert_eq!(mdb_cursor_put(cursor, &mut val(&mut key), &mut value, 0), 0);
                }
            }
            assert_eq!(mdb_txn_commit(txn), 0);
        }
        black_box(sum);
    }
}

impl Drop for Lmdb {
    fn drop(&mut self) {
        // SAFETY: no transaction is open.
        unsafe { mdb_env_close(self.env) }
    }
}
