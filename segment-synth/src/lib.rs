#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod checks;
mod circuit;
pub mod emit;
mod escrow;
mod evaluator;
mod expr;
mod file;
mod lowering;
mod object;
mod parser;
mod search;
mod solver;
mod synthesis;
mod witness;

pub use checks::{Checker, Conflict};
pub use evaluator::Evaluator;
pub use file::MAX_FILE_BYTES;
pub use object::{Call, Object, Segment, State, StateError, SyntaxError};
pub use solver::{Solver, SolverError};
pub use synthesis::{Guidance, SynthesisError};
pub use witness::{Origin, Verdict, Witness};
