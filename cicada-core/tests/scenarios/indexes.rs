//! The indexes against the standard library's map.

use std::collections::BTreeMap;
use std::ops::{Bound, ControlFlow, RangeBounds};

use proptest::prelude::*;

use crate::rig::*;

#[derive(Clone, Debug)]
enum Step {
    Put(Vec<u8>, u8),
    /// The first key from this one on.
    Delete(Vec<u8>),
    Scan(Bound<Vec<u8>>, Bound<Vec<u8>>),
    Commit,
    Abort,
}

/// Zeros, and long prefixes in common, are where comparing four bytes goes wrong.
fn key() -> impl Strategy<Value = Vec<u8>> {
    (
        0..3_usize,
        prop::collection::vec(prop::sample::select(vec![0, 1, 255]), 0..6),
    )
        .prop_map(|(prefix, rest)| [vec![0; 3 * prefix], rest].concat())
}

fn step(puts: u32) -> impl Strategy<Value = Step> {
    prop_oneof![
        puts => (key(), any::<u8>()).prop_map(|(key, value)| Step::Put(key, value)),
        10 => key().prop_map(Step::Delete),
        2 => (bound(), bound()).prop_map(|(from, to)| Step::Scan(from, to)),
        6 => Just(Step::Commit),
        1 => Just(Step::Abort),
    ]
}

fn bound() -> impl Strategy<Value = Bound<Vec<u8>>> {
    prop_oneof![
        key().prop_map(Bound::Included),
        key().prop_map(Bound::Excluded),
        Just(Bound::Unbounded)
    ]
}

fn play(client: &mut Client<'_>, steps: impl Iterator<Item = Step>) {
    let (mut committed, mut model) = (BTreeMap::new(), BTreeMap::new());
    client.begin();
    for step in steps {
        let txn = client.txn();
        match step {
            Step::Put(key, value) => {
                for table in [HASH, ORDERED] {
                    assert_eq!(
                        txn.get(table, &key).unwrap(),
                        model.get(&key).map(std::slice::from_ref)
                    );
                    txn.put(table, &key, &[value]).unwrap();
                }
                model.insert(key, value);
            }
            Step::Delete(from) => {
                let key = model
                    .range(from.clone()..)
                    .next()
                    .map_or(from, |(key, _)| key.clone());
                let existed = Ok(model.remove(&key).is_some());
                assert_eq!(
                    [HASH, ORDERED].map(|table| txn.delete(table, &key)),
                    [existed; 2]
                );
            }
            Step::Scan(from, to) => {
                let (range, mut found) = (
                    (
                        from.as_ref().map(Vec::as_slice),
                        to.as_ref().map(Vec::as_slice),
                    ),
                    Vec::new(),
                );
                let mut visit = |entry: Entry<'_>| {
                    found.push((entry.key.to_vec(), entry.value[0]));
                    ControlFlow::Continue(())
                };
                txn.scan(ORDERED, range, &mut visit)
                    .and_then(|()| txn.scan_back(ORDERED, range, &mut visit))
                    .unwrap();
                let expected = model
                    .clone()
                    .into_iter()
                    .filter(|(key, _)| (from.as_ref(), to.as_ref()).contains(key))
                    .collect::<Vec<_>>();
                assert!(
                    found
                        .iter()
                        .eq(expected.iter().chain(expected.iter().rev()))
                );
            }
            Step::Commit | Step::Abort => {
                if matches!(step, Step::Commit) {
                    client.commit().unwrap();
                    committed.clone_from(&model);
                }
                model.clone_from(&committed);
                client.worker.abort();
                client.worker.collect();
                client.begin();
            }
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(100))]

    #[test]
    fn they_grow_and_shrink_like_a_map(growth in prop::collection::vec(step(40), 0..500), decay in prop::collection::vec(step(2), 0..700), node_entries in 4..20_u16) {
        let mut config = config();
        config.node_entries = node_entries;
        with_config(&config, |_, [mut a, ..]| play(&mut a, growth.into_iter().chain(decay)));
    }
}
