//! Cicada in the simulator, on real threads, and on a disk that fails.

mod allocation;
mod durability;
mod rig;

use txkit_sim::{Coverage, cicada};

#[test]
fn seeds_pass_and_reach_every_rare_event() {
    let mut coverage = Coverage::default();
    for seed in 0..std::env::var("SEEDS").map_or(300, |seeds| seeds.parse().unwrap()) {
        coverage.merge(
            &cicada::run(seed).unwrap_or_else(|violation| panic!("seed {seed}: {violation}")),
        );
    }
    assert_eq!(
        coverage.iter().filter(|event| event.1 > 0).count(),
        17,
        "{coverage:?}"
    );
}

#[test]
fn a_crash_at_every_write_and_sync_and_again_in_recovery_loses_nothing() {
    let runs: u64 = (0..6)
        .map(|seed| cicada::crash_everywhere(seed, 600).unwrap())
        .sum();
    println!("{runs} pairs of crashes");
    assert!(runs > 5000, "{runs}");
}

#[test]
fn histories_from_real_threads_have_no_cycle() {
    let run = |seed| {
        cicada::run_threads(seed, 2 + seed as u16 % 3, 60_000)
            .unwrap_or_else(|violation| panic!("seed {seed}: {violation}"))
    };
    let commits: usize = (0..std::env::var("SEEDS").map_or(40, |seeds| seeds.parse().unwrap()))
        .map(run)
        .sum();
    println!("{commits} commits");
    assert!(commits > 100_000, "{commits}");
}
