//! Messages that inspect a replica, or change its cluster.

use core::ffi::c_void;

use raft_batch::admin::{Command, MAX_REPORT_BYTES, Report, Verdict};
use raft_batch::{MembershipError, NodeId};

use super::members::{self, txk_raft_member};
use super::node::txk_raft_node;
use super::replica::txk_raft_replica;
use super::state::txk_raft_status;
use crate::handle::with;
use crate::numbering::Numbering;
use crate::panic::guard;
use crate::pointers::{self, Out, OutArray, OutBuffer, txk_bytes};
use crate::status::{RANGE, Status, txk_detail};

/// No report is longer.
pub const TXK_RAFT_MAX_REPORT_BYTES: usize = 4096;

const _: () = assert!(TXK_RAFT_MAX_REPORT_BYTES >= MAX_REPORT_BYTES);

/// Only a report. Any node answers.
pub const TXK_RAFT_COMMAND_STATUS: u32 = 1;
/// That node `id` at `address` is a voter. A new one is a learner until it has caught up.
pub const TXK_RAFT_COMMAND_ADD_VOTER: u32 = 2;
/// That node `id` at `address` is a learner.
pub const TXK_RAFT_COMMAND_ADD_LEARNER: u32 = 3;
/// That node `id` is no member, unless too few of the other voters are alive.
pub const TXK_RAFT_COMMAND_REMOVE: u32 = 4;
/// That node `id` leads, unless it is down.
pub const TXK_RAFT_COMMAND_TRANSFER: u32 = 5;
/// That node `id` is no member, even if the cluster then stops until more voters are back.
pub const TXK_RAFT_COMMAND_FORCE_REMOVE: u32 = 6;
/// That node `id` leads. Writes wait for as long as this is repeated and it does not answer.
pub const TXK_RAFT_COMMAND_FORCE_TRANSFER: u32 = 7;

/// An administrator's goal. Give it to the leader until the verdict is no longer
/// `TXK_RAFT_VERDICT_PENDING`; repeating it does no harm. A copy that arrives after a contrary
/// command would undo that, so send them over a connection that keeps their order.
#[repr(C)]
pub struct txk_raft_command {
    /// One of `TXK_RAFT_COMMAND_`. The fields that it does not name are not read.
    pub kind: u32,
    /// The node.
    pub id: u64,
    /// How to reach it.
    pub address: txk_bytes,
}

impl txk_raft_command {
    unsafe fn get<'a>(&self) -> Status<Command<'a>> {
        Ok(match self.kind {
            TXK_RAFT_COMMAND_STATUS => Command::Status,
            TXK_RAFT_COMMAND_ADD_VOTER => Command::AddVoter(NodeId(self.id), self.address.get()?),
            TXK_RAFT_COMMAND_ADD_LEARNER => {
                Command::AddLearner(NodeId(self.id), self.address.get()?)
            }
            TXK_RAFT_COMMAND_REMOVE => Command::Remove(NodeId(self.id)),
            TXK_RAFT_COMMAND_TRANSFER => Command::Transfer(NodeId(self.id)),
            TXK_RAFT_COMMAND_FORCE_REMOVE => Command::ForceRemove(NodeId(self.id)),
            TXK_RAFT_COMMAND_FORCE_TRANSFER => Command::ForceTransfer(NodeId(self.id)),
            _ => return Err(RANGE),
        })
    }
}

/// The goal is reached.
pub const TXK_RAFT_VERDICT_DONE: u32 = 1;
/// Ask again soon.
pub const TXK_RAFT_VERDICT_PENDING: u32 = 2;
/// Ask the leader.
pub const TXK_RAFT_VERDICT_NOT_LEADER: u32 = 3;
/// The node to lead is not a voter.
pub const TXK_RAFT_VERDICT_NOT_VOTER: u32 = 4;
/// Another member has that address.
pub const TXK_RAFT_VERDICT_ADDRESS_IN_USE: u32 = 5;
/// There would be over `TXK_RAFT_MAX_MEMBERS`.
pub const TXK_RAFT_VERDICT_TOO_MANY: u32 = 6;
/// The address is over `TXK_RAFT_MAX_ADDRESS_BYTES`.
pub const TXK_RAFT_VERDICT_ADDRESS_TOO_LONG: u32 = 7;
/// Nobody would vote.
pub const TXK_RAFT_VERDICT_NO_VOTER: u32 = 8;
/// Too few of the remaining voters are alive, so the cluster would stop.
pub const TXK_RAFT_VERDICT_NO_MAJORITY: u32 = 9;
/// The node to lead is down.
pub const TXK_RAFT_VERDICT_UNREACHABLE: u32 = 10;

