//! The checker accepts what Read Atomic allows and rejects each anomaly.

use txkit_sim::read_atomic::{Anomaly, History, Key, WriteNumber};

const X: Key = 0;
const Y: Key = 1;
const PUT_BOTH: [(Key, bool); 2] = [(X, false), (Y, false)];

fn acknowledged(history: &mut History, changes: &[(Key, bool)]) -> WriteNumber {
    let write = history.begin_write(changes.to_vec());
    history.acknowledge(write);
    write
}

fn read(history: &mut History, x: Option<WriteNumber>, y: Option<WriteNumber>) {
    let began = history.now();
    history.read(began, vec![(X, x), (Y, y)]);
}

#[test]
fn a_write_in_progress_may_be_seen_whole_or_not_at_all() {
    let mut history = History::default();
    let write = Some(history.begin_write(PUT_BOTH.to_vec()));
    read(&mut history, write, write);
    read(&mut history, None, None);
    assert_eq!(history.check(&[]), Ok(()));
    read(&mut history, write, None);
    assert_eq!(history.check(&[]), Err(Anomaly::Fractured(2, Y, 0)));
}

#[test]
fn halves_of_two_concurrent_writes_fit_no_order() {
    let mut history = History::default();
    let [first, second] = [(); 2].map(|()| history.begin_write(PUT_BOTH.to_vec()));
    read(&mut history, Some(first), Some(second));
    assert_eq!(history.check(&[]), Err(Anomaly::Fractured(0, Y, first)));
}

#[test]
fn aborted_and_invented_values_are_dirty() {
    for source in [0, 9] {
        let mut history = History::default();
        let write = history.begin_write(PUT_BOTH.to_vec());
        read(&mut history, Some(source), Some(source));
        history.abort(write);
        assert_eq!(history.check(&[]), Err(Anomaly::Dirty(0, X)));
    }
}

#[test]
fn an_acknowledged_write_must_be_seen() {
    let mut history = History::default();
    let old = acknowledged(&mut history, &PUT_BOTH);
    let new = acknowledged(&mut history, &PUT_BOTH);
    assert_eq!(
        history.check(&[new, old]),
        Err(Anomaly::Reordered(old, new))
    );
    read(&mut history, Some(old), Some(old));
    assert_eq!(history.check(&[]), Err(Anomaly::Stale(0, X, new)));
}

#[test]
fn half_of_a_delete_is_an_anomaly() {
    let mut history = History::default();
    let old = acknowledged(&mut history, &PUT_BOTH);
    history.begin_write(vec![(X, true), (Y, true)]);
    read(&mut history, None, None);
    assert_eq!(history.check(&[]), Ok(()));
    read(&mut history, None, Some(old));
    assert_eq!(history.check(&[]), Err(Anomaly::Fractured(1, X, old)));
}

#[test]
fn a_wipe_excuses_staleness_but_not_a_fracture() {
    let mut history = History::default();
    let write = acknowledged(&mut history, &PUT_BOTH);
    history.wipe(Y);
    let began = history.now();
    history.read(began, vec![(Y, None)]);
    assert_eq!(history.check(&[]), Ok(()));
    read(&mut history, Some(write), None);
    assert_eq!(history.check(&[]), Err(Anomaly::Fractured(1, Y, write)));
}

#[test]
fn a_write_that_was_seen_must_stay_once_all_has_settled() {
    let mut history = History::default();
    let write = Some(history.begin_write(PUT_BOTH.to_vec()));
    read(&mut history, write, write);
    history.settle();
    read(&mut history, None, None);
    assert_eq!(history.check(&[]), Err(Anomaly::Stale(1, X, 0)));
}
