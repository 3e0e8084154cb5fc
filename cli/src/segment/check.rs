//! `txkit segment check`.

use std::io::Write;

use segment_synth::{Checker, Object, Segment, State, Verdict};
use serde_json::{Value, json};

use super::file::{ObjectArgs, warn};
use crate::error::Error;

fn word<W>(verdict: &Verdict<W>) -> &'static str {
    verdict
        .holds()
        .map_or("unknown", |holds| if holds { "yes" } else { "no" })
}

/// The verdicts on a segment as JSON, and as lines that are added to `text`.
fn check(
    object: &Object,
    checker: &mut Checker<'_>,
    segment: &Segment,
    start: Option<&State>,
    text: &mut Vec<String>,
) -> Result<Value, Error> {
    let (closed, confluent, conflicts) = (
        checker.closed(segment)?,
        checker.confluent(segment, start)?,
        checker.conflicts(segment)?,
    );
    let (names, mut witnesses) = (object.transactions().collect::<Vec<_>>(), json!({}));
    let mut say = |line: String, witness: Option<&segment_synth::Witness>| {
        text.push(line);
        text.extend(
            witness
                .iter()
                .flat_map(|witness| witness.lines(object))
                .map(|line| format!("    {line}")),
        );
    };
    for (name, verdict) in [("closed", &closed), ("confluent", &confluent)] {
        say(format!("{name}: {}", word(verdict)), verdict.witness());
        verdict
            .witness()
            .into_iter()
            .for_each(|witness| witnesses[name] = witness.json(object));
    }
    let [mut sure, mut undecided, mut shown] = [(); 3].map(|()| Vec::new());
    for conflict in &conflicts {
        let pair = conflict.transactions.map(|at| names[at]);
        say(
            format!(
                "conflict{}: {}",
                if conflict.witness.is_some() {
                    ""
                } else {
                    " unknown"
                },
                pair.join(", ")
            ),
            conflict.witness.as_ref(),
        );
        if conflict.witness.is_some() {
            &mut sure
        } else {
            &mut undecided
        }
        .push(json!(pair));
        shown.extend(conflict.witness.iter().map(|witness| witness.json(object)));
    }
    if conflicts.is_empty() {
        say("conflicts: none".into(), None);
    }
    witnesses["conflicts"] = shown.into();
    Ok(
        json!({ "closed": closed.holds(), "confluent": word(&confluent), "conflicts": sure, "undecided_conflicts": undecided, "witnesses": witnesses }),
    )
}

pub(super) fn run(args: &ObjectArgs) -> Result<(), Error> {
    let (object, mut text) = (args.read()?, Vec::new());
    let mut solver = args.solver()?;
    let checker = &mut Checker::new(&object, &mut solver);
    let mut report = check(
        &object,
        checker,
        &object.whole(),
        Some(object.start()),
        &mut text,
    )?;
    if !object.segments().is_empty() {
        let each = |(at, segment)| {
            text.push(format!(
                "\nsegment {at}: {}",
                object.condition_text(segment)
            ));
            check(&object, checker, segment, None, &mut text)
        };
        report["segments"] = (1..)
            .zip(object.segments())
            .map(each)
            .collect::<Result<_, _>>()?;
        let cover = checker.cover(object.segments())?;
        text.push(format!(
            "\nthe segments cover the invariant: {}",
            word(&cover)
        ));
        text.extend(
            cover
                .witness()
                .map(|state| format!("    in none: {}", object.state_text(state))),
        );
        report["covers"] = json!(cover.holds());
        cover
            .witness()
            .into_iter()
            .for_each(|state| report["witnesses"]["covers"] = object.state_json(state));
    }
    report["warnings"] = warn(&object, checker)?.into();
    Ok(writeln!(
        std::io::stdout(),
        "{}",
        if args.json {
            report.to_string()
        } else {
            text.join("\n")
        }
    )?)
}
