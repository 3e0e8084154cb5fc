//! Connections that go silent, addresses that are dead, and `--listen`.

use std::io::{Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::Arc;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::SeqCst;

use rustix::process::Signal;

use super::group::{Group, PROTOCOLS, answer, assert_failed};
use crate::harness::{COMMITTED, Process, addresses};

fn place(address: &str) -> &str {
    address.strip_prefix("tcp://").unwrap()
}

/// Copies bytes until `epoch` moves on, and from then on swallows them.
fn pump(mut from: TcpStream, mut to: TcpStream, epoch: Arc<AtomicU32>) {
    let own = epoch.load(SeqCst);
    std::thread::spawn(move || {
        let mut buffer = [0; 4096];
        while let Ok(len @ 1..) = from.read(&mut buffer) {
            if epoch.load(SeqCst) == own && to.write_all(&buffer[..len]).is_err() {
                break;
            }
        }
        if epoch.load(SeqCst) == own {
            let _ = to.shutdown(Shutdown::Both);
        }
    });
}

/// Forwards connections as NAT does. It forgets them all, and tells nobody, when `epoch` moves on.
fn forward(outer: &str, inner: String, epoch: Arc<AtomicU32>) {
    let listener = TcpListener::bind(place(outer)).unwrap();
    std::thread::spawn(move || {
        for near in listener.incoming().flatten() {
            if let Ok(far) = TcpStream::connect(place(&inner)) {
                near.set_nodelay(true).and(far.set_nodelay(true)).unwrap();
                pump(
                    near.try_clone().unwrap(),
                    far.try_clone().unwrap(),
                    epoch.clone(),
                );
                pump(far, near, epoch.clone());
            }
        }
    });
}

#[test]
fn nodes_behind_nat_give_up_the_connections_that_it_has_forgotten() {
    for protocol in PROTOCOLS {
        let mut group = Group::stopped(protocol, 3);
        let epoch = Arc::<AtomicU32>::default();
        for id in 0..3 {
            let inner = addresses("tcp", 1);
            forward(&group.addresses[id], inner.clone(), epoch.clone());
            group.start(id, &format!("--listen {inner}"));
        }
        group.put("k", "old");
        group.settle();
        epoch.fetch_add(1, SeqCst);
        group.put("k", "new");
        group.settle();
    }
}

#[test]
fn a_silent_peer_is_given_up_on_shared_memory_too() {
    let mut group = Group::stopped("raft", 0);
    group.addresses = addresses("shm", 2).split(',').map(Into::into).collect();
    group.start_all("");
    group.put("k", "old");
    group.signal(1, Signal::STOP);
    group.await_log(
        0,
        &format!("{}: the peer does not answer", group.addresses[1]),
    );
    group.signal(1, Signal::CONT);
    group.put("k", "new");
}

#[test]
fn addresses_that_never_answer_cost_no_timeout_each() {
    for protocol in PROTOCOLS {
        let mut group = Group::stopped(protocol, 3);
        group.start_all("");
        group.settle();
        // They take connections, and say nothing. Tried in turn, they would outlast any timeout here.
        let silent = addresses("tcp", 150);
        let silent: Vec<String> = silent.split(',').map(Into::into).collect();
        let _listeners: Vec<_> = silent
            .iter()
            .map(|address| TcpListener::bind(place(address)).unwrap())
            .collect();
        group.addresses = [&silent[..75], &group.addresses, &silent[75..]].concat();
        answer(group.run("exec --timeout 15", "put k v"));
        assert_eq!(group.change("transfer", 1)["id"], 1);
        let file = group.path("backup");
        answer(group.run(&format!("backup {}", file.display()), ""));
        let statuses = group.run("status", "").stdout;
        let live = statuses
            .lines()
            .enumerate()
            .filter(|(_, line)| line.contains("role"));
        assert_eq!(
            live.map(|(position, _)| position).collect::<Vec<_>>(),
            [75, 76, 77]
        );
    }
}

#[test]
fn partitions_in_memory_listen_where_they_are_told() {
    let [known, local] = [(); 2].map(|()| addresses("tcp", 2));
    let serve = format!("ramp serve --cluster {known} --id 0,1 --memory-mib 8 --listen");
    let mut server = Process::txkit(&format!("{serve} {local}"));
    assert_eq!(server.line(), format!("ready {known}"));
    let mut client = Process::txkit(&format!("ramp exec --cluster {local}"));
    assert_eq!(client.ask("put a 1; put b 1; put c 1; put d 1"), COMMITTED);
    let one = Process::txkit(&format!("{serve} {}", addresses("tcp", 1))).finish("");
    assert_failed(&one, 2, "for each position");
}

#[test]
fn the_address_to_listen_on_is_held_to_the_access_rule() {
    for protocol in PROTOCOLS {
        let group = Group::stopped(protocol, 1);
        for (address, cause) in [
            ("tcp://0.0.0.0:7000", "--key-file"),
            ("tcp://127.0.0.1:0", "a fixed port"),
            ("shm://elsewhere", "cannot reach a listener"),
        ] {
            let exit =
                Process::txkit(&format!("{} --listen {address}", group.serving(0))).finish("");
            assert_failed(&exit, 2, cause);
            assert!(!group.dir(0).exists());
        }
    }
}
