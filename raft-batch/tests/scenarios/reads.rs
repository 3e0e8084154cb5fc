//! ReadIndex and leases.

use raft_batch::{Client, ClientConfig, NodeId, Role};

use crate::cluster::{CLIENTS, Cluster, ELECTION_NS, Tape, kind, memory, voters};
use crate::store::Store;

fn leased() -> Cluster<Tape> {
    let mut cluster = Cluster::<Tape>::with(3, |config| config.node.lease_ns = ELECTION_NS / 2);
    cluster.propose(0, "1");
    cluster.beat(0);
    cluster
}

#[test]
fn a_leader_that_is_cut_off_answers_no_read() {
    for mut cluster in [Cluster::<Tape>::new(3), leased()] {
        cluster.isolate(&[0]);
        cluster.elect(1);
        cluster.propose(1, "2");
        let read = cluster.read(0);
        assert_eq!(
            (cluster.status(0).role, cluster.cores[0].reads.len()),
            (Role::Leader, 0)
        );
        cluster.heal();
        cluster.beat(1);
        assert_eq!(cluster.cores[0].reads, [(read, None)]);
    }
}

#[test]
fn a_new_leader_holds_reads_until_its_own_term_has_a_commit() {
    let mut cluster = Cluster::<Tape>::new(3);
    cluster.propose(0, "2");
    assert_eq!(cluster.texts(), ["2", "", ""]);
    cluster.hold(|message| message.leaves(&[0]) || message.kind() == kind::APPEND);
    cluster.elect(1);
    let read = cluster.read(1);
    cluster.beat(1);
    assert_eq!(cluster.cores[1].reads, []);
    cluster.isolate(&[0]);
    cluster.beat(1);
    assert_eq!(cluster.cores[1].reads, [(read, Some("2".into()))]);
}

#[test]
fn answers_to_an_old_reads_heartbeats_release_no_new_read() {
    let mut cluster = Cluster::<Tape>::new(3);
    cluster.hold(|message| message.to == 0);
    let old = cluster.read(0);
    let answers = cluster.take_held(|message| message.kind() == kind::ACK);
    cluster.isolate(&[0]);
    cluster.elect(1);
    cluster.propose(1, "2");
    let new = cluster.read(0);
    answers.iter().for_each(|answer| cluster.deliver(answer));
    cluster.settle();
    // The old read began before the write, and may be answered from before it.
    assert_eq!(cluster.cores[0].reads, [(old, Some(String::new()))]);
    cluster.heal();
    cluster.beat(1);
    assert_eq!(cluster.cores[0].reads[1..], [(new, None)]);
}

#[test]
fn a_follower_reads_what_its_leader_had_committed() {
    let mut cluster = Cluster::<Tape>::new(3);
    cluster.hold(|message| message.to == 2 && message.kind() == kind::APPEND);
    cluster.propose(0, "a");
    let read = cluster.read(2);
    assert_eq!(cluster.cores[2].reads, []);
    cluster.heal();
    cluster.beat(0);
    assert_eq!(cluster.cores[2].reads, [(read, Some("a".into()))]);
}

#[test]
fn a_lease_needs_no_message_until_it_ends() {
    let mut cluster = leased();
    cluster.isolate(&[0]);
    let read = cluster.read(0);
    cluster.now_ns += ELECTION_NS / 2;
    cluster.read(0);
    assert_eq!(cluster.cores[0].reads, [(read, Some("1".into()))]);
}

#[test]
fn a_handover_ends_the_lease() {
    let mut cluster = leased();
    cluster.hold(|message| message.to == 0);
    cluster.cores[0]
        .raft
        .transfer_leadership(cluster.now_ns, NodeId(1))
        .unwrap();
    cluster.settle();
    cluster.propose(1, "2");
    cluster.read(0);
    assert_eq!(
        (cluster.texts()[1], cluster.cores[0].reads.len()),
        ("12", 0)
    );
}

