//! Logs and metrics.

use super::group::{Group, PROTOCOLS, each_protocol};
use crate::harness::eventually;

#[test]
fn elections_leaders_and_members_are_logged_unless_quiet() {
    each_protocol(|mut group| {
        let leader = group.settle();
        let follower = (leader + 1) % 3;
        group.await_log(leader, "standing for election in term");
        group.await_log(leader, "this node leads in term");
        group.await_log(follower, &format!("node {leader} leads in term"));
        let learner = group.append();
        group.start(learner, "--join --quiet");
        group.change("add --learner", learner);
        group.await_log(
            follower,
            &format!("learner 3 at {}", group.addresses[learner]),
        );
        group.await_standing(learner, "learner");
        assert_eq!(group.log(learner), "");
    });
}

#[test]
fn a_leader_names_the_follower_whose_timers_shorten_its_lease() {
    for protocol in PROTOCOLS {
        let mut group = Group::stopped(protocol, 2);
        group.start(0, "--lease-reads");
        group.election_ms = 400;
        group.start(1, "--lease-reads");
        group.change("transfer", 1);
        group.await_log(
            1,
            "the timers of node 0 allow a lease of 160 ms, not 320 ms",
        );
    }
}

#[test]
fn the_metrics_show_who_leads_and_who_lags() {
    for protocol in PROTOCOLS {
        let mut group = Group::stopped(protocol, 3);
        for id in 0..3 {
            let file = group.path(&format!("{id}.prom"));
            group.start(id, &format!("--metrics-file {}", file.display()));
        }
        group.settle();
        group.kill(2);
        group.put("k", "v");
        let mut text = String::new();
        eventually("the leader's file agrees with its status", || {
            let leader = group.settle();
            let status = group.status(leader);
            text = std::fs::read_to_string(group.path(&format!("{leader}.prom"))).unwrap();
            let value = |name: &str, label: &str| {
                let start = format!("txkit_{protocol}_{name}{{");
                let mut lines = text.lines().filter(|line| line.starts_with(&start));
                let line = lines.find(|line| line.contains(label))?;
                line.rsplit_once(' ')?.1.parse::<u64>().ok()
            };
            let is_as_in_status =
                |name: &&str| value(&format!("status_{name}"), "") == status[name].as_u64();
            let lag = |id: usize| value("follower_lag", &format!(r#"follower="{id}""#));
            ["leader", "term", "commit", "applied"]
                .iter()
                .all(is_as_in_status)
                && value("status_role", "") == Some(3)
                && lag(1 - leader) == Some(0)
                && lag(2) > Some(0)
        });
        let lines: Vec<_> = text.lines().collect();
        for (number, line) in lines.iter().enumerate() {
            if let Some(declaration) = line.strip_prefix("# TYPE ") {
                let (name, _) = declaration.split_once(' ').unwrap();
                let help = lines[number - 1].strip_prefix(&format!("# HELP {name} "));
                assert!(
                    help.is_some_and(|help| help.ends_with('.')),
                    "{name}: {help:?}"
                );
            }
        }
    }
}

#[test]
fn a_quiet_node_warns_of_an_outage() {
    let mut group = Group::stopped("raft", 2);
    group.start_all("--quiet");
    let leader = group.settle();
    let follower = 1 - leader;
    let warnings = |group: &Group| group.log(follower).matches("no leader for").count();
    let before = warnings(&group);
    group.kill(leader);
    eventually("the follower warns", || warnings(&group) > before);
}

#[test]
fn a_removed_node_reports_no_seat_and_asks_for_no_add() {
    let mut group = Group::stopped("raft", 3);
    group.election_ms = 500;
    for id in 0..3 {
        let file = group.path(&format!("{id}.prom"));
        group.start(id, &format!("--metrics-file {}", file.display()));
    }
    let leader = group.settle();
    for id in [(leader + 1) % 3, leader] {
        let earlier = group.log(id).len();
        group.change("remove", id);
        group.await_log(id, "standing: removed");
        let log = group.log(id);
        assert!(!log[earlier..].contains("standing: joining"), "{log}");
        eventually("the metric is 0", || {
            let text = std::fs::read_to_string(group.path(&format!("{id}.prom"))).unwrap();
            text.contains(&format!(r#"status_has_seat{{id="{id}"}} 0"#))
        });
    }
}
