//! The backups that a server has in progress.

use raft_batch::Replica;
use raft_batch::backup::{Capture, Refusal, Reply, Request, Step};

use super::encode_growing;
use crate::net::{ConnectionId, Network};
use crate::raft::logbook::Logbook;

/// Each keeps a copy of the data in memory.
const MAX_BACKUPS: usize = 2;

struct Transfer {
    connection: ConnectionId,
    capture: Capture,
    snapshot: Vec<u8>,
}

#[derive(Default)]
pub(in crate::raft) struct Transfers(Vec<Transfer>);

/// A client sends one request at a time, so its connection has room.
fn send(network: &mut Network, connection: ConnectionId, reply: Reply<'_>) {
    network.send_with(connection, |buffer| reply.encode(buffer).map(Some));
}

impl Transfers {
    pub(in crate::raft) fn handle_request(
        &mut self,
        now_ns: u64,
        connection: ConnectionId,
        request: Request,
        core: &mut Replica<'_>,
        network: &mut Network,
    ) {
        let transfer = self.0.iter_mut().find(|one| one.connection == connection);
        let result = match (request, transfer) {
            (Request::Begin(holds), None) => self.begin(now_ns, connection, holds, core),
            (Request::Release, Some(transfer)) => transfer.capture.release(now_ns, core),
            (Request::Chunk(offset), Some(transfer)) => {
                let reply = transfer.capture.chunk(now_ns, &transfer.snapshot, offset);
                reply.map(|reply| send(network, connection, reply))
            }
            _ => Err(Refusal::Expired),
        };
        if let Err(refusal) = result {
            self.end(connection);
            send(network, connection, Reply::Refused(refusal));
        }
    }

    fn begin(
        &mut self,
        now_ns: u64,
        connection: ConnectionId,
        holds: bool,
        core: &mut Replica<'_>,
    ) -> Result<(), Refusal> {
        if self.0.len() == MAX_BACKUPS {
            return Err(Refusal::Busy);
        }
        self.0.push(Transfer {
            connection,
            capture: Capture::begin(now_ns, core, holds)?,
            snapshot: Vec::new(),
        });
        Ok(())
    }

    /// Drops the backup on `connection`, if there is one.
    pub(in crate::raft) fn end(&mut self, connection: ConnectionId) {
        self.0.retain(|transfer| transfer.connection != connection);
    }

    /// Does what is due, once the replica has applied all that it can.
    pub(in crate::raft) fn advance(
        &mut self,
        core: &Replica<'_>,
        network: &mut Network,
        log: &mut Logbook,
    ) {
        self.0.retain_mut(|transfer| {
            let now_ns = network.now_ns();
            let reply = match transfer.capture.poll(now_ns, core) {
                None => return true,
                Some(Step::Encode) => transfer.encode(now_ns, core, log),
                Some(Step::Released) => Reply::Released,
                Some(Step::End(refusal)) => {
                    log.backup(now_ns, format_args!("ended a backup: {refusal}"));
                    Reply::Refused(refusal)
                }
            };
            send(network, transfer.connection, reply);
            !matches!(reply, Reply::Refused(_))
        });
    }

    /// Whether the tenant must send nothing now.
    pub(in crate::raft) fn is_holding(&self) -> bool {
        self.0.iter().any(|transfer| transfer.capture.is_holding())
    }

    pub(in crate::raft) fn poll_timeout(&self) -> Option<u64> {
        let timeouts = self.0.iter().map(|one| one.capture.poll_timeout());
        timeouts.min()
    }
}

impl Transfer {
    fn encode(&mut self, now_ns: u64, core: &Replica<'_>, log: &mut Logbook) -> Reply<'static> {
        let encoded = encode_growing(&mut self.snapshot, |buffer| core.encode_snapshot(buffer));
        let Some((position, len)) = encoded else {
            return Reply::Refused(Refusal::NotLeader);
        };
        let index = position.index;
        log.backup(
            now_ns,
            format_args!("sending a backup of {len} bytes, as of index {index}"),
        );
        self.snapshot.truncate(len);
        Reply::Begun(len as u64)
    }
}
