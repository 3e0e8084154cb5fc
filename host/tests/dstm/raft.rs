//! Commands as transactions of a Raft group.

use std::collections::HashSet;
use std::sync::atomic::{AtomicU32, Ordering};
use std::thread::JoinHandle;

use dstm_kv::Action::{Add, Delete, Get, Swap};
use dstm_kv::Reply::{Changed, Done, Found, Full, Missing};
use dstm_kv::{Command, Reply, Tag, Token, Use};
use raft_batch::{Operation, ReplicaConfig};
use txkit_host::dstm::{Client, ClientConfig, Connections, RaftAdapter, Stores};
use txkit_host::net::{Cluster, StopHandle};
use txkit_host::raft::{self, Server, ServerConfig};

use crate::run;

/// A group of one node, on a thread.
struct Node {
    cluster: Cluster,
    running: Option<(StopHandle, JoinHandle<()>)>,
    _directory: tempfile::TempDir,
}

impl Node {
    fn start(adjust: impl FnOnce(&mut ReplicaConfig)) -> Self {
        static NEXT: AtomicU32 = AtomicU32::new(0);
        let name = format!(
            "shm://dstm-{}-{}",
            std::process::id(),
            NEXT.fetch_add(1, Ordering::Relaxed)
        );
        let (cluster, directory) = (name.parse().unwrap(), tempfile::tempdir().unwrap());
        let mut config = ServerConfig::default();
        (config.replica.max_keys, config.replica.arena_bytes) = (5000, 16 << 20);
        adjust(&mut config.replica);
        let mut server = Server::bind(&cluster, 0, directory.path(), &config).unwrap();
        let running = Some((
            server.stop_handle(),
            std::thread::spawn(move || server.run().unwrap()),
        ));
        Self {
            cluster,
            running,
            _directory: directory,
        }
    }

    fn stores(&self) -> Stores {
        self.cluster.clone().into()
    }

    fn connect(&self) -> Connections {
        Connections::connect(&self.stores(), &ClientConfig::default()).unwrap()
    }

    /// Runs an operation behind the clients' backs.
    fn operate(&self, operation: Operation<'_>) -> Option<Vec<u8>> {
        let values = raft::Client::connect(&self.cluster)
            .unwrap()
            .transact(&[operation]);
        values.unwrap().pop().flatten()
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        let (stop, thread) = self.running.take().unwrap();
        stop.stop();
        thread.join().unwrap();
    }
}

fn token(value: u64) -> Token {
    Token {
        value,
        connection: 0,
    }
}

#[test]
fn items_and_the_counter_have_their_golden_bytes() {
    let node = Node::start(|_| {});
    let [mut first, mut second] = [node.connect(), node.connect()];
    assert_eq!(run(&mut first, &[("txkit:a", Add(b"one"))]), [Done]);
    assert_eq!(run(&mut second, &[("txkit:b", Add(b""))]), [Done]);
    for (key, bytes) in [
        ("txkit:a", &b"T\x01\x01\0\0\0\0\0\0\0one"[..]),
        ("txkit:b", b"T\x01\x01\0\0\x01\0\0\0\0"),
        ("txkit:tokens", b"33554432"),
    ] {
        assert_eq!(node.operate(Operation::Get(key.as_bytes())).unwrap(), bytes);
    }

    node.operate(Operation::Put(
        b"txkit:k:old",
        b"T\x01\x07\0\0\0\0\0\0\0L\x01\x01value",
    ));
    let mut client = Client::connect(&node.stores()).unwrap();
    assert_eq!(
        client.transact(|txn| txn.get(b"old")),
        Ok(Some(b"value".to_vec()))
    );
    for foreign in [
        &b"T\x02\x07\0\0\0\0\0\0\0L\x01\x01value"[..],
        b"L\x01\x01value",
        b"T\x01",
        b"",
    ] {
        node.operate(Operation::Put(b"txkit:k:old", foreign));
        let error = client.transact(|txn| txn.put(b"old", b"new")).unwrap_err();
        assert!(error.to_string().contains("cannot be read"), "{error}");
        assert_eq!(
            node.operate(Operation::Get(b"txkit:k:old")).unwrap(),
            foreign
        );
    }
}

