//! DSTM's connections, to a Raft node in this process and to mocks of memcached.

mod raft;
mod redial;

use std::time::Duration;

use dstm_kv::{Action, Command, Reply, Tag};
use txkit_host::dstm::Connections;

/// Sends the commands together, and checks that each gets one reply.
fn run(connections: &mut Connections, commands: &[(&str, Action<'_>)]) -> Vec<Reply<'static>> {
    let mut replies = vec![None; commands.len()];
    for (tag, &(item, action)) in (0..).zip(commands) {
        connections.send(Tag(tag), Command::new(item.as_bytes(), action).unwrap());
    }
    while replies.contains(&None) {
        connections.turn(Duration::MAX, |Tag(tag), reply| {
            let reply = match reply {
                Reply::Found(token, bytes) => Reply::Found(token, bytes.to_vec().leak()),
                Reply::Missing => Reply::Missing,
                Reply::Done => Reply::Done,
                Reply::Changed => Reply::Changed,
                Reply::Full => Reply::Full,
                Reply::Lost => Reply::Lost,
            };
            assert_eq!(replies[tag as usize].replace(reply), None);
        });
    }
    replies.into_iter().flatten().collect()
}
