//! One worker's log: its buffer, and the blocks that are made from it.

use core::fmt;

use txkit_base::{BufferTooSmall, Writer};

use super::block::{self, Header, Place};
use super::buffer::Buffer;
use super::disk::{Disk, FileName, JournalError};
use super::entry;
use crate::config::LogConfig;
use crate::memory::{LINE_WORDS, Memory, WORD_BYTES};
use crate::store::{State, Store};
use crate::sync::{Acquire, Latch, Padded, Relaxed, Release, Word};

#[derive(Default)]
struct Cursor {
    offset: u64,
    /// The block that is being written.
    in_flight: Option<Header>,
}

pub(crate) struct LogState {
    pub(crate) buffer: Buffer,
    /// The timestamp of the last entry.
    newest: Padded<Word>,
    /// The last watermark that is known to be on the disk.
    durable: Word,
    /// Of the file that the next block goes to.
    generation: Word,
    /// All that it has put on the disk.
    written_bytes: Word,
    cursor: Padded<Latch<Cursor>>,
}

impl LogState {
    /// The memory that its buffer takes.
    pub(crate) fn words(config: &LogConfig) -> usize {
        ((config.buffer_bytes as usize + config.max_txn_bytes as usize) / WORD_BYTES + 2)
            .next_multiple_of(LINE_WORDS)
    }

    pub(crate) fn new(start: usize, config: &LogConfig) -> Self {
        let [newest, durable, generation, written_bytes] = [0; 4].map(Word::new);
        Self {
            buffer: Buffer::new(start, config.buffer_bytes),
            newest: Padded(newest),
            durable,
            generation,
            written_bytes,
            cursor: Padded::default(),
        }
    }

    pub(super) fn start(&self, generation: u64, cut: u64) {
        self.generation.store(generation, Relaxed);
        self.durable.store(cut, Relaxed);
    }

    pub(crate) fn newest(&self) -> u64 {
        self.newest.load(Acquire)
    }

    pub(crate) fn durable(&self) -> u64 {
        self.durable.load(Acquire)
    }

    /// The same in a store that has stopped, once a `handle_persisted` that began before has ended.
    pub(super) fn last_durable(&self) -> u64 {
        let _cursor = self.cursor.lock();
        self.durable()
    }

    pub(super) fn generation(&self) -> u64 {
        self.generation.load(Acquire)
    }

    pub(super) fn written_bytes(&self) -> u64 {
        self.written_bytes.load(Relaxed)
    }

    /// Appends an entry, for which there is room. `writes` encodes its `len` bytes of them.
    #[inline(always)]
    pub(crate) fn append(
        &self,
        memory: Memory<'_>,
        ts: u64,
        len: usize,
        writes: impl FnOnce(&mut Writer<'_>),
    ) {
        self.newest.store(ts, Release);
        self.buffer
            .append(memory, entry::entry_bytes(len), |bytes| {
                writes(&mut Writer::new(&mut bytes[entry::HEADER_BYTES..]));
                entry::finish(bytes, ts, len);
            });
    }
}

/// A block that `poll_persist` has put at the start of the caller's buffer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Persist {
    /// The file to write it to, which exists.
    pub file: FileName,
    /// Where in that.
    pub offset: u64,
    /// Its length.
    pub len: usize,
}

/// The disk's side of one worker's log. Any thread may drive it, while the worker goes on.
#[derive(Clone, Copy)]
pub struct Log<'s> {
    store: &'s Store<'s>,
    state: &'s LogState,
    number: u8,
}

impl<'s> Log<'s> {
    pub(crate) fn new(store: &'s Store<'s>, number: usize) -> Self {
        Self {
            store,
            state: &store.logs[number],
            number: number as u8,
        }
    }

    /// How much its worker has committed that has not been polled.
    pub fn waiting_bytes(&self) -> usize {
        self.state.buffer.waiting_bytes()
    }

    /// Whether its next block is the first of a file, so that any earlier one can be closed.
    pub fn is_between_files(&self) -> bool {
        self.state.cursor.lock().offset == 0
    }

    fn is_behind(&self) -> bool {
        self.state.generation() < self.store.generation.load(Acquire)
    }

    /// Whether it has something to write, now or once an open transaction has ended. A commit in any
    /// log gives all of them work, as their watermarks must pass it.
    pub fn has_work(&self) -> bool {
        self.store.is(State::Running)
            && (self.store.newest_logged() > self.state.durable() || self.is_behind())
    }

    /// The next block, with all that has been committed since the last. Write it, sync the file, and
    /// call [`handle_persisted`](Self::handle_persisted), or [`Store::stop`] if that fails. There is no
    /// other block until then.
    ///
    /// `buffer` must hold the largest transaction, and is best of [`LogConfig::max_block_bytes`].
    pub fn poll_persist(&self, buffer: &mut [u8]) -> Result<Option<Persist>, BufferTooSmall> {
        let (store, config) = (self.store, self.store.config.log.unwrap_or_default());
        let needed = block::HEADER_BYTES + config.max_txn_bytes as usize;
        if buffer.len() < needed {
            return Err(BufferTooSmall::new(needed));
        }
        let mut cursor = self.state.cursor.lock();
        if cursor.in_flight.is_some() || !self.has_work() {
            return Ok(None);
        }
        // Whatever is stable before the buffer is read is in the buffer.
        let (is_last, stable, end) = (
            self.is_behind(),
            store.timeline.advance(0),
            buffer.len().min(config.max_block_bytes()),
        );
        let (len, left) = self
            .state
            .buffer
            .take(store.heap.memory, &mut buffer[block::HEADER_BYTES..end]);
        let watermark = left.map_or(stable, |left| stable.min(left - 1));
        if len == 0 && !is_last && watermark <= self.state.durable() {
            return Ok(None);
        }
        let header = Header {
            len,
            is_last,
            watermark,
            cut: store.cut(),
        };
        let place = Place {
            salt: store.salt.load(Relaxed),
            file: FileName::Log(self.state.generation(), self.number),
            offset: cursor.offset,
        };
        cursor.in_flight = Some(header);
        Ok(Some(Persist {
            file: place.file,
            offset: place.offset,
            len: place.seal(header, buffer),
        }))
    }

    /// The block from the last `poll_persist` is durable.
    pub fn handle_persisted(&self) {
        let mut cursor = self.state.cursor.lock();
        let Some(header) = cursor.in_flight.take_if(|_| self.store.is(State::Running)) else {
            return;
        };
        let len = (block::HEADER_BYTES + header.len) as u64;
        self.state.written_bytes.fetch_add(len, Relaxed);
        self.state.durable.fetch_max(header.watermark, Release);
        cursor.offset += len;
        if header.is_last {
            cursor.offset = 0;
            self.state.generation.fetch_add(1, Release);
        }
    }

    /// Polls, writes and syncs one block, and tells whether there was one. A failure stops the store.
    pub fn flush<D: Disk>(
        &self,
        disk: &mut D,
        buffer: &mut [u8],
    ) -> Result<bool, JournalError<D::Error>> {
        let Some(Persist { file, offset, len }) = self.poll_persist(buffer)? else {
            return Ok(false);
        };
        let written = disk
            .write(file, offset, &buffer[..len])
            .and_then(|()| disk.sync(file));
        written
            .inspect_err(|_| self.store.stop())
            .map_err(JournalError::Disk)?;
        self.handle_persisted();
        Ok(true)
    }
}

impl fmt::Debug for Log<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Log")
            .field("number", &self.number)
            .field("durable", &self.state.durable())
            .finish_non_exhaustive()
    }
}
