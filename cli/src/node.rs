//! The flags, the life and the counters of a Raft node, for `raft serve` and `ramp serve --dir`.

use std::fmt::Display;
use std::io::Write;
use std::path::Path;

use clap::value_parser;
use raft_batch::{Replica, Role, Standing};
use txkit_host::raft::ServerConfig;

use crate::descriptors::MIN_CONNECTIONS;
use crate::error::Error;
use crate::metrics::Readings;
use crate::serving::{ServeArgs, Served};

#[derive(clap::Args)]
pub(crate) struct NodeArgs {
    /// With a new directory, wait for the `add` command and do not found a cluster
    #[arg(long, requires = "dir")]
    join: bool,
    /// The directory was copied or moved, and is whole and the latest: the node keeps its seat. It works only at the copy's first start
    #[arg(long, requires = "dir")]
    trust_dir: bool,
    /// Take a snapshot after this much log
    #[arg(long, value_name = "MIB", requires = "dir", default_value_t = 64, value_parser = value_parser!(u16).range(1..))]
    snapshot_mib: u16,
    /// How long a node waits for its leader, in milliseconds; heartbeats take a tenth
    #[arg(long, value_name = "MS", requires = "dir", default_value_t = 500, value_parser = value_parser!(u32).range(10..))]
    election_ms: u32,
    /// Read with no round trip for 0.8 of that time after a heartbeat. It trusts the clocks; set it on every node
    #[arg(long, requires = "dir")]
    lease_reads: bool,
    /// For the benchmarks: end when standard input closes, and delete the directory
    #[arg(long, requires = "dir", hide = true)]
    temporary: bool,
}

impl NodeArgs {
    pub(crate) fn apply(&self, serve: &ServeArgs, config: &mut ServerConfig) -> Result<(), Error> {
        if serve.max_connections < MIN_CONNECTIONS {
            return Err(Error::usage(format!(
                "--max-connections must be at least {MIN_CONNECTIONS}, as the other nodes connect too"
            )));
        }
        serve.apply(&mut config.network)?;
        config.listen = match &serve.listen[..] {
            [] => None,
            [address] => Some(address.clone()),
            _ => return Err(Error::usage("a node takes one address for --listen")),
        };
        config.joins = self.join;
        config.storage.trusts_copy = self.trust_dir;
        config.storage.snapshot_log_bytes = u64::from(self.snapshot_mib) << 20;
        let node = &mut config.replica.node;
        node.election_ns = u64::from(self.election_ms) * 1_000_000;
        node.heartbeat_ns = node.election_ns / 10;
        node.lease_ns = u64::from(self.lease_reads) * node.election_ns / 10 * 8;
        Ok(())
    }

    /// Runs a node that keeps its data in `directory`, until it is stopped or fails.
    pub(crate) fn run(
        &self,
        serve: &ServeArgs,
        mut server: impl Served,
        addresses: impl Display,
        directory: &Path,
    ) -> Result<(), Error> {
        if self.temporary {
            let stop = server.stop_handle();
            crate::benchmark::when_input_closes(move || stop.stop());
        }
        let result = serve.run(&mut server, addresses);
        let readings = server.readings();
        drop(server);
        if self.temporary {
            std::fs::remove_dir_all(directory)?;
        } else {
            let _ = write!(std::io::stderr(), "{readings}");
        }
        result
    }
}

txkit_base::counters! {
    /// Where a node stands in its cluster.
    struct StatusGauges {
        /// 0 for a follower, 1 for a pre-candidate, 2 for a candidate and 3 for a leader.
        role: Gauge,
        /// 1 if it knows the leader of its term, and otherwise 0.
        has_leader: Gauge,
        /// 1 if its vote counts, and 0 while it is joining, a learner or removed.
        has_seat: Gauge,
        /// Its term.
        term: Gauge,
        /// The index of its last entry.
        last: Gauge,
        /// The last index that it knows to be committed.
        commit: Gauge,
        /// The last index that it has applied.
        applied: Gauge,
    }
}

txkit_base::counters! {
    /// What a node knows only while there is a leader.
    struct LeaderGauges {
        /// The id of the leader. Absent while none is known.
        leader: Gauge,
    }
}

txkit_base::counters! {
    /// What a leader knows of another member.
    struct FollowerGauges {
        /// Entries of the leader that this follower is not known to have stored. Only a leader reports it.
        lag: Gauge,
    }
}

/// Adds the counters of `replica`, which is known as `id`.
pub(crate) fn read(readings: &mut Readings, id: &str, replica: &Replica<'_>) {
    let node = replica.node();
    readings.add("node", id, node.counters());
    readings.add("replica", id, replica.counters());

    let status = node.status();
    // The log of a removed node may end before its removal, and so still give it a seat.
    let has_seat = node.has_seat(status.id) && status.standing != Standing::Removed;
    let gauges = StatusGauges {
        role: match status.role {
            Role::PreCandidate => 1,
            Role::Candidate => 2,
            Role::Leader => 3,
            _ => 0,
        },
        has_leader: status.leader.is_some().into(),
        has_seat: has_seat.into(),
        term: status.term.0,
        last: status.last.index.0,
        commit: status.commit.0,
        applied: status.applied.0,
    };
    readings.add("status", id, gauges);
    if let Some(leader) = status.leader {
        readings.add("status", id, LeaderGauges { leader: leader.0 });
    }
    for member in node.membership().members() {
        if member.id() != status.id
            && let Some(matched) = node.matched(member.id())
        {
            let lag = status.last.index.0.saturating_sub(matched.0);
            readings.add_follower(id, member.id(), FollowerGauges { lag });
        }
    }
}
