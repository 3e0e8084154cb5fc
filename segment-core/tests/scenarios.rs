//! Stories of two or three replicas, whose messages are carried by hand.

use proptest::prelude::*;
use segment_core::lattice::*;
use segment_core::*;

/// x and y with a product of at most 0, in the segments x ≤ 0 ≤ y and y ≤ 0 ≤ x. A transaction adds to both.
#[derive(Clone, Copy)]
struct Signs;

type State = (Max<i64>, Max<i64>);
type Node = Replica<'static, Signs>;

impl Object for Signs {
    type State = State;
    type Txn = (i64, i64);

    fn start(&self) -> State {
        (Max(-42), Max(42))
    }
    fn merge(&self, state: &mut State, other: &State) {
        state.merge(other)
    }
    fn apply(&self, (x, y): &State, txn: &(i64, i64)) -> Result<State, Overflow> {
        Ok((
            Max(x.0.checked_add(txn.0).ok_or(Overflow)?),
            Max(y.0.checked_add(txn.1).ok_or(Overflow)?),
        ))
    }
    fn is_valid(&self, (x, y): &State) -> Result<bool, Overflow> {
        Ok(x.0.signum() * y.0.signum() <= 0)
    }
    fn segment(&self, agreed: &State) -> Option<u16> {
        Some((agreed.0.0 > 0 || agreed.1.0 < 0).into())
    }
    fn allows(&self, _: u16, _: &(i64, i64)) -> bool {
        true
    }
    fn contains(&self, segment: u16, _: &State, (x, y): &State) -> Result<bool, Overflow> {
        Ok(if segment == 0 {
            x.0 <= 0 && y.0 >= 0
        } else {
            x.0 >= 0 && y.0 <= 0
        })
    }
}

fn node(id: u8, replicas: u8) -> Node {
    let config = ReplicaConfig::new(id, replicas, 2);
    let layout = config.layout(&Signs).unwrap();
    Replica::new(
        &config,
        Signs,
        txkit_base::split_memory(&mut Box::leak(Box::new_uninit_slice(4096)), layout).unwrap(),
        0,
    )
    .unwrap()
}

fn save(node: &mut Node) -> Vec<u8> {
    let mut buffer = [0; 512];
    node.poll_persist(&mut buffer)
        .unwrap()
        .inspect(|record| node.handle_persisted(0, record.sequence))
        .map_or(Vec::new(), |record| buffer[..record.len].to_vec())
}

fn sent(node: &mut Node) -> Vec<(u8, Vec<u8>)> {
    let mut buffer = [0; 512];
    std::iter::from_fn(|| {
        node.poll_transmit(0, &mut buffer)
            .unwrap()
            .map(|message| (message.to, buffer[..message.len].to_vec()))
    })
    .collect()
}

/// Seconds `from` to `from + 3`, in which messages reach the first `present` replicas.
fn settle(nodes: &mut [Node], present: usize, from: u64) {
    for (second, at) in (from..from + 4).flat_map(|second| (0..present).map(move |at| (second, at)))
    {
        nodes[at].handle_timeout(second * 1_000_000_000);
        save(&mut nodes[at]);
        for (to, bytes) in sent(&mut nodes[at])
            .into_iter()
            .filter(|message| usize::from(message.0) < present)
        {
            nodes[usize::from(to)].handle_message(0, &bytes).unwrap();
        }
    }
}

fn states<const N: usize>(nodes: &[Node; N], object: u32) -> [(i64, i64); N] {
    nodes
        .each_ref()
        .map(|node| node.state(object).map(|(x, y)| (x.0, y.0)).unwrap())
}

fn decision(node: &mut Node) -> Option<bool> {
    node.poll_event().map(|decision| decision.is_committed)
}

#[test]
fn a_transaction_commits_aborts_or_coordinates() {
    let mut a = node(0, 2);
    let outcomes =
        [(1, 0), (42, 0), (i64::MIN, 0), (42, -42), (0, 0)].map(|txn| a.execute(0, &txn));
    assert_eq!(
        outcomes,
        [
            Ok(Outcome::Committed),
            Ok(Outcome::Aborted),
            Ok(Outcome::Aborted),
            Ok(Outcome::Coordinating),
            Err(ExecuteError::Frozen)
        ]
    );
    assert_eq!(
        (a.execute(1, &(1, 0)), a.execute(2, &(1, 0))),
        (Ok(Outcome::Committed), Err(ExecuteError::NoSuchObject))
    );
    a.stop();
    assert_eq!(
        (a.execute(1, &(1, 0)), save(&mut a), a.poll_timeout()),
        (Err(ExecuteError::Stopped), vec![], None)
    );
}

