//! A run: a storm, in which clients die, and then a calm.

use std::mem::MaybeUninit;

use dstm_kv::{Client, ClientConfig, Manager, MemoryStore, Prefix, SweepRule};
use txkit_base::{Rng, split_memory};

use super::actor::{Actor, key};
use super::wire::Wire;
use crate::Coverage;
use crate::serializable::{History, Key};

const MAX_STEPS: u64 = 200_000;

struct World<'m> {
    pool: &'m mut [MaybeUninit<u8>],
    rng: Rng,
    wire: Wire<'m>,
    actors: Vec<Option<Actor<'m>>>,
    history: History,
    keys: Key,
    now_ns: u64,
    buffer: Vec<u8>,
}

impl World<'_> {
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
        ) = (50, [0, 400, 3000][rng.below(3) as usize], rng.below(300));
        config.timeout_ns = if is_patient {
            1 << 40
        } else {
            [2000, 100_000, 100_000][rng.below(3) as usize]
        };
        let memory = split_memory(
            &mut self.pool,
            config.layout().map_err(|error| error.to_string())?,
        )
        .expect("the pool is large");
        let client =
            Client::new(&config, memory, self.now_ns).map_err(|error| error.to_string())?;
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
        actor.act(self.now_ns, &mut self.history, &mut self.wire.coverage)?;
        while let Some((tag, command)) = actor
            .client
            .poll_command(&mut self.buffer)
            .map_err(|error| error.to_string())?
        {
            self.wire.send(self.now_ns, at, tag, command);
        }
        Ok(())
    }

    fn kill(&mut self, at: usize) {
        self.actors[at]
            .take()
            .into_iter()
            .for_each(|actor| actor.die(&mut self.history, &mut self.wire.coverage));
    }

    /// Gives some of the items, in the order of their passes, to a new client.
    fn sweep(&mut self, rule: SweepRule, per_cent: u64) -> Result<(), String> {
        let mut names: Vec<_> = self
            .wire
            .store
            .names()
            .filter(|_| self.rng.chance(per_cent, 100))
            .map(|name| (name.to_vec(), rule))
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
            let Some((due_ns, mut woken)) = timers
                .chain(self.wire.next_ns().map(|next_ns| (next_ns, None)))
                .min()
            else {
                return Ok(());
            };
            self.now_ns = self.now_ns.max(due_ns);
            if woken.is_none() {
                self.wire.step(self.now_ns, |at, tag, reply| {
                    self.actors[at]
                        .iter_mut()
                        .for_each(|actor| actor.client.handle_reply(self.now_ns, tag, reply));
                    woken = Some(at);
                });
            }
            let Some(at) = woken else { continue };
            self.turn(at)?;
            match self.rng.below(300) {
                _ if !is_stormy || self.actors.len() > 14 => {}
                0 => {
                    self.kill(at);
                    self.spawn(3, false)?;
                }
                1 | 2 => {
                    let age_ns = [0, 0, 2000][self.rng.below(3) as usize];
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

pub(super) fn run(seed: u64, mut pool: &mut [MaybeUninit<u8>]) -> Result<Coverage, String> {
    let (mut rng, text) = (Rng::new(seed), |error: dstm_kv::ConfigError| {
        error.to_string()
    });
    let memory = split_memory(
        &mut pool,
        MemoryStore::layout(500, 128 << 10).map_err(text)?,
    )
    .expect("the pool is large");
    let wire = Wire::new(
        MemoryStore::new(500, 128 << 10, memory).map_err(text)?,
        rng.next_u64(),
        [0, 10, 40, 120][rng.below(4) as usize],
    );
    let (keys, clients) = (rng.between(2, 5) as Key, rng.between(1, 3));
    let mut world = World {
        pool,
        rng,
        wire,
        actors: Vec::new(),
        history: History::new(usize::MAX),
        keys,
        now_ns: 1,
        buffer: vec![0; 4096],
    };
    (0..clients).try_for_each(|_| world.spawn(8, false).map(drop))?;
    world.play(true)?;

    world.wire.faults_per_mille = 0;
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
    let mut left: Vec<_> = world
        .wire
        .store
        .names()
        .filter(|name| !name.ends_with(b":horizon"))
        .map(<[u8]>::to_vec)
        .collect();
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
    Ok(world.wire.coverage)
}
