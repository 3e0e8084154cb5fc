//! Checks a replicated object with Z3, finds segments within which it needs no coordination, and
//! writes it as code for `segment-core`. docs/segment.md describes object files.
//!
//! A "yes" is a proof: the solver's "unsat", or a search that saw every state. A "no" has a witness
//! that has been run on concrete states. A time-out is neither.
//!
//! ```no_run
//! use segment_synth::{Checker, Object, Solver, emit};
//!
//! let object: Object = r#"
//!     invariant = "left + right <= 10"
//!     [state]
//!     left = { type = "nat", merge = "max", start = 0 }
//!     right = { type = "nat", merge = "max", start = 0 }
//!     [transactions]
//!     take_left = { set = { left = "left + 1" } }
//!     take_right = { set = { right = "right + 1" } }
//! "#.parse()?;
//! let mut solver = Solver::start("z3", std::time::Duration::from_secs(10))?;
//! let mut checker = Checker::new(&object, &mut solver);
//! assert_eq!(checker.confluent(&object.whole(), Some(object.start()))?.holds(), Some(false));
//! println!("{}", emit::rust(&object, &checker.synthesise()?, "seats")?);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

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
pub use object::{Call, Object, Segment, State, SyntaxError};
pub use solver::{Solver, SolverError};
pub use synthesis::{Guidance, SynthesisError};
pub use witness::{Origin, Verdict, Witness};
