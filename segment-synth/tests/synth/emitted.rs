//! Generated Rust and C compile, and do what the evaluator does.

use std::fmt::Write;
use std::process::Command;

use segment_core::{Object as _, Outcome, Reader, Replica, ReplicaConfig, Wire, Writer};
use segment_synth::{Call, Evaluator, Object, State, emit};
use serde_json::json;
use txkit_base::Rng;

include!("generated/odd.rs");

fn object() -> Object {
    include_str!("generated/odd.toml").parse().unwrap()
}

fn convert(object: &Object, state: &odd::State) -> State {
    let elements = |set: u64| {
        (0..64)
            .filter(|bit| set >> bit & 1 != 0)
            .map(|bit| bit - 2)
            .collect::<Vec<i64>>()
    };
    crate::state(
        object,
        json!({ "type": state.type_, "int": state.int_, "best": state.best, "self": state.self_, "rows": elements(state.rows), "seen": elements(state.seen) }),
    )
}

/// Pairs of states, each with a transaction.
fn cases() -> impl Iterator<Item = ([odd::State; 2], odd::Txn, Call)> {
    let mut rng = Rng::new(1);
    let number = |rng: &mut Rng| rng.next_u64() as i64 >> [0, 31, 58, 61][rng.below(4) as usize];
    let state = move |rng: &mut Rng| odd::State {
        type_: number(rng),
        int_: number(rng).max(0),
        best: rng.chance(1, 2).then(|| rng.below(5) as i64),
        self_: rng.chance(1, 2),
        rows: number(rng) as u64 & rng.next_u64(),
        seen: rng.below(1024) << 2,
    };
    (0..600).map(move |_| {
        let (states, by, a, b) = (
            [state(&mut rng), state(&mut rng)],
            number(&mut rng),
            rng.below(70) as i64 - 5,
            rng.below(11) as i64,
        );
        match rng.below(3) {
            0 => (states, odd::Txn::Scale { if_: by }, Call::new(0, vec![by])),
            1 => (
                states,
                odd::Txn::AddRow { a, static_: b },
                Call::new(1, vec![a, b]),
            ),
            _ => (states, odd::Txn::AddRow_, Call::new(2, vec![])),
        }
    })
}

#[test]
fn the_rust_that_these_tests_compile_is_what_is_generated() {
    let (object, path) = (
        object(),
        concat!(env!("CARGO_MANIFEST_DIR"), "/tests/synth/generated/odd.rs"),
    );
    let generated = emit::rust(&object, object.segments(), "odd").unwrap();
    assert!(
        generated == std::fs::read_to_string(path).unwrap(),
        "write it again with the example `emit`"
    );
    assert!(emit::rust(&object, &[], "a; b").is_err() && emit::c(&object, &[], "").is_err());
}

#[test]
fn the_rust_agrees_with_the_evaluator_and_aborts_on_overflow() {
    let (object, kind, mut seen) = (object(), odd::Object, [0; 3]);
    let (whole, first) = (
        Evaluator::new(&object, &object.whole()),
        Evaluator::new(&object, &object.segments()[0]),
    );
    assert_eq!(&convert(&object, &kind.start()), object.start());
    for ([mut a, b], txn, call) in cases() {
        let [state, other] = [a, b].map(|state| convert(&object, &state));
        let next = whole.apply(&state, &call);
        seen[next
            .as_ref()
            .map_or(0, |next| 1 + usize::from(next.is_some()))] += 1;
        assert_eq!(
            kind.apply(&a, &txn)
                .ok()
                .map(|next| convert(&object, &next)),
            next.flatten()
        );
        assert_eq!(kind.is_valid(&a).ok(), whole.contains(&state, &state));
        assert!(
            kind.is_valid(&a) != Ok(true)
                || kind.contains(0, &b, &a).ok() == first.contains(&other, &state)
        );
        let mut bytes = [0; <(odd::State, odd::Txn)>::BYTES];
        (a, txn).encode(&mut Writer::new(&mut bytes));
        assert_eq!(Wire::decode(&mut Reader::new(&bytes)), Ok((a, txn)));
        kind.merge(&mut a, &b);
        assert_eq!(convert(&object, &a), whole.merge(&state, &other));
    }
    assert!(seen.iter().all(|&count| count > 20), "{seen:?}");

    let (config, mut memory) = (ReplicaConfig::new(0, 1, 1), Vec::<u8>::with_capacity(4096));
    let memory = txkit_base::split_memory(
        &mut memory.spare_capacity_mut(),
        config.layout(&kind).unwrap(),
    )
    .unwrap();
    let mut replica = Replica::new(&config, kind, memory, 0).unwrap();
    let outcomes = [
        odd::Txn::AddRow { a: 4, static_: 0 },
        odd::Txn::AddRow { a: 3, static_: 0 },
        odd::Txn::Scale { if_: 1 },
    ]
    .map(|txn| replica.execute(0, &txn).unwrap());
    assert_eq!(
        outcomes,
        [Outcome::Committed, Outcome::Aborted, Outcome::Coordinating]
    );
}

