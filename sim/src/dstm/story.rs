//! A run: a storm, in which clients die, and then a calm.

use std::collections::BTreeSet;
use std::mem::MaybeUninit;

use dstm_kv::{Client, ClientConfig, Manager, Prefix, SweepRule};
use txkit_base::{Rng, split_memory};

use super::actor::{Actor, key};
use super::store::Store;
use crate::Coverage;
use crate::serializable::{History, Key};

const MAX_STEPS: u64 = 1_000_000;

struct World<'m, S> {
    pool: &'m mut [MaybeUninit<u8>],
    rng: Rng,
    store: S,
    /// One that waits for its listing, with the share of the items that it gets.
    sweep: Option<(SweepRule, u64)>,
    actors: Vec<Option<Actor<'m>>>,
    history: History,
    keys: Key,
    now_ns: u64,
    buffer: Vec<u8>,
}

impl<S: Store> World<'_, S> {
    fn spawn(&mut self, txns: u64, is_patient: bool) -> Result<usize, String> {
        let (mut config, rng) = (ClientConfig::new(self.rng.next_u64()), &mut self.rng);
        config.manager =
            [Manager::Backoff, Manager::Priority, Manager::Work][rng.below(3) as usize];
        (config.max_txns, config.max_txn_keys) = (
            if is_patient {
                1
            } else {
                rng.between(1, 2) as u16
            },
            self.keys.into(),
        );
        (
            config.max_item_bytes,
            config.inline_bytes,
            config.arena_bytes,
        ) = (2048, [0, 20, 200][rng.below(3) as usize], 16 << 10);
        (
            config.min_backoff_ns,
            config.max_backoff_ns,
            config.retry_ns,
        ) = (
            50 * S::TICK_NS,
            [0, 400, 3000][rng.below(3) as usize] * S::TICK_NS,
            rng.below(300) * S::TICK_NS,
        );
        config.timeout_ns = if is_patient {
            1 << 40
        } else {
            [2000, 100_000, 100_000][rng.below(3) as usize] * S::TICK_NS
        };
        let memory = split_memory(
            &mut self.pool,
            config.layout().map_err(|error| error.to_string())?,
        )
        .expect("the pool is large");
        let client =
            Client::new(&config, memory, self.now_ns).map_err(|error| error.to_string())?;
        self.store.connect(self.now_ns, &config);
        self.actors
            .push(Some(Actor::new(client, rng.next_u64(), self.keys, txns)));
        self.turn(self.actors.len() - 1)
            .map(|()| self.actors.len() - 1)
    }

    fn turn(&mut self, at: usize) -> Result<(), String> {
        let Some(actor) = &mut self.actors[at] else {
            return Ok(());
        };
        actor.client.handle_timeout(self.now_ns);
        actor.act(self.now_ns, &mut self.history, self.store.coverage())?;
        while let Some((tag, command)) = actor
            .client
            .poll_command(&mut self.buffer)
            .map_err(|error| error.to_string())?
        {
            self.store.send(self.now_ns, at, tag, command);
        }
        Ok(())
    }

    fn kill(&mut self, at: usize) {
        self.store.disconnect(at);
        self.actors[at]
            .take()
            .into_iter()
            .for_each(|actor| actor.die(&mut self.history, self.store.coverage()));
    }

    fn sweep(&mut self, rule: SweepRule, per_cent: u64) -> Result<(), String> {
        self.store.list(self.now_ns);
        self.sweep = Some((rule, per_cent));
        self.start_sweep()
    }

    /// Once the items are listed, gives some of them, in the order of their passes, to a new client.
    fn start_sweep(&mut self) -> Result<(), String> {
        let Some(((rule, per_cent), names)) = self
            .sweep
            .and_then(|sweep| Some((sweep, self.store.poll_names()?)))
        else {
            return Ok(());
        };
        self.sweep = None;
        let mut names: Vec<_> = names
            .into_iter()
            .filter(|_| self.rng.chance(per_cent, 100))
            .map(|name| (name, rule))
            .collect();
        names.sort_by_key(|(name, _)| Prefix::default().sweep_pass(name));
        let at = self.spawn(0, per_cent == 100)?;
        self.actors[at]
            .iter_mut()
            .for_each(|actor| actor.to_sweep = names.clone().into());
        self.turn(at)
    }

    /// Runs until nothing is left to happen.
    fn play(&mut self, is_stormy: bool) -> Result<(), String> {
        for _ in 0..MAX_STEPS {
            let timers =
                self.actors.iter().enumerate().filter_map(|(at, actor)| {
                    Some((actor.as_ref()?.client.poll_timeout()?, Some(at)))
                });
            let timer = timers.min();
            let next = timer
                .into_iter()
                .chain(self.store.next_ns().map(|next_ns| (next_ns, None)))
                .min();
            let Some((due_ns, timed)) = next.filter(|_| timer.is_some() || !self.store.is_idle())
            else {
                return Ok(());
            };
            self.now_ns = self.now_ns.max(due_ns);
            let mut woken = BTreeSet::from_iter(timed);
            if timed.is_none() {
                self.store.step(self.now_ns, |at, tag, reply| {
                    self.actors[at]
                        .iter_mut()
                        .for_each(|actor| actor.client.handle_reply(self.now_ns, tag, reply));
                    woken.insert(at);
                })?;
                self.start_sweep()?;
            }
            woken.iter().try_for_each(|&at| self.turn(at))?;
            let Some(&at) = woken.first() else { continue };
            match self.rng.below(300) {
                _ if !is_stormy || self.actors.len() > 14 => {}
                0 => {
                    self.kill(at);
                    self.spawn(3, false)?;
                }
                1 | 2 if self.sweep.is_none() => {
                    let age_ns = [0, 0, 2000][self.rng.below(3) as usize] * S::TICK_NS;
                    self.sweep(SweepRule::new(self.now_ns.saturating_sub(age_ns)), 90)?;
                }
                _ => {}
            }
        }
        Err("the run does not end".into())
    }

    fn audit(&mut self) -> Result<Vec<Vec<u8>>, String> {
        let at = self.spawn(0, true)?;
        self.actors[at]
            .iter_mut()
            .for_each(|actor| (actor.audits, actor.txns_left) = (true, 1));
        self.turn(at).and_then(|()| self.play(false))?;
        let audit = self.actors[at]
            .as_mut()
            .and_then(|actor| actor.last_audit.take())
            .ok_or("a transaction that ran alone did not commit")?;
        Ok(audit
            .iter()
            .filter(|read| read.1.is_some())
            .map(|read| Prefix::default().locator(&key(*read.0)).to_vec())
            .collect())
    }
}

