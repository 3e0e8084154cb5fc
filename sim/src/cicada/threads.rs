//! The simulator's transactions on real threads.

use std::time::Instant;

use cicada_core::{Store, Timestamp, Worker};
use txkit_base::{Rng, split_memory};

use super::plan::Plan;
use super::workload::{Client, Stop};
use crate::dependency::{self, Committed, State};

fn work(mut worker: Worker<'_>, mut client: Client, steps: u64) -> Result<Vec<Committed>, String> {
    let start = Instant::now();
    for _ in 0..steps {
        let known = Timestamp(client.history.last().map_or(0, |txn| txn.order));
        match client.step(&mut worker, start.elapsed().as_nanos() as u64, known) {
            Err(Stop::Violation(violation)) => return Err(violation),
            Err(Stop::Refused(cicada_core::Cause::Blocked)) => std::thread::yield_now(),
            _ => {}
        }
    }
    Ok(client.history)
}

pub(super) fn run(seed: u64, threads: u16, steps: u64) -> Result<usize, String> {
    let (mut rng, mut heap) = (Rng::new(seed), Vec::<u8>::with_capacity(8 << 20));
    let (plan, pool) = (Plan::draw(&mut rng), &mut heap.spare_capacity_mut());
    let mut config = plan.config(&mut rng);
    (config.max_workers, config.max_spins, config.log) = (threads, 100, None);
    let text = |error: &dyn std::error::Error| error.to_string();
    let memory = split_memory(pool, config.layout().map_err(|error| text(&error))?)
        .map_err(|error| text(&error))?;
    let store = Store::new(&config, memory).map_err(|error| text(&error))?;
    let mut history = std::thread::scope(|scope| {
        let mut running = Vec::new();
        for _ in 0..threads {
            let memory = split_memory(pool, store.worker_layout()).map_err(|error| text(&error))?;
            let worker = Worker::new(&store, memory).map_err(|error| text(&error))?;
            let client = Client::new(rng.next_u64(), plan.keys, rng.next_u64() >> 1);
            running.push(scope.spawn(move || work(worker, client, steps)));
        }
        running
            .into_iter()
            .map(|thread| thread.join().map_err(|_| "a worker panicked")?)
            .collect::<Result<Vec<_>, String>>()
    })?
    .concat();
    dependency::check(&State::new(), &mut history).map_err(|violation| violation.to_string())?;
    Ok(history.len())
}
