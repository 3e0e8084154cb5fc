//! Where the paper's pseudocode goes wrong.

use crate::rig::{Use::*, *};

const ALL: SweepRule = SweepRule::new(u64::MAX);

fn status_of(store: &Store) -> String {
    store
        .names()
        .into_iter()
        .find(|name| name.contains(":s:"))
        .unwrap()
}

#[test]
fn of_two_that_find_a_key_missing_and_insert_the_others_one_aborts() {
    let (_, mut a, mut b) = start();
    let (first, second) = (a.begin(), b.begin());
    assert_eq!(
        (
            a.open(first, &[("p", Read)]),
            b.open(second, &[("q", Read)])
        ),
        (Ok(vec!["-".into()]), Ok(vec!["-".into()]))
    );
    assert_eq!(
        (
            a.commit(first, &[("q", "1")]),
            b.commit(second, &[("p", "1")])
        ),
        (COMMITTED, CONFLICT)
    );
}

#[test]
fn a_missing_key_that_comes_and_goes_is_noticed() {
    let (_, mut a, mut b) = start();
    let txn = a.begin();
    a.open(txn, &[("p", Read), ("x", Read)]).unwrap();
    b.write(&[("p", "1")]);
    b.write(&[("p", "-")]);
    assert_eq!(a.open(txn, &[("y", Read)]), Err(CONFLICT));
}

#[test]
fn a_transaction_that_will_abort_never_sees_a_mixed_state() {
    for (first, second) in [(Read, Read), (Read, Write), (Write, Read), (Update, Update)] {
        let (_, mut a, mut b) = start();
        let txn = a.begin();
        assert_eq!(a.open(txn, &[("x", first)]).unwrap(), ["1"]);
        b.write(&[("x", "2"), ("y", "2")]);
        assert_eq!(a.open(txn, &[("y", second)]), Err(CONFLICT));
    }
}

#[test]
fn no_command_does_harm_when_it_comes_again_much_later() {
    let (store, mut a, mut b) = start();
    let (txn, long, mut sent) = (a.begin(), "v".repeat(2000), Vec::new());
    let mut note = |held: &Held| {
        sent.push(held.clone());
        None
    };
    assert_eq!(
        a.commit_with(txn, &[("x", &long), ("y", "-"), ("new", "2")], &mut note),
        COMMITTED
    );
    a.wait_with(&mut note);
    b.write(&[("x", "3"), ("y", "3"), ("new", "-")]);
    for held in sent.iter().chain(sent.iter().rev()) {
        store.run(&held.item, held.action);
        assert_eq!(b.read(&["x", "y", "new"]), ["3", "3", "-"]);
    }
    b.sweep(ALL).unwrap();
    assert!(
        store
            .names()
            .iter()
            .filter(|name| !name.ends_with("horizon"))
            .eq(["txkit:k:x", "txkit:k:y"].iter())
    );
}

#[test]
fn a_lock_or_a_commit_whose_reply_is_lost_or_is_that_of_a_repeat_has_still_happened() {
    for is_hit in [Held::is_lock, Held::is_commit] {
        for reply in [Reply::Lost, Reply::Changed] {
            let ((store, mut a, mut b), long) = (start(), "v".repeat(2000));
            let txn = a.begin();
            let lose = |held: &Held| {
                is_hit(held)
                    .then(|| store.run(&held.item, held.action))
                    .map(|_| reply)
            };
            assert_eq!(
                a.commit_with(txn, &[("x", &long), ("y", "2")], lose),
                COMMITTED
            );
            assert_eq!(b.read(&["x", "y"]), [&long, "2"]);
            a.tidy();
            assert_eq!(store.names().len(), 2);
        }
    }
}

#[test]
fn an_outcome_is_unknown_only_if_the_store_stays_away() {
    for (lost, outcome) in [
        (100, COMMITTED),
        (u32::MAX, Outcome::Unknown(Cause::TimedOut)),
    ] {
        let ((_, mut a, _), mut left) = (start(), None);
        let txn = a.begin();
        let away = |held: &Held| {
            left = left
                .or(held.is_commit().then_some(lost))
                .map(|left| left.saturating_sub(1));
            left.filter(|&left| left > 0).map(|_| Reply::Lost)
        };
        assert_eq!(a.commit_with(txn, &[("x", "2")], away), outcome);
    }
}

