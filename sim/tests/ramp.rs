//! A quick share of the RAMP simulation, and proof that it can fail.

use ramp_core::Algorithm;
use rdma_transport::RawSlot;
use txkit_sim::Coverage;
use txkit_sim::ramp::{Driver, Violation, run, run_with};
use txkit_sim::read_atomic::Anomaly;

#[test]
fn every_algorithm_survives_and_reaches_the_rare_branches() {
    for &algorithm in Algorithm::ALL {
        let mut coverage = Coverage::default();
        for seed in 0..200 {
            let reached = run(algorithm, seed);
            coverage.merge(
                &reached.unwrap_or_else(|error| panic!("{algorithm}, seed {seed}: {error}")),
            );
        }
        assert!(coverage.iter().count() >= 24, "{coverage:#?}");
        assert!(coverage.iter().all(|(_, times)| times > 0), "{coverage:#?}");
    }
}

#[test]
fn a_seed_fixes_the_run() {
    for seed in 0..10 {
        assert_eq!(run(Algorithm::Fast, seed), run(Algorithm::Fast, seed));
    }
}

/// Empties the list of timestamps in each second-round request, so that the round repairs nothing.
struct SkipSecondRound;

impl Driver for SkipSecondRound {
    fn outgoing(&self, message: &mut Vec<u8>) {
        if message[1] == 67 && message[26] == 2 {
            let timestamps = usize::from(message[27]);
            message.splice(27..29 + 24 * timestamps, [0, 0]);
        }
    }
}

#[test]
fn a_skipped_second_round_is_caught() {
    for algorithm in [Algorithm::Fast, Algorithm::Hybrid] {
        let mut runs = (0..50).map(|seed| run_with(algorithm, seed, &SkipSecondRound));
        assert!(runs.any(|run| matches!(run, Err(Violation::Anomaly(Anomaly::Fractured(..))))));
    }
}

/// Takes the image from where a slot's header says it is, and checks nothing.
struct SkipValidation;

impl Driver for SkipValidation {
    fn validate<'b>(&self, slot: RawSlot<'b>) -> Option<&'b [u8]> {
        let mut input = txkit_base::Reader::new(slot.bytes().get(32..)?);
        let (key_len, image_len) = (input.u32().ok()?, input.u32().ok()?);
        input.bytes(key_len as usize).ok()?;
        input.bytes(image_len as usize).ok()
    }
}

#[test]
fn a_skipped_slot_validation_is_caught() {
    for &algorithm in Algorithm::ALL {
        let mut runs = (0..50).map(|seed| run_with(algorithm, seed, &SkipValidation));
        assert!(runs.any(|run| matches!(run, Err(Violation::Anomaly(_)))));
    }
}

#[test]
fn the_size_that_a_reply_asks_for_is_enough_although_slots_come_and_go() {
    for (algorithm, seed) in [(Algorithm::Fast, 7368), (Algorithm::Hybrid, 7275)] {
        run(algorithm, seed).unwrap();
    }
}
