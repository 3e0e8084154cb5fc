//! A run: the lives of a store on one disk, and what each must inherit from the last.

use cicada_core::Store;
use txkit_base::{Rng, split_memory};

use super::MemoryDisk;
use super::life::Life;
use super::plan::Plan;
use crate::Coverage;
use crate::dependency::{self, Committed, State};

/// Room for a store and all the workers that it will have. Only what is used is touched.
const POOL_BYTES: usize = 4 << 20;

/// How a life ends.
#[derive(Clone, Copy)]
pub(super) enum End {
    /// The disk fails after this many changes, recovery included, or the steps run out.
    Crash(Option<u64>),
    Close,
    /// In a calm, with every record deleted.
    Drain,
}

#[derive(Clone)]
pub(super) struct Story {
    pub(super) plan: Plan,
    pub(super) rng: Rng,
    pub(super) disk: MemoryDisk,
    pub(super) coverage: Coverage,
    /// The state that the last life began in, what it committed, and how many of those must survive.
    initial: State,
    history: Vec<Committed>,
    acknowledged: usize,
}

impl Story {
    pub(super) fn new(seed: u64) -> Self {
        let mut rng = Rng::new(seed);
        let (disk, coverage, initial, history) = Default::default();
        Self {
            plan: Plan::draw(&mut rng),
            rng,
            disk,
            coverage,
            initial,
            history,
            acknowledged: 0,
        }
    }

    /// Tells whether the store got as far as running.
    pub(super) fn live(&mut self, steps: u64, end: End) -> Result<bool, String> {
        let mut heap = Vec::<u8>::with_capacity(POOL_BYTES);
        let (config, mut pool) = (self.plan.config(&mut self.rng), heap.spare_capacity_mut());
        let memory = split_memory(
            &mut pool,
            config.layout().map_err(|error| error.to_string())?,
        )
        .expect("the pool is large");
        let store = Store::new(&config, memory).map_err(|error| error.to_string())?;
        self.disk.fail_after(if let End::Crash(changes) = end {
            changes
        } else {
            None
        });
        let world = (
            &self.plan,
            &mut self.rng,
            &mut self.disk,
            &mut self.coverage,
        );
        let Some(mut life) = Life::start(&store, pool, config.max_workers, world)? else {
            self.coverage.count("crashes in recovery", 1);
            return Ok(false);
        };

        let (recovered, mut state) = (life.state()?, std::mem::take(&mut self.initial));
        let (mut kept, lost) = (
            0,
            "the recovered state is no prefix of the history that has every acknowledged commit",
        );
        while kept < self.acknowledged || state != recovered {
            self.history.get(kept).ok_or(lost)?.apply(&mut state);
            kept += 1;
        }
        let has_lost = self.history[kept..]
            .iter()
            .any(|txn| !txn.writes.is_empty());

        life.play(steps)?;
        if matches!(end, End::Drain) {
            life.calm()?;
        }
        (self.initial, self.history) = (recovered, life.history());
        dependency::check(&self.initial, &mut self.history)
            .map_err(|violation| violation.to_string())?;
        self.acknowledged = self
            .history
            .partition_point(|txn| txn.order <= life.acknowledged.0);
        match end {
            End::Crash(_) => {}
            End::Close => life.close(),
            End::Drain => {
                self.history.iter().for_each(|txn| txn.apply(&mut state));
                if life.state()? != state {
                    return Err("the final state is not that of the history".into());
                }
                life.drain()?;
            }
        }
        drop(life);
        self.coverage
            .count("recoveries that dropped commits", has_lost.into());
        Ok(true)
    }

    /// Between lives, the machine loses power, or only the process dies.
    pub(super) fn restart(&mut self) {
        if self.rng.chance(2, 3) {
            self.disk.cut_power(&mut self.rng);
        }
    }
}