#[test]
fn a_lost_status_or_value_is_reported_and_never_taken_for_an_abort() {
    for (kind, damage) in [(":s:", Damage::LostStatus), (":v:", Damage::LostValue)] {
        let (store, mut a, mut b) = start();
        let txn = a.begin();
        assert_eq!(a.commit(txn, &[("x", &"v".repeat(2000))]), COMMITTED);
        store.run(
            store
                .names()
                .iter()
                .find(|name| name.contains(kind))
                .unwrap(),
            Action::Delete(None),
        );
        let (report, mut repair) = (Outcome::Aborted(damage.into()), ALL);
        assert_eq!(
            (b.try_read(&["x"]), b.sweep(ALL), b.try_read(&["x"])),
            (Err(report), Err(report), Err(report))
        );
        repair.repairs = true;
        b.sweep(repair).unwrap();
        assert_eq!(b.read(&["x"]), ["1"]);
    }
}

#[test]
fn a_status_that_is_tidied_away_between_two_reads_is_no_damage() {
    let (_, mut a, mut b) = start();
    let (writer, reader) = (a.begin(), b.begin());
    assert_eq!(a.commit(writer, &[("x", "2")]), COMMITTED);
    b.start_open(reader, &[("x", Read)]);
    let tidy_first = |held: &Held| held.item.contains(":s:").then(|| a.tidy()).and(None);
    assert_eq!(
        (b.wait_with(tidy_first), b.client.get(reader, b"x")),
        (Some(Event::Opened(reader)), Ok(Some(&b"2"[..])))
    );
}

#[test]
fn a_lock_that_lands_after_its_status_was_swept_is_no_damage() {
    let ((store, mut a, mut b), mut late) = (start(), None);
    let txn = a.begin();
    let hold_back = |held: &Held| {
        (late.is_some() || held.is_lock())
            .then(|| late.get_or_insert(held.clone()))
            .map(|_| Reply::Lost)
    };
    assert_eq!(
        a.commit_with(txn, &[("x", "2")], hold_back),
        Outcome::Aborted(Cause::TimedOut)
    );
    a.tidy();
    b.sweep(ALL).unwrap();
    assert_eq!(
        late.map(|held| store.run(&held.item, held.action)),
        Some(Reply::Done)
    );
    assert_eq!(
        (b.read(&["x"]), b.client.counters().orphans),
        (vec!["1".into()], 1)
    );
}

#[test]
fn a_client_that_stops_after_any_command_blocks_nobody_and_a_sweep_leaves_only_keys() {
    for (commands, sweeps_first) in
        (0..30).flat_map(|commands| [(commands, false), (commands, true)])
    {
        let ((store, mut a, mut b), long, mut served) = (start(), "v".repeat(2000), 0);
        let mut until_death = |_: &Held| {
            served += 1;
            (served > commands).then_some(Reply::Lost)
        };
        let txn = a.begin();
        let outcome = a.commit_with(
            txn,
            &[("x", &long), ("y", "-"), ("z", "2")],
            &mut until_death,
        );
        a.wait_with(&mut until_death);
        if sweeps_first {
            b.sweep(ALL).unwrap();
        }
        let values = b.read(&["x", "y", "z"]);
        assert!(values == [&long, "-", "2"] || (values == ["1", "1", "-"] && outcome != COMMITTED));
        b.write(&[("x", "3")]);
        b.sweep(ALL).unwrap();
        assert_eq!(
            store
                .names()
                .iter()
                .filter(|name| !name.ends_with("horizon"))
                .count(),
            2
        );
    }
}

#[test]
fn a_sweep_leaves_young_transactions_alone() {
    let (store, mut a, mut b) = start();
    a.now_ns = 100;
    let txn = a.begin();
    a.open(txn, &[("x", Write)]).unwrap();
    b.sweep(SweepRule::new(99)).unwrap();
    assert!(!status_of(&store).is_empty());
    assert_eq!(a.commit(txn, &[("x", "2")]), COMMITTED);
}