#[test]
fn commands_for_one_item_run_in_order_and_answer_as_any_store_does() {
    let node = Node::start(|_| {});
    let script = [
        (Get, Missing),
        (Delete(None), Missing),
        (Delete(Some(token(1))), Missing),
        (Add(b"a"), Done),
        (Get, Found(token(1), b"a")),
        (Swap(token(1), b"a"), Done),
        (Add(b"b"), Changed),
        (Swap(token(1), b"b"), Changed),
        (Delete(Some(token(1))), Changed),
        (Get, Found(token(2), b"a")),
        (Delete(Some(token(2))), Done),
        (Swap(token(2), b"b"), Missing),
        (Add(b""), Done),
        (Delete(None), Done),
        (Get, Missing),
    ];
    let replies = run(
        &mut node.connect(),
        &script.map(|(action, _)| ("txkit:a", action)),
    );
    assert_eq!(replies, script.map(|(_, reply)| reply));
}

/// An adapter on a Raft client that has room for `max_txns` requests.
struct Bare(RaftAdapter, raft::Pipeline);

impl Bare {
    fn new(node: &Node, max_txns: u16) -> Self {
        let mut config = raft::ClientConfig::default();
        config.client.max_txns = max_txns;
        let pipeline = raft::Pipeline::connect(&node.cluster, 1, &config).unwrap();
        Self(RaftAdapter::new(&ClientConfig::default().client), pipeline)
    }

    fn send(&mut self, action: dstm_kv::Action<'_>) {
        self.0
            .send(Tag(0), Command::new(b"txkit:a", action).unwrap());
        self.submit();
    }

    /// Gives whether a request is in flight.
    fn submit(&mut self) -> bool {
        self.1.with_core(0, |core, now_ns| {
            self.0.submit(now_ns, core, |_, reply| panic!("{reply:?}"));
            core.poll_timeout().is_some()
        })
    }

    fn finish(&mut self) -> Vec<String> {
        let mut replies = Vec::new();
        while !self.0.is_idle() {
            assert!(self.submit());
            self.1.turn(None).unwrap();
            while let Some((_, ended)) = self.1.poll_event() {
                let visit = |_, reply: Reply<'_>| replies.push(format!("{reply:?}"));
                assert!(
                    self.1
                        .with_core(0, |core, _| self.0.handle_ended(core, ended, visit))
                );
            }
        }
        replies
    }
}

#[test]
fn a_get_waits_for_a_write_of_its_item_that_has_left() {
    let node = Node::start(|_| {});
    let mut bare = Bare::new(&node, 4);
    bare.send(Add(b"a"));
    assert_eq!(bare.finish(), ["Done"]);
    bare.send(Delete(None));
    bare.send(Get);
    assert_eq!(bare.finish(), ["Done", "Missing"]);
}

#[test]
fn the_adapter_goes_on_when_another_user_of_its_client_makes_room() {
    let node = Node::start(|_| {});
    let mut bare = Bare::new(&node, 1);
    // First the reservation finds no room, and then a command.
    for action in [Add(b"a"), Delete(None)] {
        let get =
            |core: &mut raft_batch::Client<'_>, now_ns| core.submit(now_ns, [Operation::Get(b"x")]);
        let other = bare.1.with_core(0, get).unwrap();
        bare.send(action);
        bare.1.release(0, other);
        assert_eq!(bare.finish(), ["Done"]);
    }
}

#[test]
fn a_reservation_keeps_the_size_that_it_was_made_with() {
    let node = Node::start(|_| {});
    node.operate(Operation::Put(b"txkit:tokens", b"5000"));
    let mut bare = Bare::new(&node, 1);
    bare.0.set_token_block(5.try_into().unwrap());
    bare.send(Add(b"a"));
    bare.0.set_token_block(1000.try_into().unwrap());
    assert_eq!(bare.finish(), ["Done"]);
    let replies = run(&mut node.connect(), &[("txkit:a", Get)]);
    assert_eq!(replies, [Found(token(5001), b"a")]);
}

#[test]
fn an_item_that_comes_and_goes_under_many_clients_never_has_a_token_twice() {
    let (node, mut tokens) = (Node::start(|_| {}), HashSet::new());
    let life = [Add(b"same"), Get, Delete(None)].map(|action| ("txkit:a", action));
    for _ in 0..4 {
        for reply in run(&mut node.connect(), &life.repeat(50)) {
            if let Found(token, _) = reply {
                tokens.insert(token.value);
            }
        }
    }
    assert_eq!(tokens.len(), 200);
}

