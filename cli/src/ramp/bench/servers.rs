//! The benchmark's servers: one process that drives all the partitions, or one for each replica.

use std::io::{self, Write};

use ramp_core::Algorithm;

use rustix::thread::{CpuSet, sched_getaffinity, sched_setaffinity};
use txkit_host::net::Cluster;
use txkit_host::ramp::{Server, ServerConfig};

use super::{Args, Job, MAX_TXN_BYTES, Mode, RECORD_OVERHEAD_BYTES, s2pl};
use crate::benchmark::{Nodes, Process, name, when_input_closes, words};
use crate::error::Error;

/// The most memory that the benchmark gives its partitions, all told.
const MAX_MEMORY_BYTES: u64 = 8 << 30;

/// Serves until standard input closes, as it does when the benchmark dies
#[derive(clap::Args)]
pub(crate) struct ServerArgs {
    mode: Mode,
    cluster: Cluster,
    algorithm: Algorithm,
    device: String,
    keys: u32,
    arena_bytes: usize,
    spin_us: u64,
    core: Option<usize>,
}

fn pin(core: usize) -> io::Result<()> {
    let mut only = CpuSet::new();
    only.set(core.min(CpuSet::MAX_CPU - 1));
    Ok(sched_setaffinity(None, &only)?)
}

/// Pins this thread to one core and returns another for the servers, if there are two.
pub(super) fn split_cores() -> Option<usize> {
    let allowed = sched_getaffinity(None).ok()?;
    let mut cores = (0..CpuSet::MAX_CPU).filter(|&core| allowed.is_set(core));
    let (servers, clients) = (cores.next()?, cores.next()?);
    pin(clients).ok().map(|()| servers)
}

/// The keys and the bytes that each partition needs room for.
fn capacity(args: &Args, job: &Job) -> Result<(u64, u64), Error> {
    let (workload, servers) = (&job.workload, u64::from(args.servers));
    let counted = (workload.operations as f64 * workload.insert / workload.total()) as u64;
    let records = workload.records + args.seconds.map_or(counted, |ns| job.timed_inserts(ns));
    let in_flight = u64::from(args.clients) * job.txn_size as u64;
    let keys = (records / servers * 5 / 4).saturating_add(4 * in_flight + 256);
    let record_bytes =
        workload.value_bytes() + RECORD_OVERHEAD_BYTES + 9 * (job.txn_size as u64 + servers);
    let arena_bytes = keys.saturating_mul(record_bytes).saturating_add(1 << 20);
    if arena_bytes > MAX_MEMORY_BYTES / servers {
        return Err(Error::usage(format!(
            "cannot run {}: its {records} records, inserts included, need more than 8 GiB",
            workload.name
        )));
    }
    Ok((keys, arena_bytes))
}

pub(super) fn start_durable(
    args: &Args,
    job: &Job,
    mode: Mode,
    replicas: u16,
) -> Result<Nodes, Error> {
    let ((keys, arena_bytes), value_bytes) = (capacity(args, job)?, job.workload.value_bytes());
    let line = format!(
        "ramp serve --algorithm {} --spin-us {} --memory-mib {} --max-keys {keys} --max-key-bytes 32 \
         --max-value-bytes {value_bytes} --max-message-bytes {}",
        args.algorithm,
        args.spin_us(),
        arena_bytes.div_ceil(1 << 20),
        value_bytes * job.txn_size as u64 + (1 << 20),
    );
    Nodes::start(
        args.fabric_of(mode),
        [args.servers, replicas],
        &args.dir,
        |id, replica| {
            let mut words = words(&format!("{line} --id {id} --replica {replica}"));
            words.push(format!("--device={}", args.link.device));
            words
        },
    )
}

pub(super) fn start(
    args: &Args,
    job: &Job,
    mode: Mode,
    core: Option<usize>,
) -> Result<(Cluster, Process), Error> {
    let (keys, arena_bytes) = capacity(args, job)?;
    let address = |index| match args.fabric_of(mode) {
        "shm" => format!("shm://bench-{}-{index}", std::process::id()),
        scheme => format!("{scheme}://127.0.0.1:0"),
    };
    let cluster = (0..args.servers)
        .map(address)
        .collect::<Vec<String>>()
        .join(",");
    let words = [
        "ramp",
        "bench-server",
        &name(mode),
        &cluster,
        args.algorithm.name(),
        &args.link.device,
    ]
    .map(String::from);
    let numbers = [keys, arena_bytes, args.spin_us()]
        .into_iter()
        .chain(core.map(|core| core as u64));
    let mut process = Process::start(
        words
            .into_iter()
            .chain(numbers.map(|number| number.to_string())),
    )?;
    Ok((process.greeting()?.parse()?, process))
}

impl ServerArgs {
    pub(crate) fn serve(&self) -> Result<(), Error> {
        self.core.map(pin).transpose()?;
        when_input_closes(|| std::process::exit(0));
        let announce = |cluster: &Cluster| writeln!(io::stdout(), "{cluster}");
        let mut config = ServerConfig::default();
        config.network.spin_ns = self.spin_us.saturating_mul(1000);
        config.network.max_connections = usize::MAX;
        config.network.device.clone_from(&self.device);
        if self.mode == Mode::S2pl {
            return s2pl::serve(&self.cluster, &config.network, announce);
        }
        config.table_bytes = usize::from(self.mode == Mode::Read) * self.arena_bytes;
        let partition = &mut config.partition;
        (partition.algorithm, partition.arena_bytes) = (self.algorithm, self.arena_bytes);
        (partition.max_keys, partition.max_versions) = (self.keys, self.keys.saturating_mul(2));
        partition.limits.max_value_bytes = MAX_TXN_BYTES as u32;
        partition.limits.max_message_bytes = MAX_TXN_BYTES as u32 + (1 << 20);
        // Short keys keep the buffers for requests small.
        partition.limits.max_key_bytes = 32;
        let positions: Vec<_> = (0..self.cluster.addresses().len() as u16).collect();
        let mut server = Server::bind(&self.cluster.clone().into(), &positions, &config)?;
        writeln!(io::stdout(), "{}", server.topology())?;
        Ok(server.run()?)
    }
}
