//! What a run needs of its store, and of the way there.

use dstm_kv::{Command, Reply, Tag};

use crate::Coverage;

/// Clients are numbered from 0, in the order in which they connect.
pub(super) trait Store {
    /// The unit of the clients' time-outs and waits. A message takes up to about a hundred.
    const TICK_NS: u64;

    fn connect(&mut self, _now_ns: u64, _config: &dstm_kv::ClientConfig) {}

    /// The client has died. What it has sent may still arrive.
    fn disconnect(&mut self, _client: usize) {}

    fn send(&mut self, now_ns: u64, client: usize, tag: Tag, command: Command<'_>);

    /// When to call `step`.
    fn next_ns(&self) -> Option<u64>;

    /// Does the next thing that is due, and gives any replies to `deliver`.
    fn step(
        &mut self,
        now_ns: u64,
        deliver: impl FnMut(usize, Tag, Reply<'_>),
    ) -> Result<(), String>;

    /// Whether nothing is owed to a client. In the calm, whether no command can still take effect.
    fn is_idle(&self) -> bool;

    /// Asks for the names of all items.
    fn list(&mut self, _now_ns: u64) {}

    /// The names that were asked for, once they have come.
    fn poll_names(&mut self) -> Option<Vec<Vec<u8>>>;

    /// Ends the faults.
    fn calm(&mut self) -> Result<(), String>;

    fn coverage(&mut self) -> &mut Coverage;

    /// The counts of the whole run.
    fn finish(&mut self) -> Coverage {
        std::mem::take(self.coverage())
    }
}
