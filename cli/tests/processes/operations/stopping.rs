//! Signals.

use rustix::process::Signal;

use super::group::{Group, PROTOCOLS};

const GAVE_UP: &str = "no other node has taken the lead";

/// A settled group whose timers leave a test the time to act, and its leader.
fn slow_group(protocol: &'static str) -> (Group, usize) {
    let mut group = Group::stopped(protocol, 3);
    group.election_ms = 1500;
    group.start_all("");
    group.put("k", "v");
    let leader = group.settle();
    (group, leader)
}

/// Waits for the node to end cleanly, and gives what it logged after it began to hand over.
fn last_words(group: &mut Group, id: usize) -> String {
    let exit = group.nodes.remove(&id).unwrap().finish("");
    assert_eq!(exit.code, Some(0), "{exit:?}");
    let log = group.log(id);
    log.split_once("handing the lead to node")
        .expect(&log)
        .1
        .into()
}

#[test]
fn a_leader_stops_once_its_successor_leads() {
    for protocol in PROTOCOLS {
        let (mut group, leader) = slow_group(protocol);
        group.signal(leader, Signal::TERM);
        let words = last_words(&mut group, leader);
        let successor = group.settle();
        assert!(
            words.contains(&format!("node {successor} leads")),
            "{words}"
        );
        assert_eq!(group.get("k"), "v");
    }
}

#[test]
fn a_handover_that_nobody_takes_ends_by_itself_or_with_a_second_signal() {
    for (protocol, is_signalled_again) in [("raft", false), ("ramp", true)] {
        let (mut group, leader) = slow_group(protocol);
        (1..3).for_each(|step| group.signal((leader + step) % 3, Signal::STOP));
        group.signal(leader, Signal::TERM);
        if is_signalled_again {
            group.await_log(leader, "handing the lead");
            group.signal(leader, Signal::INT);
        }
        let words = last_words(&mut group, leader);
        assert_eq!(words.contains(GAVE_UP), !is_signalled_again, "{words}");
    }
}
