//! `txkit demo`: each protocol run and checked.

use std::io::{self, Write};

use txkit_host::ramp::{Client, ClientConfig, Server, ServerConfig};

use crate::error::Error;

const ACCOUNTS: [&str; 6] = ["alice", "bob", "carol", "dave", "erin", "frank"];
const WRITES: u32 = 2000;
const STEPS: &[(&str, &str)] = &[
    (
        "RAMP in the simulator, with lost messages, dead clients and restarts",
        "ramp sim --seeds 200",
    ),
    (
        "RAMP on YCSB: 4 partitions, 8 clients, 8 keys a transaction, 95% reads",
        "ramp bench --seconds 0.5",
    ),
    (
        "Raft in the simulator, with crashes, torn writes, partitions and changes of members",
        "raft sim --seeds 200",
    ),
    (
        "Raft on three processes with real syncs: 64 clients add to counters, and the sum is checked",
        "raft bench --seconds 0.5",
    ),
    (
        "Cicada in the simulator, with crashes, torn writes and checkpoints",
        "cicada sim --seeds 200",
    ),
    (
        "Cicada on threads with real syncs: half the operations add to counters, and the sum is checked",
        "cicada bench --seconds 0.5 --wal parallel -p updateproportion=0 -p readmodifywriteproportion=0.5",
    ),
    (
        "DSTM in the simulator, with dead clients and lost, late and repeated commands",
        "dstm sim --seeds 200",
    ),
    (
        "DSTM on a store in memory: 64 clients add to counters, and the sum is checked",
        "dstm bench --backend memory --seconds 0.5 -p recordcount=10000",
    ),
    (
        "Segments in the simulator, with lost messages, partitions and crashes",
        "segment sim --seeds 200",
    ),
    (
        "Segments on threads: 1,000 objects keep x * y <= 0, and each replica is checked",
        "segment bench --objects 1000 --seconds 0.5",
    ),
];

pub(crate) fn run() -> Result<(), Error> {
    let mut out = io::stdout();
    writeln!(
        out,
        "RAMP: a reader races {WRITES} writes of six keys on two partitions"
    )?;
    let shm = format!("shm://demo-{0}-0,shm://demo-{0}-1", std::process::id());
    for (name, cluster) in [
        ("TCP", "tcp://127.0.0.1:0,tcp://127.0.0.1:0"),
        ("one-sided, on shared memory", &shm),
    ] {
        writeln!(out, "  {name}: {}", race(&cluster.parse()?)?)?;
    }
    for (title, command) in STEPS {
        writeln!(out, "\n{title}")?;
        <crate::Cli as clap::Parser>::try_parse_from(
            ["txkit"].into_iter().chain(command.split(' ')),
        )?
        .command
        .run()?;
    }
    Ok(writeln!(out, "\nAll checks passed.")?)
}

fn race(cluster: &txkit_host::ramp::Topology) -> Result<String, Error> {
    let mut server = Server::bind(cluster, &[0, 1], &ServerConfig::default())?;
    let (cluster, stop) = (server.topology().clone(), server.stop_handle());
    std::thread::spawn(move || server.run());
    let mut config = ClientConfig::default();
    config.client.one_sided = cluster.addresses().all(|address| address.is_one_sided());
    let mut reader = Client::with_config(&cluster, &config)?;
    let writer = std::thread::spawn(move || -> Result<(), Error> {
        let mut client = Client::connect(&cluster)?;
        Ok((0..WRITES)
            .try_for_each(|round| client.put(ACCOUNTS.map(|name| (name, round.to_string()))))?)
    });
    while !writer.is_finished() {
        let values = reader.get(ACCOUNTS)?;
        if values.iter().any(|value| *value != values[0]) {
            return Err(Error::failed(format!("a fractured read: {values:?}")));
        }
    }
    writer
        .join()
        .map_err(|_| Error::failed("the writer panicked"))??;
    stop.stop();
    let counters = reader.counters();
    Ok(format!(
        "{} reads, {} repaired by a second round, none fractured",
        counters.reads, counters.second_rounds
    ))
}
