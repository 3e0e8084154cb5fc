//! RAMP on simulated Raft groups passes, and reaches its rare events.

use ramp_core::Algorithm;
use txkit_sim::{Coverage, ramp};

#[test]
fn seeds_pass_and_reach_the_rare_events_of_both_layers() {
    let mut coverage = Coverage::default();
    for seed in 0..std::env::var("SEEDS").map_or(100, |seeds| seeds.parse().unwrap()) {
        let run = ramp::run_replicated(Algorithm::ALL[seed as usize % 3], seed);
        coverage.merge(&run.unwrap_or_else(|violation| panic!("seed {seed}: {violation}")));
    }
    for event in [
        "recoveries",
        "messages to deposed leaders",
        "messages with no room",
        "commits by termination",
        "aborts by termination",
        "second rounds",
        "changed memberships",
        "lease reads",
        "truncations",
        "torn records",
        "snapshots installed",
    ] {
        assert!(coverage.times(event) > 0, "{event}: {coverage:?}");
    }
}
