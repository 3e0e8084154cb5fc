//! `txkit segment synth`.

use std::io::Write;

use segment_synth::{Checker, Guidance, Object, Segment, SynthesisError, Verdict, emit};
use serde_json::json;

use super::file::{ObjectArgs, warn};
use crate::error::Error;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Language {
    Rust,
    C,
}

/// Find segments within which an object needs no coordination
///
/// It prints them as tables to add to the object's file, as JSON, or with the object as code.
#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    object: ObjectArgs,
    /// Print code for segment-core
    #[arg(long, value_name = "LANGUAGE", conflicts_with = "json")]
    emit: Option<Language>,
    /// The name of the Rust module, or the prefix in C [default: the file's]
    #[arg(long, requires = "emit")]
    name: Option<String>,
    /// Verify the file's own segments, and use those
    #[arg(long, conflicts_with_all = ["paper", "counterexample", "restrict"])]
    given: bool,
    /// Run the paper's Algorithms 2 to 4, with no automatic restrictions
    #[arg(long)]
    paper: bool,
    /// Pin two states, each as JSON such as '{"x": 3, "y": -2}'. Implies --paper
    #[arg(long, value_name = "STATE", num_args = 2, action = clap::ArgAction::Set)]
    counterexample: Vec<String>,
    /// A condition to add to a segment that is not closed; give more to try them in turn. Implies --paper
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    restrict: Vec<String>,
}

impl Args {
    fn guidance(&self, object: &Object) -> Result<Option<Guidance>, Error> {
        let state = |text: &String| {
            serde_json::from_str(text)
                .map_err(|error| error.to_string())
                .and_then(|json| {
                    object
                        .state_from_json(&json)
                        .map_err(|error| error.to_string())
                })
        };
        let states = self
            .counterexample
            .iter()
            .map(state)
            .collect::<Result<Vec<_>, _>>()
            .map_err(|cause| Error::usage(format!("--counterexample: {cause}")))?;
        let restriction = |text: &String| {
            object
                .segment(text, &[])
                .map_err(|error| Error::usage(format!("--restrict: {error}")))
        };
        let mut guidance = Guidance::default();
        (guidance.counterexample, guidance.restrictions) = (
            states.try_into().ok(),
            self.restrict
                .iter()
                .map(restriction)
                .collect::<Result<_, _>>()?,
        );
        Ok(
            (self.paper || guidance.counterexample.is_some() || !self.restrict.is_empty())
                .then_some(guidance),
        )
    }

    fn name(&self) -> String {
        let stem = self
            .object
            .file
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .replace(|letter: char| !letter.is_ascii_alphanumeric(), "_");
        self.name.clone().unwrap_or(format!(
            "{}{stem:.50}",
            if stem.starts_with(|letter: char| letter.is_ascii_alphabetic()) {
                ""
            } else {
                "object"
            }
        ))
    }
}

fn verified(object: &Object, checker: &mut Checker<'_>) -> Result<Vec<Segment>, Error> {
    for (at, segment) in (1..).zip(object.segments()) {
        if checker.confluent(segment, None)? != Verdict::Yes {
            return Err(Error::failed(format!(
                "segment {at} is not proved confluent; `txkit segment check` has more"
            )));
        }
    }
    Some(object.segments().to_vec())
        .filter(|segments| !segments.is_empty())
        .ok_or(Error::usage("the file has no [[segments]]"))
}

pub(super) fn run(args: &Args) -> Result<(), Error> {
    let object = args.object.read()?;
    let (guidance, mut solver) = (args.guidance(&object)?, args.object.solver()?);
    let checker = &mut Checker::new(&object, &mut solver);
    let segments = match guidance {
        _ if args.given => verified(&object, checker)?,
        None => checker.synthesise()?,
        Some(guidance) => checker.synthesise_guided(&guidance).map_err(|error| {
            if matches!(error, SynthesisError::Solver(_)) {
                Error::failed(error)
            } else {
                Error::usage(error)
            }
        })?,
    };
    let (warnings, names) = (
        warn(&object, checker)?,
        object.transactions().collect::<Vec<_>>(),
    );
    let describe = |segment: &Segment| json!({ "invariant": object.condition_text(segment), "transactions": segment.transactions().iter().map(|&at| names[at]).collect::<Vec<_>>() });
    let described: Vec<_> = segments.iter().map(describe).collect();
    let text = match args.emit {
        Some(Language::Rust) => {
            emit::rust(&object, &segments, &args.name()).map_err(Error::usage)?
        }
        Some(Language::C) => emit::c(&object, &segments, &args.name()).map_err(Error::usage)?,
        None if args.object.json => format!(
            "{}\n",
            json!({ "segments": described, "warnings": warnings })
        ),
        None => described
            .iter()
            .map(|segment| {
                format!(
                    "\n[[segments]]\ninvariant = {}\ntransactions = {}\n",
                    segment["invariant"], segment["transactions"]
                )
            })
            .collect(),
    };
    Ok(std::io::stdout().write_all(text.as_bytes())?)
}