#[test]
fn the_c_agrees_with_the_rust() {
    let (object, kind, dir) = (object(), odd::Object, tempfile::tempdir().unwrap());
    let number = |number: i64| format!("(int64_t)UINT64_C({})", number as u64);
    let state = |state: odd::State| {
        format!(
            "{{{}, {}, {{{}, {}}}, {}, {}u, {}u}}",
            number(state.type_),
            number(state.int_),
            state.best.unwrap_or(0),
            u8::from(state.best.is_some()),
            u8::from(state.self_),
            state.rows,
            state.seen
        )
    };
    let answer = |answer: Result<bool, _>| answer.map_or(-1, i32::from);
    let mut program = emit::c(&object, object.segments(), "odd").unwrap();
    program += "#include <string.h>\nstatic const struct { odd_state a, b, next, merged; odd_txn txn; int gives, valid, inside, segment, allowed; } cases[] = {\n";
    for (
        [a, b],
        txn,
        Call {
            transaction,
            arguments,
            ..
        },
    ) in cases()
    {
        let (next, mut merged, params) = (
            kind.apply(&a, &txn),
            a,
            [0, 1]
                .map(|at| number(arguments.get(at).copied().unwrap_or(0)))
                .join(", "),
        );
        kind.merge(&mut merged, &b);
        let answers = [
            next.is_ok().into(),
            answer(kind.is_valid(&a)),
            answer(kind.contains(0, &b, &a)),
            kind.segment(&a).map_or(-1, i32::from),
            kind.allows(1, &txn).into(),
        ];
        writeln!(
            program,
            "{{{}, {{{transaction}, {{{params}}}}}, {}}},",
            [a, b, next.unwrap_or(a), merged].map(state).join(", "),
            answers.map(|answer| answer.to_string()).join(", ")
        )
        .unwrap();
    }
    program += "};
int main(void) {
    for (unsigned i = 0; i < sizeof cases / sizeof *cases; i++) {
        odd_state next = cases[i].a, merged = cases[i].a;
        odd_merge(0, &merged, &cases[i].b);
        if ((odd_apply(0, &cases[i].a, &cases[i].txn, &next) == 1) != cases[i].gives || memcmp(&next, &cases[i].next, sizeof next)) return 1;
        if (memcmp(&merged, &cases[i].merged, sizeof merged) || odd_is_valid(0, &cases[i].a) != cases[i].valid) return 2;
        if (odd_contains(0, 0, &cases[i].b, &cases[i].a) != cases[i].inside || odd_segment(0, &cases[i].a) != cases[i].segment) return 3;
        if (odd_allows(0, 1, &cases[i].txn) != cases[i].allowed) return 4;
    }
    return 0;
}
";
    std::fs::write(dir.path().join("odd.c"), program).unwrap();
    let compiled = Command::new("cc")
        .current_dir(&dir)
        .args("-std=c99 -O1 -Wall -Wextra -Werror -pedantic -o odd odd.c".split(' '))
        .status();
    assert!(compiled.unwrap().success());
    assert_eq!(
        Command::new(dir.path().join("odd"))
            .status()
            .unwrap()
            .code(),
        Some(0)
    );
}