#[test]
fn gossip_from_before_a_coordination_is_not_merged_after_it() {
    let mut nodes = [node(0, 2), node(1, 2)];
    nodes[1].handle_timeout(1_000_000_000);
    let (_, delayed) = sent(&mut nodes[1]).remove(0);
    nodes[0].execute(0, &(43, -42)).unwrap();
    settle(&mut nodes, 2, 1);
    nodes[0].handle_message(0, &delayed).unwrap();
    assert_eq!(
        (states(&nodes, 0), decision(&mut nodes[0])),
        ([(1, 0); 2], Some(true))
    );
}

#[test]
fn concurrent_initiators_run_in_the_order_of_their_ids_on_the_merged_state() {
    let mut nodes = [node(0, 3), node(1, 3), node(2, 3)];
    nodes[2].execute(0, &(2, 0)).unwrap();
    nodes[1]
        .coordinate(0, &(0, 5))
        .and(nodes[0].coordinate(0, &(43, -42)))
        .unwrap();
    settle(&mut nodes, 3, 1);
    assert_eq!(
        (states(&nodes, 0), nodes.each_mut().map(decision)),
        ([(3, 0); 3], [Some(true), Some(false), None])
    );
}

#[test]
fn while_a_replica_is_away_only_objects_that_need_coordination_wait() {
    let mut nodes = [node(0, 3), node(1, 3), node(2, 3)];
    nodes[0]
        .execute(0, &(43, -42))
        .and(nodes[0].execute(1, &(1, 1)))
        .unwrap();
    settle(&mut nodes, 2, 1);
    assert_eq!(
        (nodes[1].execute(0, &(1, 0)), nodes[1].execute(1, &(1, 0))),
        (Err(ExecuteError::Frozen), Ok(Outcome::Committed))
    );
    settle(&mut nodes, 3, 5);
    assert_eq!(
        (states(&nodes, 0), states(&nodes, 1)),
        ([(1, 0); 3], [(-40, 43); 3])
    );
}

#[test]
fn a_freeze_is_sent_only_once_durable_and_outlives_a_crash() {
    let mut nodes = [node(0, 2), node(1, 2)];
    nodes[0].execute(0, &(43, -42)).unwrap();
    nodes[0].handle_timeout(100_000_000);
    assert_eq!(sent(&mut nodes[0]), []);
    let record = save(&mut nodes[0]);
    nodes[0] = node(0, 2);
    assert_eq!(
        (nodes[0].recover(&record), nodes[0].execute(0, &(1, 0))),
        (Ok(record.len()), Err(ExecuteError::Frozen))
    );
    settle(&mut nodes, 2, 1);
    assert_eq!(
        (
            states(&nodes, 0),
            nodes[0]
                .poll_event()
                .map(|decision| (decision.epoch, decision.is_committed))
        ),
        ([(1, 0); 2], Some((0, true)))
    );
}

fn record_and_message() -> [Vec<u8>; 2] {
    let mut a = node(0, 2);
    a.execute(1, &(1, 2)).and(a.execute(1, &(42, -44))).unwrap();
    [save(&mut a), sent(&mut a).remove(0).1]
}

#[test]
fn version_1_keeps_its_bytes() {
    let hex = record_and_message()
        .map(|bytes| {
            bytes
                .iter()
                .map(|byte| format!("{byte:02x}"))
                .collect::<String>()
                + "\n"
        })
        .concat();
    assert!(hex == include_str!("version_1.txt"), "\n{hex}");
}

#[test]
fn another_groups_messages_and_another_replicas_records_are_refused() {
    let [record, message] = record_and_message();
    assert_eq!(
        node(1, 3).handle_message(0, &message),
        Err(DecodeError::Invalid("group").into())
    );
    assert_eq!(
        node(1, 2).recover(&record),
        Err(DecodeError::Invalid("replica"))
    );
}

