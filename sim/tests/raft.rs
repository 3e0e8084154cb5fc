//! The Raft simulator passes, and reaches its rare events.

use txkit_sim::{Coverage, raft};

#[test]
fn seeds_pass_and_reach_every_rare_event() {
    let mut coverage = Coverage::default();
    for seed in 0..std::env::var("SEEDS").map_or(300, |seeds| seeds.parse().unwrap()) {
        coverage
            .merge(&raft::run(seed).unwrap_or_else(|violation| panic!("seed {seed}: {violation}")));
    }
    assert_eq!(
        coverage.iter().filter(|event| event.1 > 0).count(),
        24,
        "{coverage:?}"
    );
}
