//! How a test connects and drives each fabric.

use std::os::fd::AsFd;
use std::sync::atomic::{AtomicU32, Ordering};

use rdma_transport::shm::{Handshake, Listener, ShmFabric};
use rdma_transport::{Channel, ChannelConfig, Fabric, Mode, SharedTable};
use rustix::event::{PollFd, PollFlags, Timespec};
use txkit_base::Mirror;
use txkit_sim::fabric::{SimFabric, SimTable};

pub(crate) const TABLE_BYTES: usize = 2048;

pub(crate) struct Connection<F: Rig> {
    /// The first can read the table.
    pub(crate) ends: [Channel<F>; 2],
    pub(crate) table: F::Table,
    pub(crate) seed: u64,
}

pub(crate) trait Rig: Fabric + Sized {
    type Table: Mirror;

    /// How many connections each rule is tried on, in each mode.
    const SEEDS: u64 = 1;
    const ALLOCATES: bool = false;

    fn connect(mode: Mode, seed: u64) -> Connection<Self>;

    /// Lets the device work.
    fn step(&self) {}

    fn is_signalled(&self) -> bool;
}

impl Rig for SimFabric {
    type Table = SimTable;

    const SEEDS: u64 = 50;
    const ALLOCATES: bool = true;

    fn connect(mode: Mode, seed: u64) -> Connection<Self> {
        let mut config = ChannelConfig::new(mode, seed);
        (config.slots, config.slot_bytes) = (2 << (seed % 3), 128);
        (config.max_reads, config.landing_bytes) = (3, 4096);
        let table = txkit_sim::fabric::table(TABLE_BYTES, seed);
        let ends = SimFabric::connect(&config, &table, seed).unwrap();
        Connection { ends, table, seed }
    }

    fn step(&self) {
        SimFabric::step(self);
    }

    fn is_signalled(&self) -> bool {
        SimFabric::is_signalled(self)
    }
}

pub(crate) fn is_readable(fd: impl AsFd) -> bool {
    let mut fds = [PollFd::new(&fd, PollFlags::IN)];
    rustix::event::poll(&mut fds, Some(&Timespec::default())).unwrap() > 0
}

impl Rig for ShmFabric {
    type Table = SharedTable;

    fn connect(mode: Mode, seed: u64) -> Connection<Self> {
        static NAMES: AtomicU32 = AtomicU32::new(0);
        let number = NAMES.fetch_add(1, Ordering::Relaxed);
        let name = format!("rig-{}-{number}", std::process::id());
        let (listener, table) = Listener::bind(&name, TABLE_BYTES, seed).unwrap();
        let mut dialler = Handshake::connect(&name, 1, mode, seed).unwrap();
        let server = listener.accept(1).unwrap().finish().unwrap();
        let ends = [dialler.finish().unwrap(), server];
        Connection { ends, table, seed }
    }

    fn is_signalled(&self) -> bool {
        is_readable(self)
    }
}