#[test]
fn a_restart_does_not_break_a_promised_lease() {
    let mut cluster = leased();
    cluster.isolate(&[0]);
    cluster.restart(1);
    // Node 2's clock has jumped.
    cluster.cores[2]
        .raft
        .handle_timeout(cluster.now_ns + 2 * ELECTION_NS);
    cluster.settle();
    assert_eq!(cluster.status(2).role, Role::PreCandidate);
}

#[test]
fn a_node_that_joined_keeps_its_promise_after_a_restart_too() {
    let mut cluster = leased();
    cluster.join();
    cluster.cores[0]
        .raft
        .change_membership(&voters([0, 1, 3]))
        .unwrap();
    cluster.beat(0);
    cluster.isolate(&[0]);
    cluster.restart(3);
    cluster.tick(3, ELECTION_NS - 1);
    assert_eq!(cluster.status(3).role, Role::Follower);
    cluster.elect(3);
}

#[test]
fn a_lease_is_only_as_long_as_the_followers_timers_allow() {
    const LEASE_NS: u64 = ELECTION_NS / 2;
    for (election_ns, lease_ns, expected_ns) in [
        (ELECTION_NS / 4, 1, LEASE_NS / 4),
        (ELECTION_NS * 4, 1, LEASE_NS),
        // With leases off, they would vote straight after a restart.
        (ELECTION_NS, 0, 0),
    ] {
        let mut cluster = Cluster::<Tape>::with(3, |config| {
            config.node.lease_ns = LEASE_NS;
            if config.node.id != NodeId(0) {
                config.node.election_ns = election_ns;
                config.node.lease_ns = lease_ns;
            }
        });
        cluster.beat(0);
        cluster.isolate(&[0]);
        let progress = cluster.cores[0].raft.progress(NodeId(1)).unwrap();
        assert_eq!(progress.lease_ns, expected_ns);
        if expected_ns > 0 {
            cluster.now_ns += expected_ns - 1;
            cluster.read(0);
            cluster.now_ns += 1;
        }
        cluster.read(0);
        assert_eq!(cluster.cores[0].reads.len(), usize::from(expected_ns > 0));
    }
}

#[test]
fn a_promise_outlasts_restarts_with_shorter_timers() {
    let mut cluster = leased();
    cluster.isolate(&[0]);
    for node in [1, 2, 1, 2] {
        cluster.configs[node].node.election_ns = ELECTION_NS / 5;
        cluster.configs[node].node.lease_ns = 0;
        cluster.restart(node);
        cluster.settle();
    }
    cluster.tick(1, ELECTION_NS - 1);
    assert_eq!(cluster.status(1).role, Role::Follower);
    cluster.tick(1, 1);
    assert_eq!(cluster.status(1).role, Role::Leader);
}

#[test]
fn a_restarted_client_does_not_take_the_reply_to_its_predecessor() {
    let mut store = Store::new();
    let writer = store.client(0);
    // The first lane learns the limits, so the second reads with no session.
    let start = |store: &mut Store, seed| {
        let mut config = ClientConfig::new(seed);
        config.arena_bytes = 8000;
        let client = Client::new(
            &config,
            [[0]],
            memory(config.layout().unwrap()),
            store.now_ns,
        );
        store.clients.truncate(1);
        store.clients.push(client.unwrap());
        store.heal();
        store.begin(1, "get a");
        store.hold(|message| message.to == CLIENTS + 1);
        let ticket = store.begin(1, "get a");
        (
            ticket,
            store
                .take_held(|message| message.kind() == kind::RESULTS)
                .remove(0),
        )
    };
    let (_, late) = start(&mut store, 1);
    store.run(writer, "put a new");
    let (ticket, reply) = start(&mut store, 2);
    store.deliver(&late);
    store.deliver(&reply);
    assert_eq!(store.finish(ticket), "new");
}
