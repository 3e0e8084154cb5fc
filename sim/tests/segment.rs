//! The segment simulator passes, and reaches its rare events.

use txkit_sim::{Coverage, segment};

#[test]
fn seeds_pass_and_reach_every_rare_event() {
    let mut coverage = Coverage::default();
    for seed in 0..std::env::var("SEEDS").map_or(1000, |seeds| seeds.parse().unwrap()) {
        coverage.merge(
            &segment::run(seed).unwrap_or_else(|violation| panic!("seed {seed}: {violation}")),
        );
    }
    assert_eq!(
        coverage.iter().filter(|event| event.1 > 0).count(),
        11,
        "{coverage:?}"
    );
}
