//! What object files mean, and what is wrong with those that are refused.

use proptest::prelude::*;
use segment_synth::{Call, Evaluator, Object, Solver};

const FILE: &str = r#"invariant = "True"
[state]
x = { type = "int", merge = "max", start = -7 }
o = { type = "nat", optional = true, merge = "min" }
b = { type = "bool", merge = "or", start = true }
s = { type = "set", of = [-1, 5], merge = "union", start = [-1, 2, 4] }
t = { type = "set", of = [2, 9], merge = "intersection", start = [2, 9] }
[transactions]
swap = { params = { n = [0, 9] }, set = { x = "n", o = "x + 7", s = "s | {n}" } }
"#;

#[test]
fn expressions_mean_what_they_do_in_python_and_are_written_back_alike() {
    let object: Object = FILE.parse().unwrap();
    for (text, expected) in [
        (
            "x // 2 == -4 and -x // 2 == 3 and 1 - 2 - 3 == -4 and 2 + 3 * -x == 23 and 2 * (3 + 4) == 14",
            Some(true),
        ),
        ("-8 < x <= -7 != 0 and not 1 < 3 < 2", Some(true)),
        (
            "not x == 1 and (b or False and False) and (1 if not b else 2 if b else 3) == 2",
            Some(true),
        ),
        (
            "o == None and o < x and max(o, x) == x and min(o, x, 3) == None and o != 0",
            Some(true),
        ),
        (
            "max(s) == 4 and min(s) == -1 and len(s | t) == 4 and max(s - s) == None and min(set()) == None",
            Some(true),
        ),
        (
            "s & t == {2} and s - t == {-1, 4} and {2} < s and not s < s and not (s <= t or t <= s) and t >= set()",
            Some(true),
        ),
        (
            "9 in t and x not in s and o not in s and x in {-7, 1000} and agreed.x == x",
            Some(true),
        ),
        ("o == None or o + 1 > 0", Some(true)),
        ("o + 1 > 0 or True", Some(false)),
        (
            "{x} != s and not {x} <= s and s < s | {x} and s - {x} == s and s & {x, 2} == {2} and min({x, 100}) == x",
            Some(true),
        ),
        ("len({x}) == 1", Some(false)),
        ("(x * 9223372036854775807 if False else 0) == 0", Some(true)),
        ("x * 9223372036854775807 < 0", None),
    ] {
        let segment = object.segment(text, &[]).unwrap();
        assert_eq!(
            Evaluator::new(&object, &segment).contains(object.start(), object.start()),
            expected,
            "{text}"
        );
        assert_eq!(
            object.segment(&object.condition_text(&segment), &[]),
            Ok(segment),
            "{text}"
        );
    }
}

#[test]
fn a_transaction_assigns_all_at_once_and_aborts_outside_its_ranges() {
    let object: Object = FILE.parse().unwrap();
    let evaluator = Evaluator::new(&object, &object.whole());
    let swap = |n| {
        evaluator
            .apply(object.start(), &Call::new(0, vec![n]))
            .unwrap()
    };
    assert_eq!(
        object.state_text(&swap(3).unwrap()),
        "x = 3, o = 0, b = True, s = {-1, 2, 3, 4}, t = {2, 9}"
    );
    assert_eq!(
        object.state_text(&evaluator.merge(&swap(3).unwrap(), object.start())),
        "x = 3, o = None, b = True, s = {-1, 2, 3, 4}, t = {2, 9}"
    );
    assert_eq!((swap(6), swap(-1)), (None, None));
}

#[test]
fn an_error_points_at_its_line_and_column() {
    let (deep, long) = (
        format!("{}b", "(".repeat(100_000)),
        format!("b{}", " or b".repeat(100_000)),
    );
    for (from, to, error) in [
        (
            "\"True\"",
            "\"x + y > 0\"",
            "line 1, column 18: there is no field or parameter \"y\"",
        ),
        (
            "\"True\"",
            "\"x + 1\"",
            "line 1, column 14: expected a condition, found a number",
        ),
        (
            "\"True\"",
            "\"x // x > 0\"",
            "line 1, column 19: // needs a positive constant",
        ),
        (
            "\"True\"",
            "'''\nb and\n  b = 1'''",
            "line 3, column 5: expected an operator or the end, found \"=\"",
        ),
        (
            "\"True\"",
            "\"agreed.b\"",
            "line 1, column 14: only a segment",
        ),
        (
            "\"True\"",
            "\"x > 0\"",
            "line 1, column 13: the start state breaks the invariant",
        ),
        ("True", &deep, "line 1, column 64: the expression is nested"),
        (
            "True",
            &long,
            "line 1, column 14: the expression is over the limit",
        ),
        (
            "merge = \"or\"",
            "merge = \"max\"",
            "line 5, column 30: this type merges by \"or\" or \"and\"",
        ),
        (
            "start = -7",
            "strat = -7",
            "line 3, column 36: unknown key \"strat\"",
        ),
        (
            "start = [2, 9]",
            "start = [1]",
            "line 7, column 66: t needs a list of numbers from 2 to 9",
        ),
        (
            "[2, 9], merge",
            "[2, 63], merge",
            "line 2, column 1: there must be a field, and all sets together may span 64",
        ),
        ("{n}", "{b}", "line 9, column 75: expected a number"),
        ("[transactions]", "[transactions", "line 8, column 14: "),
    ] {
        let found = FILE
            .replace(from, to)
            .parse::<Object>()
            .unwrap_err()
            .to_string();
        assert!(found.starts_with(error), "{found:.200}");
    }
}

#[test]
fn a_missing_solver_says_what_to_install() {
    assert!(
        Solver::start("no-such-solver", std::time::Duration::ZERO)
            .unwrap_err()
            .to_string()
            .contains("apt install z3")
    );
}

#[test]
fn an_answer_that_is_no_model_is_an_error_that_quotes_it() {
    let directory = tempfile::tempdir().unwrap();
    let object: Object = FILE.parse().unwrap();
    for answer in [
        r#"(error "model is not available")"#,
        "((i0))",
        "((i0 1))",
        "()",
        "sat",
    ] {
        let script = format!(
            "#!/bin/sh\nwhile read -r line; do case $line in\n\
             *check-sat*) echo sat ;; *get-value*) echo '{answer}' ;; *) echo success ;;\nesac; done\n"
        );
        // A file that this process had open for writing may be busy, if another test forks.
        let program = directory.path().join("solver");
        let mut write = std::process::Command::new("sh");
        write.args(["-c", r#"printf %s "$1" >"$0" && chmod +x "$0""#]);
        assert!(write.arg(&program).arg(script).status().unwrap().success());
        let solver =
            &mut Solver::start(program.to_str().unwrap(), std::time::Duration::ZERO).unwrap();
        let error = segment_synth::Checker::new(&object, solver)
            .rises(0)
            .unwrap_err();
        assert!(error.to_string().contains(answer), "{error}");
    }
}

proptest! {
    #[test]
    fn no_edit_of_a_file_reaches_a_panic(at in 0..FILE.len(), removed in 0..6_usize, added in "(-|[0-9]{1,20}|[(){}\"=,.\\[\\]\n]| x| not | max|é){0,4}") {
        if let Ok(object) = format!("{}{added}{}", &FILE[..at], &FILE[FILE.len().min(at + removed)..]).parse::<Object>() {
            prop_assert_eq!(Evaluator::new(&object, &object.whole()).contains(object.start(), object.start()), Some(true));
        }
    }
}
