//! The language, the paper's examples, random objects against brute force, and generated code.

mod emitted;
mod language;
mod paper;
mod random;

use segment_synth::{Object, Solver, State};

fn solver() -> Solver {
    Solver::start("z3", std::time::Duration::from_secs(20)).unwrap()
}

fn state(object: &Object, json: serde_json::Value) -> State {
    object.state_from_json(&json).unwrap()
}
