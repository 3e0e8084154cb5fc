//! The paper's Examples 1 to 9, with its counterexamples pinned, and then with no guidance.

use segment_synth::{
    Call, Checker, Evaluator, Guidance, Object, Origin, Segment, Solver, SynthesisError, Verdict,
};
use serde_json::{Value, json};

use crate::{solver, state};

fn object(invariant: &str, fields: &[String], transactions: &[String]) -> Object {
    format!(
        "invariant = '{invariant}'\n[state]\n{}\n[transactions]\n{}",
        fields.join("\n"),
        transactions.join("\n")
    )
    .parse()
    .unwrap()
}

fn signs(start: i64) -> Object {
    let fields = [("x", -start), ("y", start)].map(|(name, start)| {
        format!("{name} = {{ type = 'int', merge = 'max', start = {start} }}")
    });
    object(
        "x * y <= 0",
        &fields,
        &["up.set.x = 'x + 1'".into(), "down.set.y = 'y - 1'".into()],
    )
}

fn counter(replicas: usize) -> Object {
    let names = |letter| (1..=replicas).map(move |replica| format!("{letter}{replica}"));
    let (all, sum) = (names('p').chain(names('n')), |letter| {
        names(letter).collect::<Vec<_>>().join(" + ")
    });
    let fields: Vec<_> = all
        .clone()
        .map(|name| format!("{name} = {{ type = 'nat', merge = 'max', start = 0 }}"))
        .collect();
    object(
        &format!("{} - ({}) >= 0", sum('p'), sum('n')),
        &fields,
        &all.map(|name| format!("raise_{name}.set.{name} = '{name} + 1'"))
            .collect::<Vec<_>>(),
    )
}

fn set(name: &str) -> String {
    format!("{name} = {{ type = 'set', of = [1, 19], merge = 'union', start = [] }}")
}

fn adder(name: &str, weight: u8) -> String {
    format!(
        "add_{name} = {{ params.e = [1, 19], set.{name} = '{name} | {{e}}', weight = {weight} }}"
    )
}

fn foreign_key() -> Object {
    object(
        "ax - rx <= ay - ry",
        &["ax", "rx", "ay", "ry"].map(set),
        &[("ax", 2), ("rx", 2), ("ay", 2), ("ry", 1)].map(|(name, weight)| adder(name, weight)),
    )
}

fn auction() -> Object {
    let fields = [
        set("bids"),
        "winner = { type = 'nat', optional = true, merge = 'max' }".into(),
    ];
    object(
        "winner == max(bids) or winner == None",
        &fields,
        &[adder("bids", 9), "close.set.winner = 'max(bids)'".into()],
    )
}

fn guidance(object: &Object, states: [Value; 2], restrictions: &[&str]) -> Guidance {
    let mut guidance = Guidance::default();
    guidance.counterexample = Some(states.map(|json| state(object, json)));
    guidance.restrictions = restrictions
        .iter()
        .map(|text| object.segment(text, &[]).unwrap())
        .collect();
    guidance
}

/// Whether it is closed, whether it is confluent from its start, and its conflicts.
fn row(
    object: &Object,
    checker: &mut Checker<'_>,
) -> (Option<bool>, Option<bool>, Vec<[usize; 2]>) {
    let (whole, conflicts) = (object.whole(), checker.conflicts(&object.whole()).unwrap());
    assert!(conflicts.iter().all(|conflict| conflict.witness.is_some()));
    (
        checker.closed(&whole).unwrap().holds(),
        checker
            .confluent(&whole, Some(object.start()))
            .unwrap()
            .holds(),
        conflicts
            .iter()
            .map(|conflict| conflict.transactions)
            .collect(),
    )
}

fn assert_means(object: &Object, checker: &mut Checker<'_>, segment: &Segment, meaning: &str) {
    let same = object
        .segment(
            &format!("({}) == ({meaning})", object.condition_text(segment)),
            &[],
        )
        .unwrap();
    assert_eq!(
        (
            checker.cover(&[same]).unwrap(),
            checker.closed(segment).unwrap()
        ),
        (Verdict::Yes, Verdict::Yes),
        "{meaning}"
    );
}

