//! The flags that name an object file and its solver.

use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

use segment_synth::{Checker, MAX_FILE_BYTES, Object, Solver};

use crate::error::Error;
use crate::input::text::Lines;

#[derive(clap::Args)]
pub(crate) struct ObjectArgs {
    /// The object
    #[arg(value_name = "OBJECT.toml")]
    pub(super) file: PathBuf,
    /// Print JSON
    #[arg(long)]
    pub(super) json: bool,
    /// The Z3 program
    #[arg(long, value_name = "PROGRAM", default_value = "z3")]
    solver: String,
    /// How long the solver may take over each question
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = crate::input::seconds)]
    timeout: u64,
}

impl ObjectArgs {
    pub(super) fn read(&self) -> Result<Object, Error> {
        let (mut lines, mut text) = (
            Lines::open(Some(&self.file), MAX_FILE_BYTES)?,
            String::new(),
        );
        while text.len() <= MAX_FILE_BYTES
            && let Some(line) = lines.next_indented()?
        {
            text += &line.map_err(|cause| lines.error(cause))?;
            text.push('\n');
        }
        text.parse()
            .map_err(|error| Error::usage(format!("{}: {error}", lines.name)))
    }

    pub(super) fn solver(&self) -> Result<Solver, Error> {
        Ok(Solver::start(
            &self.solver,
            Duration::from_nanos(self.timeout),
        )?)
    }
}

/// Warns of each transaction that a merge can undo, and gives the warnings.
pub(super) fn warn(object: &Object, checker: &mut Checker<'_>) -> Result<Vec<String>, Error> {
    let mut warnings = Vec::new();
    for (at, name) in object.transactions().enumerate() {
        if let Some(state) = checker.rises(at)?.witness() {
            warnings.push(format!("{name} moves down the order of the merge, so a merge with an older state undoes it, as on {}", object.state_text(state)));
        }
    }
    warnings
        .iter()
        .try_for_each(|warning| writeln!(std::io::stderr(), "txkit: warning: {warning}"))?;
    Ok(warnings)
}
