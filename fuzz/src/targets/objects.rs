//! Object files. An object that is accepted can be run, printed and written as code.

use segment_synth::{Call, Evaluator, Object, emit};

pub fn run(input: &[u8]) {
    let text = String::from_utf8_lossy(input);
    let object = match text.parse::<Object>() {
        Ok(object) => object,
        Err(error) => return assert!((1..=text.split('\n').count()).contains(&error.line)),
    };
    let (start, segments) = (
        object.start(),
        [object.segments(), &[object.whole()]].concat(),
    );
    assert_eq!(
        object.state_from_json(&object.state_json(start)).as_ref(),
        Ok(start)
    );
    for segment in &segments {
        let condition = object.condition_text(segment);
        let again = object
            .segment(&condition, &[])
            .unwrap_or_else(|error| panic!("{condition}: {error}"));
        let [first, second] = [segment, &again].map(|segment| Evaluator::new(&object, segment));
        assert_eq!(
            first.contains(start, start),
            second.contains(start, start),
            "{condition}"
        );
    }
    let evaluator = Evaluator::new(&object, &object.whole());
    for transaction in 0..object.transactions().len() {
        for arguments in 0..3 {
            if let Some(Some(state)) =
                evaluator.apply(start, &Call::new(transaction, vec![1; arguments]))
            {
                assert_eq!(
                    evaluator.merge(start, &state),
                    evaluator.merge(&state, start)
                );
                assert_eq!(
                    evaluator.merge(&state, &state),
                    state,
                    "{}",
                    object.state_text(&state)
                );
            }
        }
    }
    emit::rust(&object, &segments, "fuzzed").unwrap();
    emit::c(&object, &segments, "fuzzed").unwrap();
}

pub fn seeds() -> Vec<Vec<u8>> {
    let seeds = [
        include_str!("../../../examples/objects/stock.toml"),
        include_str!("../../../segment-synth/tests/synth/generated/odd.toml"),
        super::solver::OBJECT,
    ];
    seeds.map(Vec::from).into()
}
