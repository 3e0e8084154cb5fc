//! The Raft simulator passes, and reaches its rare events.

use txkit_sim::{Coverage, Violation, raft};

/// Events that are listed only once they have been reached.
const OPERATOR: [&str; 6] = [
    "disks emptied",
    "copies put back",
    "rollbacks that a peer noticed",
    "replaced machines switched on",
    "clusters copied",
    "clusters restored",
];

fn check(run: fn(u64) -> Result<Coverage, Violation>, own: &str) {
    let mut coverage = Coverage::default();
    for seed in 0..std::env::var("SEEDS").map_or(300, |seeds| seeds.parse().unwrap()) {
        coverage.merge(&run(seed).unwrap_or_else(|violation| panic!("seed {seed}: {violation}")));
    }
    for event in OPERATOR.into_iter().chain([own]) {
        assert!(coverage.times(event) > 0, "{event}: {coverage:?}");
    }
    assert!(coverage.iter().all(|(_, times)| times > 0), "{coverage:?}");
}

#[test]
fn seeds_pass_on_replicas_and_reach_every_rare_event() {
    check(raft::run, "unknown outcomes");
}

#[test]
fn seeds_pass_on_bare_nodes_and_reach_every_rare_event() {
    check(raft::run_bare, "paused recoveries");
}