#[test]
fn each_manager_waits_for_a_bounded_time_at_most() {
    for (manager, priority, keys, waits) in [
        (Manager::Backoff, 9, 3, 7),
        (Manager::Priority, 0, 3, 7),
        (Manager::Priority, 1, 1, 0),
        (Manager::Work, 0, 1, 7),
        (Manager::Work, 0, 3, 0),
    ] {
        let (store, ..) = start();
        let [mut owner, mut rival] = [1, 2].map(|seed| {
            let mut config = config(seed);
            config.manager = manager;
            store.user_with(&config)
        });
        let (first, second) = (owner.begin(), rival.client.begin(1, priority).unwrap());
        owner.open(first, &[("x", Write), ("y", Write)]).unwrap();
        rival
            .open(second, &[("x", Write), ("p", Read), ("q", Read)][..keys])
            .unwrap();
        assert_eq!(
            (rival.client.counters().waits, rival.now_ns < 13_000_000),
            (waits, true)
        );
        assert_eq!(
            (
                rival.commit(second, &[("x", "3")]),
                owner.commit(first, &[("x", "2")])
            ),
            (COMMITTED, CONFLICT)
        );
    }
}

#[test]
fn readers_abort_no_reader() {
    let (_, mut a, mut b) = start();
    let txn = a.begin();
    a.open(txn, &[("x", Read), ("missing", Read)]).unwrap();
    assert_eq!(b.read(&["x", "missing", "y"]), ["1", "-", "1"]);
    assert_eq!(
        (a.commit(txn, &[("y", "2")]), b.client.counters().waits),
        (COMMITTED, 0)
    );
}

#[test]
fn a_full_store_can_refuse_the_commit_and_the_abort_and_nothing_is_half_done() {
    let ((_, mut a, mut b), mut is_full) = (start(), false);
    let mut fill_up = |held: &Held| {
        is_full |= held.is_commit();
        (is_full && matches!(held.action, Action::Add(_) | Action::Swap(..))).then_some(Reply::Full)
    };
    let txn = a.begin();
    assert_eq!(
        a.commit_with(txn, &[("x", "2"), ("y", "2")], &mut fill_up),
        Outcome::Aborted(Cause::StoreFull)
    );
    assert_eq!(
        (a.wait_with(&mut fill_up), a.client.is_idle()),
        (None, true)
    );
    assert_eq!(b.read(&["x", "y"]), ["1", "1"]);
}

#[test]
fn an_item_of_someone_else_is_reported_and_left_alone() {
    let (store, mut a, _) = start();
    store.run("txkit:k:z", Action::Add(b"hello"));
    let txn = a.begin();
    assert!(matches!(
        a.commit(txn, &[("x", "2"), ("z", "2")]),
        Outcome::Aborted(Cause::Damaged(Damage::Unreadable(_)))
    ));
    assert!(matches!(
        store.run("txkit:k:z", Action::Get),
        Reply::Found(_, b"hello")
    ));
}

#[test]
fn calls_past_a_limit_or_out_of_turn_change_nothing() {
    let (_, mut a, _) = start();
    let txn = a.begin();
    assert_eq!(a.client.get(txn, b"x"), Err(CallError::NotOpened));
    assert_eq!(
        a.client.set(txn, b"x", Some(&[0; 29_981])),
        Err(CallError::TooLarge(TooLarge::Value(29_980)))
    );
    let big: Vec<_> = (0..5)
        .map(|key| a.client.set(txn, &[key], Some(&[0; 29_980])))
        .collect();
    assert_eq!(big[3..], [Ok(()), Err(CallError::ArenaFull)]);
    assert_eq!(
        (0..=100).try_for_each(|key| a.client.set(txn, &[key], None)),
        Err(CallError::TooLarge(TooLarge::Keys(100)))
    );
    assert_eq!(
        [(); 3].map(|()| a.client.begin(1, 0).is_ok()),
        [true, true, false]
    );
    assert_eq!(
        (a.commit(txn, &[]), a.client.abort(1, txn)),
        (COMMITTED, Err(CallError::NotReady))
    );
}