#[test]
fn replicas_allocate_nothing() {
    let (mut nodes, mut buffer) = ([node(0, 2), node(1, 2)], [0; 256]);
    let counted = allocation_counter::measure(|| {
        for (turn, at) in (0..10_000).map(|turn| (turn, turn as usize % 2)) {
            _ = (
                nodes[at].execute(0, &(-1, 1)),
                nodes[at].coordinate(0, &(1, 0)),
            );
            nodes[at].handle_timeout(turn * 1_000_000);
            nodes[at]
                .poll_persist(&mut buffer)
                .unwrap()
                .into_iter()
                .for_each(|record| nodes[at].handle_persisted(0, record.sequence));
            nodes[at]
                .poll_transmit(0, &mut buffer)
                .unwrap()
                .into_iter()
                .for_each(|message| {
                    nodes[1 - at]
                        .handle_message(0, &buffer[..message.len])
                        .unwrap()
                });
            nodes[at].poll_event();
        }
    });
    assert_eq!(
        (counted.count_total, nodes[0].epoch(0) > Some(100)),
        (0, true)
    );
}

fn assert_laws<T: Lattice + Wire + Copy + PartialEq + std::fmt::Debug>([a, b, c]: [T; 3]) {
    let merged = |mut a: T, b: T| {
        a.merge(&b);
        a
    };
    assert_eq!(
        (merged(a, b), merged(a, a), merged(merged(a, b), c)),
        (merged(b, a), a, merged(a, merged(b, c)))
    );
    let mut bytes = vec![0; T::BYTES];
    a.encode(&mut Writer::new(&mut bytes));
    assert_eq!(T::decode(&mut Reader::new(&bytes)), Ok(a));
}

proptest! {
    #[test]
    fn damage_is_refused_in_records_and_never_makes_a_state_invalid(at: prop::sample::Index, flip in 1..=255_u8, cut: bool) {
        let [record, message] = record_and_message().map(|mut bytes| {
            if cut { bytes.truncate(at.index(bytes.len())) } else { *at.get_mut(&mut bytes) ^= flip }
            bytes
        });
        prop_assert!(node(0, 2).recover(&record).is_err());
        let mut b = node(1, 2);
        let is_taken = b.handle_message(0, &message).is_ok();
        prop_assert!(Signs.is_valid(b.state(1).unwrap()) == Ok(true) && (is_taken || b.state(1) == Some(&Signs.start())));
    }

    #[test]
    fn the_lattices_keep_their_laws(steps: [Vec<(u8, i8)>; 3]) {
        let build = |steps: &Vec<(u8, i8)>| {
            let (mut counter, mut set, mut ends) = (Counter::<3>::default(), TwoPhaseSet::<2>::default(), (Max(None), Min(0)));
            for &(place, amount) in steps {
                assert_eq!(counter.add(usize::from(place % 4), amount.into()).is_ok(), place % 4 < 3);
                assert_eq!(if amount < 0 { set.remove(place.into()) } else { set.insert(place.into()) }.is_ok(), place < 128);
                ends.merge(&(Max(Some(amount)), Min(amount)));
            }
            let is_present = |place: &usize| steps.iter().filter(|step| usize::from(step.0) == *place).map(|step| step.1).min() >= Some(0);
            assert!(set.present().iter().eq((0..128).filter(is_present)) && set.present().is_subset(&set.present()));
            assert_eq!(counter.value(), steps.iter().filter(|step| step.0 % 4 < 3).map(|step| i128::from(step.1)).sum());
            (counter, (set, ends))
        };
        assert_laws(steps.each_ref().map(build));
    }
}

#[test]
fn a_commit_is_told_only_once_it_is_durable_however_busy_its_object_is() {
    let mut nodes = [node(0, 2), node(1, 2)];
    for (round, told) in [(1, -42), (2, -41), (3, -40)] {
        nodes[0].execute(0, &(1, 0)).unwrap();
        nodes[0].handle_timeout(round * 1_000_000);
        sent(&mut nodes[0])
            .iter()
            .for_each(|message| nodes[1].handle_message(0, &message.1).unwrap());
        assert_eq!(states(&nodes, 0)[1].0, told);
        save(&mut nodes[0]);
    }
}

#[test]
fn a_state_from_another_history_of_the_same_epoch_is_refused() {
    let [mut ours, mut theirs] = [(1, 1), (43, -43)].map(|txn| {
        let mut nodes = [node(0, 2), node(1, 2)];
        nodes[0].coordinate(0, &txn).unwrap();
        settle(&mut nodes, 2, 0);
        nodes
    });
    theirs[1].handle_timeout(100_000_000_000);
    let (_, bytes) = sent(&mut theirs[1]).remove(0);
    let error = ours[0].handle_message(0, &bytes).unwrap_err();
    assert!(error.to_string().contains("agreed state"), "{error}");
    assert_eq!(states(&ours, 0), [(-41, 43); 2]);
}