fn assert_confluent_without_either(object: &Object, checker: &mut Checker<'_>, pair: [usize; 2]) {
    for dropped in pair {
        let kept: Vec<_> = object
            .transactions()
            .enumerate()
            .filter(|(at, _)| *at != dropped)
            .map(|(_, name)| name)
            .collect();
        assert_eq!(
            checker
                .confluent(&object.segment("True", &kept).unwrap(), None)
                .unwrap(),
            Verdict::Yes
        );
    }
}

#[test]
#[ignore = "needs z3; make test runs it"]
fn examples_1_2_3_and_6() {
    let (solver, object) = (&mut solver(), &signs(42));
    assert_eq!(
        row(&signs(0), &mut Checker::new(&signs(0), solver)),
        (Some(false), Some(true), vec![])
    );
    let checker = &mut Checker::new(object, solver);
    assert_eq!(row(object, checker), (Some(false), Some(false), vec![]));
    let deep = checker
        .confluent(&object.whole(), Some(object.start()))
        .unwrap();
    assert!(
        deep.witness()
            .unwrap()
            .steps()
            .iter()
            .map(|step| if let Origin::Call(_, _, times) = step.0 {
                times
            } else {
                0
            })
            .sum::<u64>()
            >= 85
    );
    assert_eq!(
        (
            checker.confluent(&object.whole(), None).unwrap().holds(),
            [0, 1].map(|at| checker.rises(at).unwrap().holds())
        ),
        (Some(false), [Some(true), Some(false)])
    );

    let given = ["x < 0 and y > 0", "x >= 0 and y <= 0", "x == 0", "y == 0"]
        .map(|text| object.segment(text, &[]).unwrap());
    assert!(
        given
            .iter()
            .all(|segment| checker.closed(segment).unwrap() == Verdict::Yes)
            && checker.cover(&given).unwrap() == Verdict::Yes
    );

    let segments = checker
        .synthesise_guided(&guidance(
            object,
            [json!({"x": 3, "y": -2}), json!({"x": -2, "y": 7})],
            &[],
        ))
        .unwrap();
    assert_means(object, checker, &segments[0], "y == 0 or x >= 0 and y <= 0");
    assert_means(object, checker, &segments[1], "x == 0 or x <= 0 and y >= 0");
    assert_eq!(
        (segments.len(), checker.cover(&segments).unwrap()),
        (2, Verdict::Yes)
    );
    assert!(matches!(
        checker.synthesise_guided(&guidance(object, [json!({}), json!({})], &[])),
        Err(SynthesisError::NoCounterexample)
    ));
}

#[test]
#[ignore = "needs z3; make test runs it"]
fn examples_4_5_and_7() {
    let (solver, object, pair) = (
        &mut solver(),
        &counter(2),
        [
            json!({"p2": 1, "n1": 1}),
            json!({"p1": 1, "p2": 2, "n2": 3}),
        ],
    );
    let checker = &mut Checker::new(object, solver);
    assert_eq!(
        row(object, checker),
        (Some(false), Some(false), vec![[2, 3]])
    );
    assert_eq!(
        checker
            .synthesise_guided(&guidance(object, pair.clone(), &[]))
            .unwrap(),
        [checker.without_conflicts().unwrap()]
    );
    let segments = checker
        .synthesise_guided(&guidance(object, pair.clone(), &["n1 == 0", "n2 == 0"]))
        .unwrap();
    assert!(
        object.condition_text(&segments[0]).ends_with("n2 == 0")
            && object.condition_text(&segments[1]).ends_with("n1 == 0")
    );
    let neither = state(object, json!({"p1": 4, "n1": 1, "n2": 3}));
    assert!(
        segments
            .iter()
            .map(|segment| Evaluator::new(object, segment).contains(&neither, &neither))
            .eq([false, false, true].map(Some))
    );
    assert_confluent_without_either(object, checker, [2, 3]);
    assert!(matches!(
        checker.synthesise_guided(&guidance(object, pair, &["p1 == 9"])),
        Err(SynthesisError::Restriction(..))
    ));
}