const VERDICTS: Numbering<Verdict> = Numbering(&[
    (TXK_RAFT_VERDICT_DONE, Verdict::Done),
    (TXK_RAFT_VERDICT_PENDING, Verdict::Pending),
    (TXK_RAFT_VERDICT_NOT_LEADER, Verdict::NotLeader),
    (TXK_RAFT_VERDICT_NOT_VOTER, Verdict::NotVoter),
    (TXK_RAFT_VERDICT_ADDRESS_IN_USE, Verdict::AddressInUse),
    (
        TXK_RAFT_VERDICT_TOO_MANY,
        Verdict::Impossible(MembershipError::TooMany),
    ),
    (
        TXK_RAFT_VERDICT_ADDRESS_TOO_LONG,
        Verdict::Impossible(MembershipError::AddressTooLong),
    ),
    (
        TXK_RAFT_VERDICT_NO_VOTER,
        Verdict::Impossible(MembershipError::NoVoter),
    ),
    (TXK_RAFT_VERDICT_NO_MAJORITY, Verdict::NoMajority),
    (TXK_RAFT_VERDICT_UNREACHABLE, Verdict::Unreachable),
]);

/// A replica's answer to a command. It can grow.
#[repr(C)]
pub struct txk_raft_report {
    /// One of `TXK_RAFT_VERDICT_`. Later versions may add more.
    pub verdict: u64,
    /// The keys in its store.
    pub keys: u64,
    /// The space that they take.
    pub used_bytes: u64,
}

/// Puts one of `TXK_RAFT_VERDICT_` into words.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_verdict_describe(verdict: u32, words: *mut txk_detail) -> i32 {
    VERDICTS.describe(verdict, words)
}

/// Takes the next step towards a command's goal on a node of your own, as a replica does when it
/// gets the message, and gives one of `TXK_RAFT_VERDICT_`. That is this node's view, and it may have
/// been deposed unawares. Before passing on any but `PENDING` or `NOT_LEADER`, begin a
/// `txk_raft_node_read` and wait until that is ready.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_node_pursue(
    node: *mut txk_raft_node,
    now_ns: u64,
    command: *const txk_raft_command,
    verdict: *mut u32,
) -> i32 {
    with(node, |this| {
        let (command, verdict) = (pointers::input(command)?.get()?, Out::new(verdict)?);
        verdict.set(VERDICTS.number(command.pursue(&mut this.0, now_ns)))
    })
}

/// As `txk_raft_node_pursue`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_replica_pursue(
    replica: *mut txk_raft_replica,
    now_ns: u64,
    command: *const txk_raft_command,
    verdict: *mut u32,
) -> i32 {
    with(replica, |this| {
        let (command, verdict) = (pointers::input(command)?.get()?, Out::new(verdict)?);
        verdict.set(VERDICTS.number(this.0.pursue(now_ns, command)))
    })
}

/// Encodes a command as a message for a replica, which answers with a report.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_command_encode(
    command: *const txk_raft_command,
    buffer: *mut c_void,
    capacity: usize,
    len: *mut usize,
) -> i32 {
    guard(|| {
        let command = pointers::input(command)?.get()?;
        OutBuffer::new(buffer, capacity, len)?
            .fill(|buffer| Ok(Some(((), command.encode(buffer)?))))
    })
}

/// Reads a replica's answer to a command. `size` is `sizeof *report`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_report_decode(
    message: *const c_void,
    len: usize,
    report: *mut txk_raft_report,
    size: usize,
) -> i32 {
    guard(|| {
        let found = Report::decode(pointers::bytes(message, len)?)?;
        let found = txk_raft_report {
            verdict: VERDICTS.number(found.verdict).into(),
            keys: found.keys,
            used_bytes: found.used_bytes,
        };
        pointers::put_sized(report, size, found)
    })
}

/// The state of the node that sent a report. `size` is `sizeof *status`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_report_status(
    message: *const c_void,
    len: usize,
    status: *mut txk_raft_status,
    size: usize,
) -> i32 {
    guard(|| {
        let report = Report::decode(pointers::bytes(message, len)?)?;
        let found = txk_raft_status::new(report.status, &report.membership);
        pointers::put_sized(status, size, found)
    })
}

/// The membership in force on the node that sent a report, in order of id.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_report_members(
    message: *const c_void,
    len: usize,
    members: *mut txk_raft_member,
    capacity: usize,
    count: *mut usize,
) -> i32 {
    guard(|| {
        let report = Report::decode(pointers::bytes(message, len)?)?;
        members::put(&report.membership, members, capacity, count)
    })
}

/// The ids of the voters that have no seat, in order, as the node that sent a report sees them. The
/// answer to a command that adds a node lists none, and tells the standing by the membership alone:
/// ask for `TXK_RAFT_COMMAND_STATUS`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_report_unseated(
    message: *const c_void,
    len: usize,
    ids: *mut u64,
    capacity: usize,
    count: *mut usize,
) -> i32 {
    guard(|| {
        let out = OutArray::new(ids, capacity, count)?;
        let report = Report::decode(pointers::bytes(message, len)?)?;
        out.set_counted(report.unseated().count(), report.unseated().map(|id| id.0))
    })
}