pub(super) fn run(
    store: impl Store,
    mut rng: Rng,
    pool: &mut [MaybeUninit<u8>],
) -> Result<Coverage, String> {
    let (keys, clients) = (rng.between(2, 5) as Key, rng.between(1, 3));
    let mut world = World {
        pool,
        rng,
        store,
        sweep: None,
        actors: Vec::new(),
        history: History::new(usize::MAX),
        keys,
        now_ns: 1,
        buffer: vec![0; 4096],
    };
    (0..clients).try_for_each(|_| world.spawn(8, false).map(drop))?;
    world.play(true)?;

    world.store.calm().and_then(|()| world.play(false))?;
    // Either a reader or the sweep is the first to meet what the dead have left.
    if world.rng.chance(1, 2) {
        world
            .sweep(SweepRule::new(u64::MAX), 100)
            .and_then(|()| world.play(false))?;
    }
    let mut live = world.audit()?;
    world
        .sweep(SweepRule::new(u64::MAX), 100)
        .and_then(|()| world.play(false))?;
    world.store.list(world.now_ns);
    world.play(false)?;
    let mut left = world
        .store
        .poll_names()
        .ok_or("the items were never listed")?;
    left.retain(|name| !name.ends_with(b":horizon") && !name.ends_with(b":tokens"));
    [&mut live, &mut left]
        .into_iter()
        .for_each(|names| names.sort());
    if left != live {
        return Err(format!(
            "a sweep has left {} items for {} keys",
            left.len(),
            live.len()
        ));
    }
    world.audit()?;
    (0..world.actors.len()).for_each(|at| world.kill(at));
    world
        .history
        .check()
        .map_err(|anomaly| anomaly.to_string())?;
    Ok(world.store.finish())
}
