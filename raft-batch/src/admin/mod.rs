//! Messages that inspect a [`Replica`](crate::Replica), or change its cluster.
//!
//! A command states a goal. Send it to the leader until the verdict is no longer
//! [`Pending`](Verdict::Pending); repeating it does no harm. A copy that arrives after a contrary
//! command would undo that, so send them over a connection that keeps their order.

mod command;
mod pursuit;
mod report;

pub use command::Command;
pub(crate) use report::ReportVersion;
pub use report::{MAX_REPORT_BYTES, Report, Verdict};
