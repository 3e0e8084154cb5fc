//! Two RAMP partitions with three replicas each. One replica of each stops, and later all do and
//! start again.
//!
//! Run it with `cargo run -p txkit-host --example replicated_ramp`.

use std::error::Error;
use std::path::Path;
use std::thread::JoinHandle;

use txkit_host::net::StopHandle;
use txkit_host::raft::ServerError;
use txkit_host::ramp::{Client, DurableConfig, DurableServer, Topology};

type Running = (StopHandle, JoinHandle<Result<(), ServerError>>);

/// In production each replica is a `txkit ramp serve --dir` on a machine of its own.
fn start(topology: &Topology, root: &Path) -> Result<Vec<Running>, Box<dyn Error>> {
    let (mut running, config) = (Vec::new(), DurableConfig::default());
    for (replica, position) in (0..3).flat_map(|replica| [(replica, 0), (replica, 1)]) {
        let directory = root.join(format!("{position}-{replica}"));
        let mut server = DurableServer::bind(topology, position, replica, &directory, &config)?;
        let stop = server.stop_handle();
        running.push((stop, std::thread::spawn(move || server.run())));
    }
    Ok(running)
}

fn stop(replicas: impl IntoIterator<Item = Running>) -> Result<(), ServerError> {
    replicas.into_iter().try_for_each(|(stop, thread)| {
        stop.stop();
        thread.join().expect("a replica does not panic")
    })
}

fn main() -> Result<(), Box<dyn Error>> {
    let address = |name: &str| format!("shm://example-{}-{name}", std::process::id());
    let groups = [["a0", "a1", "a2"], ["b0", "b1", "b2"]].map(|names| names.map(address).join("+"));
    let (topology, root): (Topology, _) = (groups.join(",").parse()?, tempfile::tempdir()?);

    let mut running = start(&topology, root.path())?;
    let mut client = Client::connect(&topology)?;
    client.put([("alice", "100"), ("bob", "50")])?;

    stop(running.drain(..2))?;
    println!("one replica of each partition has stopped");
    client.put([("alice", "70"), ("bob", "80")])?;

    stop(running)?;
    let running = start(&topology, root.path())?;
    let balances = client.get(["alice", "bob"])?;
    assert_eq!(balances, [Some(b"70".to_vec()), Some(b"80".to_vec())]);
    println!("after a restart of all six, alice has 70 and bob 80");
    Ok(stop(running)?)
}

#[test]
fn runs() {
    main().unwrap();
}
