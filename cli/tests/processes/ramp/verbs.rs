//! The same processes on an RDMA device.

use std::process::Command;

use super::faults::{kill_server, kill_writers};
use super::history::{check_history, check_warm_reads};
use super::modes::Mode;
use super::resources::{dead_clients_give_back, idle_servers_sleep};
use crate::harness::{COMMITTED, Process, assert_error};

const MODES: [Mode; 3] = [Mode::VerbsSend, Mode::VerbsWrite, Mode::VerbsOneSided];

fn c_server(cluster: &str, id: &str) -> Process {
    let path = std::env::var_os("TXKIT_C_SERVER").expect("`make test-verbs` builds it");
    Process::start(Command::new(path).args([cluster, id])).ready()
}

#[test]
#[ignore = "needs an RDMA device: `make test-verbs`"]
fn histories_are_read_atomic_on_the_command_and_the_c_example() {
    for mode in MODES {
        let cluster = mode.cluster(2);
        let servers = ["0", "1"].map(|id| Process::serve(&cluster, id, ""));
        check_history(mode, &cluster);
        drop(servers);
        let _servers = ["0", "1"].map(|id| c_server(&cluster, id));
        check_history(mode, &cluster);
    }
}

#[test]
#[ignore = "needs an RDMA device: `make test-verbs`"]
fn warm_one_sided_reads_never_reach_the_server() {
    let (mode, cluster) = (Mode::VerbsOneSided, Mode::VerbsOneSided.cluster(1));
    check_warm_reads(mode, &cluster, Process::serve(&cluster, "0", ""));
    check_warm_reads(mode, &cluster, c_server(&cluster, "0"));
}

#[test]
#[ignore = "needs an RDMA device: `make test-verbs`"]
fn a_killed_server_gives_errors_and_then_serves_again() {
    MODES.into_iter().for_each(kill_server);
}

#[test]
#[ignore = "needs an RDMA device: `make test-verbs`"]
fn writers_killed_in_mid_commit_fracture_no_read() {
    let (mode, cluster) = (Mode::VerbsOneSided, Mode::VerbsOneSided.cluster(2));
    kill_writers(
        mode,
        &cluster,
        [Process::serve(&cluster, "0", ""), c_server(&cluster, "1")],
    );
}

#[test]
#[ignore = "needs an RDMA device: `make test-verbs`"]
fn an_idle_server_sleeps_and_dead_clients_give_back_their_memory() {
    idle_servers_sleep([Mode::VerbsSend, Mode::VerbsWrite]);
    dead_clients_give_back(Mode::VerbsWrite);
}

#[test]
#[ignore = "needs an RDMA device: `make test-verbs`"]
fn a_stranger_is_turned_away_before_it_is_offered_any_key() {
    let keys = ["right", "wrong"]
        .map(|name| super::access::KeyFile::new(&format!("verbs-{name}"), &name.repeat(4)));
    let (mode, cluster) = (Mode::VerbsWrite, Mode::VerbsWrite.cluster(1));
    let server = Process::serve(&cluster, "0", &keys[0].flag());
    let locked = || server.status_field("VmPin:");
    let before = locked();
    assert_error(
        &mode.exec(&cluster, &keys[1].flag()).ask("get a"),
        "wrong key",
    );
    assert_error(
        &Mode::Tcp
            .exec(&cluster.replace("verbs", "tcp"), &keys[0].flag())
            .ask("get a"),
        "other as verbs://",
    );
    assert_eq!(locked(), before);
    let mut holder = mode.exec(&cluster, &keys[0].flag());
    assert!(holder.ask("put a 1") == COMMITTED && locked() > before);
}

#[test]
#[ignore = "needs an RDMA device: `make test-verbs`"]
fn the_benchmark_labels_its_fabric() {
    let exit = Process::spawn("bench --fabric verbs --servers 2 --clients 2 -p recordcount=100")
        .finish("");
    let rows = exit
        .stdout
        .lines()
        .skip(1)
        .map(|row| row.split_whitespace().nth(1).unwrap());
    assert!(
        rows.eq(["tcp", "tcp", "verbs", "verbs", "verbs"]),
        "{exit:?}"
    );
}
