//! One run of the benchmark. Replicas keep nothing on disk, and talk through mailboxes in memory.

use std::sync::atomic::{AtomicBool, AtomicU8, Ordering};
use std::sync::{Mutex, PoisonError};

use cicada_core::{Index, RecordId, TableConfig, TableId};
use hdrhistogram::Histogram;
use segment_core::lattice::Max;
use segment_core::{ExecuteError, Object, Outcome, Replica, ReplicaConfig};
use txkit_base::Rng;
use txkit_host::cicada::{Database, DatabaseConfig};
use txkit_host::{Memory, SystemClock};
use txkit_sim::segment::objects::OppositeSigns;

use super::bench::Mode;
use crate::benchmark::{Run, together};
use crate::error::Error;

const KIND: OppositeSigns = OppositeSigns(42);
/// The clock is read once in this many transactions. A latency is the mean of such a batch.
const BATCH: u32 = 256;
const EAGER_WAITS: u32 = 200;

#[derive(Clone, Copy)]
pub(super) struct Job {
    pub(super) objects: u32,
    pub(super) threads: u8,
    pub(super) time_ns: u64,
    /// The share of transactions that are coordinated regardless.
    pub(super) forced: f64,
}

#[derive(Default)]
struct Tally {
    committed: u64,
    aborted: u64,
    coordinated: u64,
    latencies_ns: Vec<u64>,
    seconds: f64,
}

/// One thread's way to run transactions.
trait Engine {
    /// Tells whether it committed, unless that is known only later. `draw` is random.
    fn run(&mut self, object: u32, raises_x: bool, draw: u32) -> Result<Option<bool>, Error>;
    fn between_batches(&mut self, _now_ns: u64) -> Result<(), Error> {
        Ok(())
    }
}

#[inline(always)]
fn drive(job: &Job, seed: u8, engine: &mut impl Engine) -> Result<Tally, Error> {
    let (clock, mut rng, mut tally) = (SystemClock::new(), Rng::new(seed.into()), Tally::default());
    let (start_ns, mut ended, mut committed) = (clock.now_ns(), 0, 0);
    let mut one = |engine: &mut _| {
        let draw = rng.next_u64();
        let outcome = Engine::run(
            engine,
            (((draw >> 32) * u64::from(job.objects)) >> 32) as u32,
            draw & 1 == 0,
            draw as u32,
        )?;
        (ended, committed) = (
            ended + u64::from(outcome.is_some()),
            committed + u64::from(outcome == Some(true)),
        );
        Ok::<_, Error>(())
    };
    for batch in 0_u64.. {
        let now_ns = clock.now_ns();
        if now_ns - start_ns >= job.time_ns {
            break;
        }
        (0..BATCH).try_for_each(|_| one(engine))?;
        if batch % 16 == 0 && tally.latencies_ns.len() < 1 << 20 {
            tally.latencies_ns.push(clock.now_ns() - now_ns);
        }
        engine.between_batches(now_ns)?;
    }
    Ok(Tally {
        committed,
        aborted: ended - committed,
        seconds: (clock.now_ns() - start_ns) as f64 / 1e9,
        ..tally
    })
}

struct Bare(Vec<<OppositeSigns as Object>::State>);

impl Engine for Bare {
    #[inline(always)]
    fn run(&mut self, object: u32, raises_x: bool, _: u32) -> Result<Option<bool>, Error> {
        let state = &mut self.0[object as usize];
        Ok(Some(
            KIND.apply(state, &raises_x)
                .ok()
                .filter(|next| KIND.is_valid(next) == Ok(true))
                .map(|next| *state = next)
                .is_some(),
        ))
    }
}

impl Engine for txkit_host::cicada::Session<'_> {
    #[inline]
    fn run(&mut self, object: u32, raises_x: bool, _: u32) -> Result<Option<bool>, Error> {
        let committed = self.submit(|txn| {
            let (numbers, _) = txn
                .read(TableId(0), RecordId(object.into()))?
                .unwrap_or(&[0; 16])
                .as_chunks();
            let state = (
                Max(i64::from_ne_bytes(numbers[0])),
                Max(i64::from_ne_bytes(numbers[1])),
            );
            let next = KIND
                .apply(&state, &raises_x)
                .ok()
                .filter(|next| KIND.is_valid(next) == Ok(true));
            next.map_or(Ok(false), |(x, y)| {
                txn.write(
                    TableId(0),
                    RecordId(object.into()),
                    [x.0, y.0].map(i64::to_ne_bytes).as_flattened(),
                )
            })
        });
        Ok(Some(committed?.0))
    }
}

