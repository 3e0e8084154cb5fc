//! Small random objects, whose meaning this file knows apart from the crate, against brute force.

use std::collections::BTreeSet;
use std::rc::Rc;

use segment_synth::{Checker, Evaluator, Object, Origin, Segment, State, Verdict};
use serde_json::json;
use txkit_base::Rng;

/// x from -1 to 2; y from 0 to 2, or `None`; s, the bits of a set of 1 and 2; and b.
type Point = (i64, Option<i64>, u8, bool);
/// Its text, and its value at a point with a parameter.
type Term<T> = (String, Rc<dyn Fn(Point, i64) -> T>);

fn term<T>(text: String, value: impl Fn(Point, i64) -> T + 'static) -> Term<T> {
    (text, Rc::new(value))
}

fn number(rng: &mut Rng, depth: u32, has_param: bool) -> Term<i64> {
    let constant = rng.below(4) as i64 - 1;
    match rng.below(if depth == 0 { 7 } else { 13 }) {
        0 if has_param => term("e".into(), |_, e| e),
        0..3 => term("x".into(), |point, _| point.0),
        3 | 4 => term("max(y, 0)".into(), |point, _| point.1.unwrap_or(0)),
        5 => term("len(s)".into(), |point, _| point.2.count_ones().into()),
        6 => term(format!("({constant})"), move |_, _| constant),
        choice => {
            let [(a, f), (b, g)] = [(); 2].map(|()| number(rng, depth - 1, has_param));
            match choice {
                7 | 8 => term(format!("({a} + {b})"), move |point, e| {
                    f(point, e) + g(point, e)
                }),
                9 => term(format!("({a} - {b})"), move |point, e| {
                    f(point, e) - g(point, e)
                }),
                10 => term(format!("({a} * {b})"), move |point, e| {
                    f(point, e) * g(point, e)
                }),
                11 => term(format!("(min({a}, {b}) // 2)"), move |point, e| {
                    f(point, e).min(g(point, e)).div_euclid(2)
                }),
                _ => term(format!("({a} if b else {b})"), move |point, e| {
                    if point.3 { f(point, e) } else { g(point, e) }
                }),
            }
        }
    }
}

fn greatest(set: u8) -> Option<i64> {
    set.checked_ilog2().map(|bit| 1 + i64::from(bit))
}

fn condition(rng: &mut Rng, depth: u32) -> Term<bool> {
    let [(a, f), (b, g)] = [1, 0].map(|depth| number(rng, depth, false));
    match rng.below(if depth == 0 { 8 } else { 14 }) {
        0 => term("b".into(), |point, _| point.3),
        1 => term("y <= max(s)".into(), |point, _| {
            point.1 <= greatest(point.2)
        }),
        2 => term(format!("{b} not in s"), move |point, e| {
            ![1, 2]
                .into_iter()
                .any(|n| n == g(point, e) && point.2 >> (n - 1) & 1 != 0)
        }),
        3 => term(format!("{a} != {b}"), move |point, e| {
            f(point, e) != g(point, e)
        }),
        4 | 5 => term(format!("{a} <= {b}"), move |point, e| {
            f(point, e) <= g(point, e)
        }),
        6 | 7 => term(
            format!("x + max(y, 0) + len(s) < 2 + {b}"),
            move |point, e| {
                point.0 + point.1.unwrap_or(0) + i64::from(point.2.count_ones()) < 2 + g(point, e)
            },
        ),
        choice => {
            let [(a, f), (b, g)] = [(); 2].map(|()| condition(rng, depth - 1));
            if choice < 11 {
                term(format!("(not {a} or {b})"), move |point, e| {
                    !f(point, e) || g(point, e)
                })
            } else {
                term(format!("({a} and {b})"), move |point, e| {
                    f(point, e) && g(point, e)
                })
            }
        }
    }
}

fn transaction(rng: &mut Rng) -> Term<Point> {
    let (a, f) = number(rng, 1, true);
    match rng.below(9) {
        0 | 1 => term("x = 'x + 1'".into(), |(x, y, s, b), _| (x + 1, y, s, b)),
        2 => term(format!("x = '{a}'"), move |point, e| {
            (f(point, e), point.1, point.2, point.3)
        }),
        3 => term("y = 'max(y, 0) + 1'".into(), |(x, y, s, b), _| {
            (x, Some(y.unwrap_or(0) + 1), s, b)
        }),
        4 => term("y = 'max(s)', x = 'x - 1'".into(), |(x, _, s, b), _| {
            (x - 1, greatest(s), s, b)
        }),
        5 | 6 => term("s = 's | {e}'".into(), |(x, y, s, b), e| {
            (x, y, s | e as u8, b)
        }),
        7 => term("s = 's - {e}'".into(), |(x, y, s, b), e| {
            (x, y, s & !(e as u8), b)
        }),
        _ => term("b = 'not b'".into(), |(x, y, s, b), _| (x, y, s, !b)),
    }
}

