//! DSTM on a simulated Raft group passes, and reaches its rare events.

use txkit_sim::{Coverage, dstm};

#[test]
fn seeds_pass_and_reach_the_rare_events_of_both_layers() {
    let mut coverage = Coverage::default();
    for seed in 0..std::env::var("SEEDS").map_or(100, |seeds| seeds.parse().unwrap()) {
        let run = dstm::run_on_raft(seed);
        coverage.merge(&run.unwrap_or_else(|violation| panic!("seed {seed}: {violation}")));
    }
    for event in [
        "commits",
        "conflicts",
        "owners aborted",
        "items swept",
        "outcomes lost to a time-out",
        "requests whose outcome is unknown",
        "repeated requests",
        "sessions evicted",
        "truncations",
        "torn records",
        "snapshots installed",
    ] {
        assert!(coverage.times(event) > 0, "{event}: {coverage:?}");
    }
}
