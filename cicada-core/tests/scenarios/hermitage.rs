//! The ten anomalies that Hermitage tests databases for. Each story starts with 1 = 10 and 2 = 20, and
//! runs with the transactions begun in either order.

use crate::rig::*;

fn race(story: impl Fn(&mut Client<'_>, &mut Client<'_>, &mut Client<'_>)) {
    for is_reversed in [false, true] {
        with_store(|_, [mut a, mut b, mut c]| {
            c.begin().put(1, 10).put(2, 20).commit().unwrap();
            a.begin();
            b.begin();
            if is_reversed {
                story(&mut b, &mut a, &mut c)
            } else {
                story(&mut a, &mut b, &mut c)
            }
        });
    }
}

#[track_caller]
fn exactly_one(a: &mut Client<'_>, b: &mut Client<'_>) {
    let outcomes = [a.commit(), b.commit()];
    assert!(
        outcomes.contains(&Ok(())) && outcomes.contains(&Err(Conflict)),
        "{outcomes:?}"
    );
}

#[test]
fn g0_write_cycles() {
    race(|a, b, c| {
        a.put(1, 11);
        b.put(1, 12);
        a.put(2, 21).commit().unwrap();
        b.put(2, 22).commit().unwrap();
        assert!(matches!(
            c.both(),
            [Some(11), Some(21)] | [Some(12), Some(22)]
        ));
    });
}

#[test]
fn g1a_aborted_reads() {
    race(|a, b, c| {
        a.put(1, 101).worker.prepare().unwrap();
        assert!(matches!(b.try_get(1), Ok(Some(10)) | Err(Blocked)));
        a.worker.abort();
        assert_eq!(c.both(), [Some(10), Some(20)]);
    });
}

#[test]
fn g1b_intermediate_reads() {
    race(|a, b, c| {
        a.put(1, 101);
        assert_eq!(b.get(1), Some(10));
        a.put(1, 11).commit().unwrap();
        assert_eq!((b.get(1), c.both()[0]), (Some(10), Some(11)));
    });
}

#[test]
fn g1c_circular_information_flow() {
    race(|a, b, _| {
        assert_eq!(
            (a.put(1, 11).get(2), b.put(2, 22).get(1)),
            (Some(20), Some(10))
        );
        exactly_one(a, b);
    });
}

#[test]
fn otv_observed_transaction_vanishes() {
    race(|a, b, c| {
        a.put(1, 11).put(2, 19).commit().unwrap();
        b.put(1, 12).put(2, 18);
        assert_eq!(c.begin().get(1), Some(11));
        b.commit().unwrap();
        let second = c.get(2);
        assert_eq!(c.commit().is_ok(), second == Some(19));
    });
}

#[test]
fn pmp_predicate_many_preceders() {
    race(|a, b, _| {
        assert_eq!(a.select(|value| value == 30), []);
        b.put(3, 30).commit().unwrap();
        let is_first = a.txn().timestamp() < b.txn().timestamp();
        let again = a.txn().get(ORDERED, &[3]).map(|value| value.is_some());
        assert!(if is_first {
            again == Ok(false) && a.commit().is_ok()
        } else {
            a.commit() == Err(Conflict)
        });
    });
}

#[test]
fn p4_lost_update() {
    race(|a, b, _| {
        assert_eq!((a.get(1), b.get(1)), (Some(10), Some(10)));
        exactly_one(a.put(1, 11), b.put(1, 11));
    });
}

#[test]
fn g_single_read_skew() {
    race(|a, b, _| {
        assert_eq!(a.get(1), Some(10));
        b.put(1, 12).put(2, 18).commit().unwrap();
        let second = a.get(2);
        assert_eq!(a.commit().is_ok(), second == Some(20));
    });
}

#[test]
fn g2_item_write_skew() {
    race(|a, b, _| {
        assert_eq!([a.get(1), a.get(2)], [b.get(1), b.get(2)]);
        exactly_one(a.put(1, 11), b.put(2, 21));
    });
}

#[test]
fn g2_anti_dependency_cycles() {
    race(|a, b, _| {
        assert_eq!(
            (
                a.select(|value| value % 3 == 0),
                b.select(|value| value % 3 == 0)
            ),
            (vec![], vec![])
        );
        exactly_one(a.put(3, 30), b.put(4, 42));
    });
}