fn points() -> impl Iterator<Item = Point> {
    (0..128).map(|n: i64| {
        (
            n % 4 - 1,
            Some(n / 4 % 4 - 1).filter(|&y| y >= 0),
            (n / 16 % 4) as u8,
            n >= 64,
        )
    })
}

struct Model {
    object: Object,
    valid: BTreeSet<Point>,
    transactions: Vec<Term<Point>>,
    rises: [bool; 4],
    start: Point,
}

impl Model {
    fn draw(rng: &mut Rng) -> Option<Self> {
        let (invariant, rises) = (condition(rng, 1), [(); 4].map(|()| rng.chance(4, 5)));
        let valid: BTreeSet<_> = points().filter(|&point| invariant.1(point, 0)).collect();
        let start = *valid.iter().nth(rng.below(valid.len() as u64) as usize)?;
        let transactions: Vec<_> = (0..rng.between(2, 4)).map(|_| transaction(rng)).collect();
        let merge = |at: usize, merges: [&'static str; 2]| merges[usize::from(!rises[at])];
        let text = format!(
            "invariant = '-1 <= x <= 2 and y <= 2 and {}'\n[state]\nx = {{ type = 'int', merge = '{}', start = {} }}\ny = {{ type = 'nat', optional = true, merge = '{}'{} }}
            s = {{ type = 'set', of = [1, 2], merge = '{}', start = {:?} }}\nb = {{ type = 'bool', merge = '{}', start = {} }}\n[transactions]\n{}",
            invariant.0,
            merge(0, ["max", "min"]),
            start.0,
            merge(1, ["max", "min"]),
            start.1.map_or(String::new(), |y| format!(", start = {y}")),
            merge(2, ["union", "intersection"]),
            elements(start.2),
            merge(3, ["or", "and"]),
            start.3,
            transactions.iter().enumerate().map(|(at, term)| format!("t{at} = {{ params.e = [1, 2], set = {{ {} }} }}\n", term.0)).collect::<String>(),
        );
        Some(Self {
            object: text.parse().unwrap(),
            valid,
            transactions,
            rises,
            start,
        })
    }

    fn state(&self, (x, y, s, b): Point) -> State {
        crate::state(
            &self.object,
            json!({ "x": x, "y": y, "s": elements(s), "b": b }),
        )
    }

    fn point(&self, state: &State) -> Point {
        points().find(|&point| self.state(point) == *state).unwrap()
    }

    fn merge(&self, a: Point, b: Point) -> Point {
        let (up, down) = (
            (a.0.max(b.0), a.1.max(b.1), a.2 | b.2, a.3 | b.3),
            (a.0.min(b.0), a.1.min(b.1), a.2 & b.2, a.3 & b.3),
        );
        let side = |at: usize| if self.rises[at] { up } else { down };
        (side(0).0, side(1).1, side(2).2, side(3).3)
    }

    fn steps(&self, from: Point, transaction: usize) -> [Point; 2] {
        [1, 2].map(|e| self.transactions[transaction].1(from, e))
    }

    fn is_confluent(&self, start: Point, transactions: &[usize], inside: &BTreeSet<Point>) -> bool {
        let (mut reached, mut at) = (vec![start], 0);
        while let Some(&point) = reached.get(at) {
            let merges: Vec<_> = reached[..at]
                .iter()
                .map(|&other| self.merge(point, other))
                .collect();
            if !merges.iter().all(|merged| inside.contains(merged)) {
                return false;
            }
            for next in transactions
                .iter()
                .flat_map(|&transaction| self.steps(point, transaction))
                .chain(merges)
            {
                reached
                    .extend((inside.contains(&next) && !reached.contains(&next)).then_some(next));
            }
            at += 1;
        }
        true
    }

    fn conflicts(&self, [first, second]: [usize; 2]) -> bool {
        let steps = |from, transaction| {
            self.steps(from, transaction)
                .into_iter()
                .filter(|next| self.valid.contains(next))
        };
        self.valid.iter().any(|&from| {
            steps(from, first)
                .any(|a| steps(from, second).any(|b| !self.valid.contains(&self.merge(a, b))))
        })
    }

    /// Each segment is confluent from every state that it contains, and each valid state is in one.
    fn assert_sound(&self, segments: &[Segment]) {
        let (states, mut uncovered): (Vec<_>, _) = (
            self.valid
                .iter()
                .map(|&point| (point, self.state(point)))
                .collect(),
            self.valid.clone(),
        );
        for segment in segments {
            let (evaluator, is_relative) = (
                Evaluator::new(&self.object, segment),
                self.object.condition_text(segment).contains("agreed"),
            );
            let inside = |agreed: &State| {
                states
                    .iter()
                    .filter(|(_, state)| evaluator.contains(agreed, state).unwrap())
                    .map(|(point, _)| *point)
                    .collect::<BTreeSet<_>>()
            };
            let mut known = None;
            for (point, agreed) in states
                .iter()
                .filter(|(_, state)| evaluator.contains(state, state).unwrap())
            {
                let inside = known
                    .take()
                    .filter(|_| !is_relative)
                    .unwrap_or_else(|| inside(agreed));
                assert!(
                    self.is_confluent(*point, segment.transactions(), &inside),
                    "{}",
                    self.object.condition_text(segment)
                );
                known = Some(inside);
                uncovered.remove(point);
            }
        }
        assert!(uncovered.is_empty());
    }

    fn assert_replays(&self, steps: &[(Origin, State)]) {
        let points: Vec<_> = steps.iter().map(|step| self.point(&step.1)).collect();
        for (at, (origin, _)) in steps.iter().enumerate() {
            let expected = match origin {
                Origin::Call(from, call, times) => (0..*times).fold(points[*from], |point, _| {
                    self.transactions[call.transaction].1(point, call.arguments[0])
                }),
                Origin::Merge(a, b) => self.merge(points[*a], points[*b]),
                _ => self.start,
            };
            assert_eq!(
                (points[at], self.valid.contains(&expected)),
                (expected, at + 1 < steps.len())
            );
        }
    }
}

fn elements(set: u8) -> Vec<u8> {
    [1, 2]
        .into_iter()
        .filter(|element| set & element != 0)
        .collect()
}

/// Counts the objects that are closed, only confluent, and neither.
fn compare(seeds: std::ops::Range<u64>) -> [u32; 3] {
    let (solver, mut counts) = (&mut crate::solver(), [0; 3]);
    for seed in seeds {
        let mut rng = Rng::new(seed);
        let model = std::iter::repeat_with(|| Model::draw(&mut rng))
            .flatten()
            .next()
            .unwrap();
        let (object, whole, all) = (
            &model.object,
            model.object.whole(),
            Vec::from_iter(0..model.transactions.len()),
        );
        let checker = &mut Checker::new(object, solver);
        let is_closed = model.valid.iter().all(|&a| {
            model
                .valid
                .iter()
                .all(|&b| model.valid.contains(&model.merge(a, b)))
        });
        let (is_confluent, confluent) = (
            model.is_confluent(model.start, &all, &model.valid),
            checker.confluent(&whole, Some(object.start())).unwrap(),
        );
        assert_eq!(
            (checker.closed(&whole).unwrap().holds(), confluent.holds()),
            (Some(is_closed), Some(is_confluent)),
            "seed {seed}: {object:?}"
        );
        if let Verdict::No(witness) = confluent {
            model.assert_replays(witness.steps());
        }
        let pairs = all
            .iter()
            .flat_map(|&first| all[first..].iter().map(move |&second| [first, second]));
        assert!(
            checker
                .conflicts(&whole)
                .unwrap()
                .iter()
                .map(|conflict| conflict.transactions)
                .eq(pairs.filter(|&pair| model.conflicts(pair))),
            "seed {seed}"
        );
        if !is_closed {
            let everywhere = checker.confluent(&whole, None).unwrap().holds();
            assert!(
                everywhere.is_none_or(|holds| holds
                    == model.valid.iter().all(|&start| model.is_confluent(
                        start,
                        &all,
                        &model.valid
                    ))),
                "seed {seed}"
            );
            let segments = checker.synthesise().unwrap();
            assert!(
                segments
                    .iter()
                    .all(|segment| !segment.transactions().is_empty()),
                "seed {seed}"
            );
            model.assert_sound(&segments);
            model.assert_sound(&checker.synthesise_guided(&Default::default()).unwrap());
        }
        counts[usize::from(!is_closed) + usize::from(!is_confluent)] += 1;
    }
    counts
}

#[test]
#[ignore = "needs z3; make test runs it"]
fn brute_force_agrees_on_500_objects_and_finds_their_segmentations_sound() {
    let other = std::thread::spawn(|| compare(0..250));
    let counts = [compare(250..500), other.join().unwrap()];
    println!("{counts:?}");
    assert!(
        counts.as_flattened().iter().all(|&count| count >= 15),
        "{counts:?}"
    );
}