/// Messages, each after its length.
#[derive(Default)]
#[repr(align(128))]
struct Mailbox {
    has_mail: AtomicBool,
    bytes: Mutex<Vec<u8>>,
}

struct Peer<'m> {
    replica: Replica<'m, OppositeSigns>,
    mailboxes: &'m [Mailbox],
    own: &'m Mailbox,
    /// A transaction is coordinated regardless if its draw is below this.
    forced: u64,
    buffer: Vec<u8>,
    mail: Vec<u8>,
    /// How many coordinated transactions were begun, and how many aborted and committed.
    proposed: u64,
    decided: [u64; 2],
}

impl Peer<'_> {
    /// Tells whether any mail had come.
    fn exchange(&mut self) -> Result<bool, Error> {
        let has_mail = self.own.has_mail.load(Ordering::Relaxed)
            && self.own.has_mail.swap(false, Ordering::Acquire);
        self.mail.clear();
        if has_mail {
            std::mem::swap(
                &mut self.mail,
                &mut self
                    .own
                    .bytes
                    .lock()
                    .unwrap_or_else(PoisonError::into_inner),
            );
        }
        let mut mail = txkit_base::Reader::new(&self.mail);
        while let Ok(len) = mail.u32() {
            self.replica.handle_message(0, mail.bytes(len as usize)?)?;
        }
        while let Some(message) = self.replica.poll_transmit(0, &mut self.buffer)? {
            let mailbox = &self.mailboxes[usize::from(message.to)];
            mailbox
                .bytes
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .extend(
                    (message.len as u32)
                        .to_le_bytes()
                        .iter()
                        .chain(&self.buffer[..message.len]),
                );
            mailbox.has_mail.store(true, Ordering::Release);
        }
        while let Some(decision) = self.replica.poll_event() {
            self.decided[usize::from(decision.is_committed)] += 1;
        }
        Ok(has_mail)
    }

    fn wait(&mut self, waits: &mut u32) -> Result<(), Error> {
        *waits = if self.exchange()? { 0 } else { *waits + 1 };
        if *waits > EAGER_WAITS {
            std::thread::yield_now()
        } else {
            std::hint::spin_loop()
        }
        Ok(())
    }

    /// A coordination is left to run beside the next transactions, until one of those needs its object.
    #[cold]
    fn run_slowly(
        &mut self,
        object: u32,
        raises_x: bool,
        is_forced: bool,
    ) -> Result<Option<bool>, Error> {
        let mut waits = 0;
        loop {
            match if is_forced {
                self.replica
                    .coordinate(object, &raises_x)
                    .map(|()| Outcome::Coordinating)
            } else {
                self.replica.execute(object, &raises_x)
            } {
                Err(ExecuteError::Frozen) => self.wait(&mut waits)?,
                Ok(Outcome::Coordinating) => {
                    self.proposed += 1;
                    return Ok(None);
                }
                outcome => return Ok(Some(outcome? == Outcome::Committed)),
            }
        }
    }
}

impl Engine for Peer<'_> {
    #[inline(always)]
    fn run(&mut self, object: u32, raises_x: bool, draw: u32) -> Result<Option<bool>, Error> {
        if u64::from(draw) < self.forced {
            return self.run_slowly(object, raises_x, true);
        }
        match self.replica.execute(object, &raises_x) {
            Ok(Outcome::Committed) => Ok(Some(true)),
            Ok(Outcome::Aborted) => Ok(Some(false)),
            Ok(Outcome::Coordinating) => {
                self.proposed += 1;
                Ok(None)
            }
            Err(_) => self.run_slowly(object, raises_x, false),
        }
    }

    fn between_batches(&mut self, now_ns: u64) -> Result<(), Error> {
        self.replica.handle_timeout(now_ns);
        self.exchange().map(drop)
    }
}

