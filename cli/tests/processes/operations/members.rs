//! Nodes that are emptied, replaced, removed, late, or put back from a copy.

use std::fs;
use std::time::Duration;

use serde_json::json;

use super::group::{Group, PROTOCOLS, answer, assert_failed, copy, each_protocol};
use crate::harness::{Process, addresses, eventually};

/// Nothing answers for several election times.
#[track_caller]
fn assert_unavailable(group: &Group) {
    let exit = group.run("exec --timeout 1.5", "get k");
    assert_eq!(exit.code, Some(1), "{exit:?}");
}

#[test]
fn an_emptied_node_elects_nobody_that_lacks_a_write_and_is_then_readmitted() {
    each_protocol(|mut group| {
        group.put("k", "old");
        group.settle();
        group.kill(2);
        group.put("k", "new");
        group.kill(0);
        group.wipe(1);
        group.start(2, "");
        group.start(1, "");
        group.await_log(1, "standing: joining");
        assert_unavailable(&group);

        // Node 0 needs a vote, and only node 2 can give it.
        group.start(0, "");
        assert_eq!(group.get("k"), "new");
        group.settle();
        group.kill(0);
        assert_eq!(group.get("k"), "new");
    });
}

#[test]
fn a_removed_node_that_starts_again_says_so_and_harms_no_replacement() {
    each_protocol(|mut group| {
        group.put("k", "old");
        group.settle();
        let as_before = group.serving(2);
        group.kill(2);
        group.change("remove", 2);
        let new = group.append();
        group.start(new, "--join");
        group.change("add", new);
        group.put("k", "new");
        group.start_with(2, &as_before);
        group.await_standing(2, "removed");
        group.await_log(2, "standing: removed");

        // Node 2 still takes node 1 for a voter, and that now remembers nothing.
        group.change("remove", 1);
        group.wipe(1);
        group.start(1, "--join");
        std::thread::sleep(Duration::from_secs(1));
        assert_eq!(group.status(2)["leader"], json!(null));
        group.change("add", 1);
        group.kill(2);
        group.settle();
        group.kill(0);
        assert_eq!(group.get("k"), "new");
    });
}

#[test]
fn a_node_whose_id_has_moved_to_another_address_is_told_so() {
    each_protocol(|mut group| {
        group.put("k", "v");
        group.settle();
        let as_before = group.serving(2);
        let old_address = group.addresses[2].clone();
        group.kill(2);
        group.change("remove", 2);
        group.addresses[2] = addresses("tcp", 1);
        let elsewhere = group.serving(2).replace("/2 --", "/2-new --");
        group.start_with(2, &format!("{elsewhere} --join"));
        group.change("add", 2);

        // The members dial the new address, so the news must go back the way that its campaign came.
        let _old = Process::txkit(&as_before).ready();
        eventually("the old node is told", || {
            let status = format!("{} status --cluster {old_address}", group.protocol);
            answer(Process::txkit(&status).finish(""))["standing"] == "removed"
        });
        group.settle();
        group.kill(0);
        assert_eq!(group.get("k"), "v");
    });
}

#[test]
fn a_founder_that_starts_late_joins_with_no_command() {
    for protocol in PROTOCOLS {
        let mut group = Group::stopped(protocol, 3);
        group.start(0, "");
        assert_eq!(group.status(0)["standing"], "founding");
        group.start(1, "");
        group.put("k", "v");
        let leader = group.settle();
        assert_eq!(group.status(leader)["unseated"], json!([2]));
        group.start(2, "");
        let leader = group.settle();
        assert_eq!(group.status(leader)["unseated"], json!([]));
        group.kill(0);
        assert_eq!(group.get("k"), "v");
    }
}

#[test]
fn a_directory_that_is_put_back_from_a_copy_costs_no_write() {
    each_protocol(|mut group| {
        group.put("k", "old");
        group.settle();
        group.kill(1);
        copy(&group.dir(1), &group.path("copy"));
        group.start(1, "");
        group.settle();
        group.kill(2);
        group.put("k", "new");
        group.kill(0);
        group.wipe(1);
        fs::rename(group.path("copy"), group.dir(1)).unwrap();
        group.start(1, "");
        group.start(2, "");
        assert_unavailable(&group);
        let log = group.log(1);
        assert!(
            log.contains("is a copy") && !log.contains("older copy"),
            "{log}"
        );

        group.start(0, "");
        assert_eq!(group.get("k"), "new");
        group.settle();
    });
}

