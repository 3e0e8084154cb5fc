//! What one seed decides before a run.

use raft_batch::{ClientConfig, NodeId, ReplicaConfig};
use txkit_base::Rng;

use super::faults::Habits;
use super::{MILLISECOND, founders};
use crate::network::Faults;

pub(super) const KEYS: u64 = 5;

pub(super) struct Plan {
    pub(super) nodes: usize,
    /// For node 0. Only the founders get its `founders`.
    pub(super) replica: ReplicaConfig,
    pub(super) client: ClientConfig,
    pub(super) faults: Faults,
    pub(super) sync_ns: u64,
    /// The longest time between two requests. Only a busy run outgrows the log in memory.
    pub(super) request_ns: u64,
    /// The usual time between two faults.
    pub(super) fault_ns: u64,
    pub(super) isolates_new_leaders: bool,
    pub(super) habits: Habits,
}

impl Plan {
    pub(super) fn draw(rng: &mut Rng) -> Self {
        let mut pick = |choices: &[u64]| crate::pick(rng, choices);
        let nodes = pick(&[1, 2, 3, 3, 3, 4, 5, 5, 6, 7]) as usize;
        let late = pick(&[0, 0, 0, 1, 2, 6]) as usize;
        let mut replica =
            ReplicaConfig::new(NodeId(0), founders(nodes.saturating_sub(late).max(1)), 0);
        replica.limits.max_operations = 12;
        replica.limits.max_request_bytes = 1500;
        replica.arena_bytes = 1024;
        replica.max_keys = pick(&[3, KEYS]) as u32;
        replica.max_sessions = pick(&[3, 8, 64]) as u32;
        replica.session_bytes = pick(&[1500, 8000]) as usize;
        replica.max_staged_writes = pick(&[12, 64]) as u32;
        replica.max_staged_entries = pick(&[1, 3, 100]) as u32;
        replica.max_waiting = pick(&[1, 4, 16]) as u32;
        let node = &mut replica.node;
        node.window_bytes = pick(&[3300, 8000]) as usize;
        node.window_entries = pick(&[1, 3, 100]) as u32;
        node.max_batch_bytes = pick(&[1, 1, 200, 4000]) as usize;
        node.max_in_flight = pick(&[1, 2, 16]) as usize;
        node.heartbeat_ns = 10 * MILLISECOND;
        node.election_ns = 50 * MILLISECOND;
        node.lease_ns = pick(&[0, 0, 45 * MILLISECOND]);

        let mut client = ClientConfig::new(0);
        client.max_txns = pick(&[1, 2]) as u16;
        client.arena_bytes = 8000;
        client.retransmit_ns = pick(&[20, 80]) * MILLISECOND;
        client.timeout_ns = pick(&[200, 20_000, 20_000]) * MILLISECOND;
        let faults = Faults {
            delay_ns: pick(&[1, 1000, 5000]) * 1000,
            straggle_ns: pick(&[30, 300]) * MILLISECOND,
            straggle_per_mille: pick(&[0, 10, 100]),
            loss_per_mille: pick(&[0, 10, 150]),
            repeat_per_mille: pick(&[0, 10, 100]),
        };
        Self {
            nodes,
            replica,
            client,
            faults,
            sync_ns: pick(&[1, 2000, 8000]) * 1000,
            fault_ns: pick(&[15, 30, 60, 160]) * MILLISECOND,
            isolates_new_leaders: pick(&[0, 0, 1]) == 1,
            habits: Habits {
                retunes: pick(&[0, 0, 1]) == 1,
                deafens_leaders: true,
                upgrade_at_ns: pick(&[0, 0, 0, 0, 0, 500]) * MILLISECOND,
            },
            request_ns: pick(&[4, 15, 15, 15]) * MILLISECOND,
        }
    }
}