#[test]
#[ignore = "needs z3; make test runs it"]
fn examples_8_and_9() {
    let (solver, all) = (&mut solver(), (1..=19).collect::<Vec<_>>());
    for (object, pair, conflict, meanings, covers) in [
        (
            foreign_key(),
            [json!({"ay": all, "ry": all}), json!({"ax": all, "ay": all})],
            [0, 3],
            ["ax - rx == set()", "ry <= rx"],
            false,
        ),
        (
            auction(),
            [json!({"bids": [1], "winner": 1}), json!({"bids": all})],
            [0, 1],
            [
                "winner != None or bids <= {1}",
                "winner == None or winner == 19",
            ],
            true,
        ),
    ] {
        let checker = &mut Checker::new(&object, solver);
        assert_eq!(
            row(&object, checker),
            (Some(false), Some(false), vec![conflict])
        );
        let segments = checker
            .synthesise_guided(&guidance(&object, pair, &[]))
            .unwrap();
        segments
            .iter()
            .zip(meanings)
            .for_each(|(segment, meaning)| assert_means(&object, checker, segment, meaning));
        assert_eq!(
            (
                checker.cover(&segments[..2]).unwrap().holds(),
                segments[2].transactions().contains(&conflict[1])
            ),
            (Some(covers), false)
        );
        assert_confluent_without_either(&object, checker, conflict);
    }
}

#[test]
#[ignore = "needs z3; make test runs it"]
fn with_no_guidance_every_valid_state_lies_in_a_confluent_segment_that_allows_something() {
    let solver = &mut solver();
    for object in [signs(42), counter(2), foreign_key(), auction()] {
        let checker = &mut Checker::new(&object, solver);
        let segments = checker.synthesise().unwrap();
        assert_eq!(checker.cover(&segments).unwrap(), Verdict::Yes);
        assert!(
            segments
                .iter()
                .all(|segment| !segment.transactions().is_empty()
                    && checker.confluent(segment, None).unwrap() == Verdict::Yes)
        );
    }
}

#[test]
#[ignore = "needs z3; make test runs it"]
fn every_replica_spends_its_share_and_what_it_adds_with_no_coordination() {
    for replicas in [2, 3, 8] {
        let object = counter(replicas);
        let [escrow] = &Checker::new(&object, &mut solver()).synthesise().unwrap()[..] else {
            panic!("one segment covers all")
        };
        let (evaluator, agreed) = (
            Evaluator::new(&object, escrow),
            state(&object, json!({"p1": 90, "n2": 7})),
        );
        let step = |from: &_, transaction| {
            evaluator
                .apply(from, &Call::new(transaction, vec![]))
                .unwrap()
                .filter(|next| evaluator.contains(&agreed, next) == Some(true))
        };
        let spend = |from, replica| {
            std::iter::successors(Some(from), |from| step(from, replicas + replica)).count() - 1
        };
        let shares: Vec<_> = (0..replicas)
            .map(|replica| spend(agreed.clone(), replica))
            .collect();
        assert!(
            shares.iter().sum::<usize>() == 83
                && shares.iter().all(|&share| share >= 83 / replicas)
                && escrow.transactions().len() == 2 * replicas
        );
        assert!(
            (0..replicas)
                .all(|replica| spend(step(&agreed, replica).unwrap(), replica)
                    == shares[replica] + 1)
        );
    }
}

#[test]
#[ignore = "needs z3; make test runs it"]
fn a_question_that_the_solver_gives_up_on_is_no_proof() {
    let fields = ["x", "y", "z"]
        .map(|name| format!("{name} = {{ type = 'int', merge = 'max', start = 0 }}"));
    let object = object(
        "x * x * x + y * y * y + z * z * z != 33",
        &fields,
        &["up.set.x = 'x + 1'".into()],
    );
    let solver = &mut Solver::start("z3", std::time::Duration::from_millis(300)).unwrap();
    assert_eq!(
        Checker::new(&object, solver)
            .closed(&object.whole())
            .unwrap(),
        Verdict::Unknown
    );
}
