//! The mark on each server that says which list of servers it belongs to.
//!
//! It shows a client whose list differs, which would look for keys in the wrong places, and a server
//! that has restarted empty. All servers are marked `new` before any is marked `ready`.

use std::io;

use dstm_kv::{Action, Command, Name, Reply, Token};
use txkit_base::checksum;

use super::config::{ClientConfig, Url};
use super::link::Link;

const OTHER_LIST: &str = "it holds this prefix for another list of servers; give all clients the same list, spelled alike";
const LOST_DATA: &str = "it has lost its data; restore that, or accept the loss with a repairing sweep (txkit dstm sweep --repair)";

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Missing,
    New(Token),
    Ready,
}

pub(super) struct Enrolment {
    item: Name,
    list: u64,
    repairs: bool,
}

impl Enrolment {
    pub(super) fn new(urls: &[Url], config: &ClientConfig) -> Self {
        let mut urls: Vec<_> = urls.iter().map(|url| &*url.text).collect();
        urls.sort_unstable();
        Self {
            item: config.client.prefix.name(&[b"servers"]),
            list: checksum(urls.join(",").as_bytes()),
            repairs: config.repairs,
        }
    }

    fn text(&self, url: &Url, state: &str) -> Vec<u8> {
        format!("1 {:016x} {} {state}", self.list, url.text).into_bytes()
    }

    fn command<'b>(&'b self, action: Action<'b>) -> Command<'b> {
        Command::new(&self.item, action).expect("a prefix and a word make a name")
    }

    fn read(&self, url: &Url, link: &mut Link) -> io::Result<Mark> {
        let mark = link.call(self.command(Action::Get), |reply| match reply {
            Reply::Found(_, text) if text == self.text(url, "ready") => Some(Mark::Ready),
            Reply::Found(token, text) => {
                (text == self.text(url, "new")).then_some(Mark::New(token))
            }
            _ => Some(Mark::Missing),
        });
        mark?.ok_or(io::Error::other(OTHER_LIST))
    }

    fn write(&self, link: &mut Link, action: Action<'_>) -> io::Result<()> {
        let is_full = link.call(self.command(action), |reply| reply == Reply::Full)?;
        if is_full {
            Err(io::Error::other("it is out of memory"))
        } else {
            Ok(())
        }
    }

    /// For a server that has been marked.
    pub(super) fn confirm(&self, url: &Url, link: &mut Link) -> io::Result<()> {
        if self.read(url, link)? == Mark::Missing {
            Err(io::Error::other(LOST_DATA))
        } else {
            Ok(())
        }
    }

    /// Marks the servers if they are new. An error comes with the server that it is about.
    pub(super) fn enrol<'u>(
        &self,
        links: &mut [(&'u Url, &mut Link)],
    ) -> Result<(), (&'u Url, io::Error)> {
        let mut each = |act: &mut dyn FnMut(&Url, &mut Link) -> io::Result<()>| {
            links
                .iter_mut()
                .try_for_each(|(url, link)| act(url, link).map_err(|error| (*url, error)))
        };
        let (mut any_ready, mut all_ready) = (false, true);
        each(&mut |url, link| {
            self.read(url, link).map(|mark| {
                (any_ready, all_ready) = (
                    any_ready || mark == Mark::Ready,
                    all_ready && mark == Mark::Ready,
                )
            })
        })?;
        if all_ready {
            return Ok(());
        }
        each(&mut |url, link| {
            if !any_ready || self.repairs {
                self.write(link, Action::Add(&self.text(url, "new")))?;
            }
            self.confirm(url, link)
        })?;
        each(&mut |url, link| match self.read(url, link)? {
            Mark::New(token) => self.write(link, Action::Swap(token, &self.text(url, "ready"))),
            _ => Ok(()),
        })
    }
}