#[test]
fn a_copy_that_is_trusted_keeps_its_seat() {
    each_protocol(|mut group| {
        group.put("k", "v");
        group.settle();
        group.nodes.clear();
        copy(&group.dir(1), &group.path("copy"));
        group.wipe(1);
        fs::rename(group.path("copy"), group.dir(1)).unwrap();
        group.start(1, "--trust-dir");
        group.start(2, "");
        assert_eq!(group.get("k"), "v");
    });
}

#[test]
fn what_would_stop_the_cluster_is_refused_unless_forced() {
    each_protocol(|mut group| {
        group.put("k", "v");
        let leader = group.settle();
        let [healthy, dead] = [1, 2].map(|step| (leader + step) % 3);
        group.kill(dead);
        // Until then the leader may still take the node for alive.
        eventually("the handover is refused", || {
            let exit = group.admin("transfer --timeout 2", dead);
            exit.code == Some(1) && exit.stderr.contains("does not answer the leader. Start it")
        });
        assert_failed(
            &group.admin("remove", healthy),
            1,
            "to make a majority. See in `status`",
        );
        eventually("a node logs the refusal", || {
            let logs = group.log(leader) + &group.log(healthy);
            logs.contains("refused an administrator's command: too few")
        });
        assert_failed(
            &group.admin("transfer --force --timeout 1", dead),
            1,
            "not done in time",
        );
        group.put("k", "w");

        assert_failed(
            &group.admin("remove --force --timeout 2", healthy),
            1,
            "not done in time",
        );
        assert_unavailable(&group);
        group.start(dead, "");
        assert_eq!(group.get("k"), "w");
        group.await_standing(healthy, "removed");
    });
}

#[test]
fn removing_a_node_that_is_no_member_says_so_and_succeeds() {
    each_protocol(|group| {
        group.settle();
        assert_eq!(group.change("remove", 2)["was_member"], true);
        for id in [2, 9] {
            let exit = group.admin("remove", id);
            assert_failed(&exit, 0, &format!("node {id} is not a member"));
            assert!(exit.stdout.contains(r#""was_member":false"#), "{exit:?}");
        }
    });
}

#[test]
fn the_list_may_grow_longer_than_a_cluster_can_be() {
    each_protocol(|mut group| {
        group.put("k", "v");
        for old in 0..3 {
            // As if other nodes had come and gone meanwhile.
            for _ in 0..500 {
                group.append();
            }
            let new = group.append();
            assert_failed(&Process::txkit(&group.serving(new)).finish(""), 2, "--join");
            group.start(new, "--join");
            group.change("add", new);
            group.change("remove", old);
            group.kill(old);
        }
        let ids: Vec<_> = std::mem::take(&mut group.nodes).into_keys().collect();
        assert_eq!(ids, [503, 1004, 1505]);
        ids.into_iter().for_each(|id| group.start(id, ""));
        assert_eq!(group.get("k"), "v");
    });
}

#[test]
fn adding_a_member_at_another_address_says_how_to_undo_it() {
    each_protocol(|mut group| {
        let moved = (group.settle() + 1) % 3;
        let old = group.addresses[moved].clone();
        let typo = addresses("tcp", 1);
        let exit = group.admin(&format!("add --timeout 25 --address {typo}"), moved);
        assert_failed(&exit, 0, &format!("at {old}, and this moves it to {typo}"));
        assert_failed(&exit, 0, &format!("--address {old}"));

        group.change(&format!("add --address {old}"), moved);
        assert_eq!(group.admin("add --timeout 25", moved).stderr, "");
        group.settle();
        group.kill((moved + 1) % 3);
        group.put("k", "v");
    });
}

#[test]
fn a_change_that_names_an_absent_node_says_what_is_wrong() {
    each_protocol(|mut group| {
        group.settle();
        let absent = group.append();
        assert_failed(
            &group.admin("transfer", absent),
            1,
            "node 3 is not a member",
        );
        // A busy machine may have no leader as the time runs out.
        eventually("the learner is named", || {
            let exit = group.admin("add --timeout 1", absent);
            assert_eq!(exit.code, Some(1), "{exit:?}");
            exit.stderr.contains("node 3 has not answered")
                && exit.stderr.contains("stays a learner")
        });
        assert_failed(
            &group.admin("transfer", absent),
            1,
            "txkit: only a voter can lead",
        );
    });
}