#[test]
fn more_than_a_request_or_a_reply_holds_is_spread_over_several() {
    let node = Node::start(|config| config.limits.max_operations = 64);
    let mut client = Client::connect(&node.stores()).unwrap();
    let size = |key: u8| if key.is_multiple_of(40) { 999_980 } else { 10 };
    client
        .transact(|txn| (0..200).try_for_each(|key| txn.put(&[key], &vec![key; size(key)])))
        .unwrap();
    let is_whole = client.transact(|txn| {
        txn.open((0..200).map(|key| ([key], Use::Read)))?;
        (0..200).try_fold(true, |all, key| {
            Ok(all && txn.get(&[key])? == Some(vec![key; size(key)]))
        })
    });
    assert_eq!((is_whole, client.counters().lost), (Ok(true), 0));
    drop(client);

    let (connections, mut count) = (node.connect(), 0);
    connections.list(|_| count += 1).unwrap();
    assert_eq!(count, 201);
    node.operate(Operation::Put(b"txkit2:other", b"stays"));
    connections.erase().unwrap();
    let mut left = Vec::new();
    raft::Client::connect(&node.cluster)
        .unwrap()
        .list(b"", |key| left.push(key.to_vec()))
        .unwrap();
    assert_eq!(left, [b"txkit2:other"]);
}

#[test]
fn what_the_group_has_no_room_for_is_refused_and_changes_nothing() {
    let node = Node::start(|config| config.max_keys = 2);
    let (mut connections, huge) = (node.connect(), vec![0; 17 << 20]);
    for size in [1 << 20, 3 << 20, 17 << 20] {
        assert_eq!(
            run(
                &mut connections,
                &[("txkit:a", Add(&huge[..size])), ("txkit:a", Get)]
            ),
            [Full, Missing]
        );
    }
    assert_eq!(
        run(
            &mut connections,
            &[("txkit:a", Add(b"")), ("txkit:b", Add(b""))]
        ),
        [Done, Full]
    );

    // A new prefix has no room even for its counter.
    let mut config = ClientConfig::default();
    config.client.prefix = dstm_kv::Prefix::new(b"late").unwrap();
    let mut late = Connections::connect(&node.stores(), &config).unwrap();
    assert_eq!(
        run(&mut late, &[("late:a", Add(b"")), ("late:a", Get)]),
        [Full, Missing]
    );
    connections.erase().unwrap();
    assert_eq!(run(&mut late, &[("late:a", Add(b""))]), [Reply::Done]);
}

#[test]
fn a_group_with_a_low_limit_or_a_spoilt_counter_is_refused_by_name() {
    let refusal = |node: &Node| Client::connect(&node.stores()).unwrap_err().to_string();
    type Adjust = fn(&mut raft_batch::Limits);
    let cases: [(Adjust, &str); 4] = [
        (
            |limits| limits.max_key_bytes = 5,
            "max_key_bytes is 5, and items need 250",
        ),
        (
            |limits| limits.max_operations = 1,
            "max_operations is 1, and items need 2",
        ),
        (
            |limits| limits.max_value_bytes = 1_000_009,
            "max_value_bytes is 1000009, and items need 1000010",
        ),
        (
            |limits| limits.max_request_bytes = 1_000_000,
            "max_request_bytes is 1000000, and items need 1000574",
        ),
    ];
    for (adjust, words) in cases {
        let error = refusal(&Node::start(|config| adjust(&mut config.limits)));
        assert!(error.contains(words), "{error}");
    }

    let node = Node::start(|config| {
        (
            config.limits.max_value_bytes,
            config.limits.max_request_bytes,
        ) = (1_000_010, 1_000_574)
    });
    let (name, item) = ("n".repeat(250), vec![1; 1_000_000]);
    let replies = run(
        &mut node.connect(),
        &[Add(&item), Swap(token(1), &item), Get].map(|action| (&*name, action)),
    );
    assert!(replies == [Done, Done, Found(token(2), &item)]);
    for count in ["many", "-5", "9223372036854775807"] {
        node.operate(Operation::Put(b"txkit:tokens", count.as_bytes()));
        assert!(refusal(&node).contains("does not hold a count"));
    }
}