fn replicate(
    job: &Job,
    id: u8,
    mailboxes: &[Mailbox],
    finished: &AtomicU8,
) -> Result<Tally, Error> {
    let mut config = ReplicaConfig::new(id, job.threads, job.objects);
    config.persists = false;
    let mut memory = Memory::new(config.layout(&KIND)?.align_to(128)?.pad_to_align())?;
    let (replica, forced) = (
        Replica::new(&config, KIND, memory.as_uninit(), 0)?,
        (job.forced * (1_u64 << 32) as f64) as u64,
    );
    let mut peer = Peer {
        replica,
        mailboxes,
        own: &mailboxes[usize::from(id)],
        forced,
        buffer: vec![0; 16 << 10],
        mail: Vec::new(),
        proposed: 0,
        decided: [0; 2],
    };
    let (tally, mut waits) = (drive(job, id, &mut peer)?, 0);
    while peer.decided[0] + peer.decided[1] < peer.proposed {
        peer.wait(&mut waits)?;
    }
    // The others may still need its answers.
    finished.fetch_add(1, Ordering::Relaxed);
    while finished.load(Ordering::Relaxed) < job.threads {
        peer.wait(&mut waits)?;
    }
    if !(0..job.objects)
        .filter_map(|object| peer.replica.state(object))
        .all(|state| KIND.is_valid(state) == Ok(true))
    {
        return Err(Error::failed(format!(
            "replica {id} holds an invalid state"
        )));
    }
    Ok(Tally {
        committed: tally.committed + peer.decided[1],
        aborted: tally.aborted + peer.decided[0],
        coordinated: peer.proposed,
        ..tally
    })
}

pub(super) fn run(job: &Job, mode: Mode) -> Result<Run, Error> {
    let mut ids: Vec<_> = (0..job.threads).collect();
    let tallies = match mode {
        Mode::Bare => together(&mut ids, |&mut id| {
            drive(
                job,
                id,
                std::hint::black_box(&mut Bare(vec![KIND.start(); job.objects as usize])),
            )
        }),
        Mode::Serializable => {
            let database = Database::in_memory(&DatabaseConfig::new(
                &[TableConfig::new(Index::None, job.objects)],
                job.threads.into(),
            ))?;
            let (mut loader, start) =
                (database.session()?, [-KIND.0, KIND.0].map(i64::to_ne_bytes));
            (0..job.objects).try_for_each(|_| {
                loader
                    .submit(|txn| txn.insert(TableId(0), start.as_flattened()))
                    .map(drop)
            })?;
            drop(loader);
            together(&mut ids, |&mut id| drive(job, id, &mut database.session()?))
        }
        Mode::Segmented | Mode::Coordinated => {
            let (mailboxes, finished) = (
                ids.iter().map(|_| Mailbox::default()).collect::<Vec<_>>(),
                AtomicU8::new(0),
            );
            let job = Job {
                forced: if mode == Mode::Coordinated {
                    1.0
                } else {
                    job.forced
                },
                ..*job
            };
            together(&mut ids, |&mut id| {
                replicate(&job, id, &mailboxes, &finished)
            })
        }
    };
    let (tallies, mut latencies) = (
        tallies.into_iter().collect::<Result<Vec<_>, _>>()?,
        Histogram::<u64>::new(2)?,
    );
    tallies
        .iter()
        .flat_map(|tally| &tally.latencies_ns)
        .try_for_each(|&batch_ns| latencies.record(batch_ns))?;
    let (sum, quantile_us) = (
        |of: fn(&Tally) -> u64| tallies.iter().map(of).sum::<u64>(),
        |quantile| latencies.value_at_quantile(quantile) as f64 / 1e3 / f64::from(BATCH),
    );
    Ok(Run {
        fabric: "memory",

        committed: sum(|tally| tally.committed),
        aborted: sum(|tally| tally.aborted),
        reads: sum(|tally| tally.committed),
        writes: sum(|tally| tally.committed),
        seconds: tallies
            .iter()
            .map(|tally| tally.seconds)
            .fold(1e-9, f64::max),
        p50_us: quantile_us(0.5),
        p99_us: quantile_us(0.99),
        counters: vec![("coordinated", sum(|tally| tally.coordinated))],
    })
}
