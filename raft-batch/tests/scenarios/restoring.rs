//! New clusters that begin from a snapshot of an old one.

use raft_batch::{MessageError, Snapshot, Standing};

use crate::cluster::{Cluster, Disk, Tape, voters};

/// A cluster of three whose node 1 has stored "ab", and knows only "a" to be committed.
fn old_cluster() -> Cluster<Tape> {
    let mut cluster = Cluster::<Tape>::new(3);
    cluster.propose(0, "a");
    cluster.propose(0, "b");
    assert_eq!(cluster.texts()[..2], ["ab", "a"]);
    cluster
}

/// The disk of a founder of a new cluster, from all that `node` has stored.
fn salvage(old: &mut Cluster<Tape>, node: usize, founders: usize) -> Disk {
    old.restart(node);
    old.cores[node].raft.commit_stored();
    old.disks[node].is_stalled = true;
    old.settle();
    restored_disk(old, node, founders)
}

/// The same, from what `node` has applied.
fn restored_disk(old: &mut Cluster<Tape>, node: usize, founders: usize) -> Disk {
    old.take_snapshot(node);
    let snapshot = Snapshot::decode(old.disks[node].snapshot.as_ref().unwrap()).unwrap();
    let mut bytes = vec![0; 4096];
    let len = snapshot
        .encode_restored(&voters(0..founders), &mut bytes)
        .unwrap();
    bytes.truncate(len);
    let mut disk = Disk::default();
    disk.snapshot = Some(bytes);
    disk
}

fn restored(disks: &[Disk]) -> Cluster<Tape> {
    let mut cluster = Cluster::<Tape>::unled(disks.len(), |_| ());
    for (node, disk) in disks.iter().enumerate() {
        cluster.put_back(node, disk.clone());
    }
    cluster
}

#[test]
fn a_survivor_gives_all_that_it_has_stored_to_a_new_cluster() {
    let mut old = old_cluster();
    let disk = salvage(&mut old, 1, 3);
    old.sent.clear();
    old.beat(0);
    old.time_out(1);
    assert!(old.sent.iter().all(|message| message.from != 1));

    let mut new = restored(&vec![disk; 3]);
    new.elect(2);
    new.propose(2, "c");
    new.join();
    new.cores[2].raft.change_membership(&voters(0..4)).unwrap();
    (0..2).for_each(|_| new.beat(2));
    assert_eq!(new.texts(), ["abc"; 4]);
    assert!(new.status(2).cluster.is_some() && new.status(2).cluster != old.status(0).cluster);
}

#[test]
fn the_new_cluster_and_the_old_refuse_each_other() {
    let mut old = old_cluster();
    let mut new = restored(&vec![salvage(&mut old, 1, 3); 3]);
    for is_founded in [false, true] {
        if is_founded {
            new.elect(0);
        } else {
            new.isolate(&[0]);
            new.time_out(0);
            new.heal();
        }
        old.sent.clear();
        old.beat(0);
        let for_node_2 = |cluster: &Cluster<Tape>| {
            let found = cluster
                .sent
                .iter()
                .rfind(|message| (message.from, message.to) == (0, 2));
            found.unwrap().clone()
        };
        new.deliver(&for_node_2(&old));
        old.deliver(&for_node_2(&new));
        for cluster in [&mut old, &mut new] {
            assert_eq!(cluster.errors.pop(), Some(MessageError::OtherCluster(0)));
        }
    }
}

#[test]
fn nodes_that_were_restored_from_different_states_never_mix() {
    let mut old = old_cluster();
    let earlier = salvage(&mut old, 1, 2);
    old.propose(0, "c");
    let mut new = restored(&[earlier, salvage(&mut old, 2, 2)]);
    assert_eq!(new.try_to_elect(&[0, 1]), []);
    assert!(new.errors.contains(&MessageError::OtherCluster(0)));
}

#[test]
fn a_node_that_is_restored_again_is_an_emptied_node() {
    let disk = salvage(&mut old_cluster(), 1, 3);
    let mut new = restored(&vec![disk.clone(); 3]);
    new.elect(0);
    new.isolate(&[2]);
    new.propose(0, "c");
    new.put_back(1, disk);
    new.isolate(&[0]);
    assert_eq!(new.try_to_elect(&[1, 2]), []);
    new.heal();
    new.restart(0);
    new.elect(0);
    (0..2).for_each(|_| new.beat(0));
    assert_eq!(
        (new.texts(), new.status(1).standing),
        (vec!["abc"; 3], Standing::Voter)
    );
}

#[test]
fn nodes_whose_states_were_edited_differently_never_mix() {
    let mut old = old_cluster();
    let unedited = salvage(&mut old, 1, 2);
    old.cores[1].text = "edited".into();
    let mut new = restored(&[unedited, restored_disk(&mut old, 1, 2)]);
    assert_eq!(new.try_to_elect(&[0, 1]), []);
}

#[test]
fn an_empty_node_of_version_one_does_not_spoil_a_restore() {
    let mut new = restored(&vec![salvage(&mut old_cluster(), 1, 3); 3]);
    new.empty(2, false);
    new.released = vec![2];
    new.hold(|message| message.to == 2);
    new.time_out(2);
    new.released.clear();
    new.isolate(&[2]);
    new.elect(0);
    new.propose(0, "c");
    assert_eq!(new.texts()[0], "abc");
}
