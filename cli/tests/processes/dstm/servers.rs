//! Starts servers, and looks into them behind the clients' backs.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpStream;
use std::process::Command;

use serde_json::Value;

use crate::harness::{Process, addresses, eventually};

pub(super) const SCHEMES: [&str; 2] = ["memcached", "redis"];

pub(super) struct Server {
    pub(super) url: String,
    flags: String,
    pub(super) process: Option<Process>,
}

impl Server {
    /// memcached gets `-M` unless there are `flags`.
    pub(super) fn start(scheme: &str, flags: &str) -> Self {
        let mut server = Self {
            url: addresses(scheme, 1),
            flags: flags.into(),
            process: None,
        };
        server.restart();
        server
    }

    pub(super) fn address(&self) -> &str {
        self.url.split_once("://").unwrap().1
    }

    pub(super) fn restart(&mut self) {
        self.process = None;
        let ((host, port), flags) = (self.address().split_once(':').unwrap(), &self.flags);
        let line = match self.url.starts_with("redis") {
            true => format!(
                "redis-server --save  --logfile /dev/null --protected-mode no --bind {host} --port {port} {flags}"
            ),
            false => format!(
                "memcached -u nobody -t 1 -U 0 -l {host} -p {port} {}",
                if flags.is_empty() { "-M -m 256" } else { flags }
            ),
        };
        let mut words = line.trim_end().split(' ');
        self.process = Some(Process::start(
            Command::new(words.next().unwrap()).args(words),
        ));
        eventually("the server listens", || {
            TcpStream::connect(self.address()).is_ok()
        });
    }

    /// The first line of the answer that starts with `wanted`, without that.
    pub(super) fn ask(&self, command: &str, wanted: &str) -> String {
        let mut stream = TcpStream::connect(self.address()).unwrap();
        stream
            .write_all(format!("{command}\r\n").as_bytes())
            .unwrap();
        BufReader::new(stream)
            .lines()
            .find_map(|line| Some(line.unwrap().strip_prefix(wanted)?.into()))
            .unwrap()
    }

    pub(super) fn items(&self) -> u64 {
        if self.url.starts_with("redis") {
            self.ask("DBSIZE", ":")
        } else {
            self.ask("stats", "STAT curr_items ")
        }
        .parse()
        .unwrap()
    }
}

pub(super) fn three(scheme: &str) -> ([Server; 3], String) {
    let servers = [(); 3].map(|()| Server::start(scheme, ""));
    let urls = servers.each_ref().map(|server| &*server.url).join(",");
    (servers, urls)
}

pub(super) fn exec(urls: &str, flags: &str) -> Process {
    Process::txkit(&format!("dstm exec --store {urls} {flags}"))
}

/// The values of a line that commits.
pub(super) fn values(client: &mut Process, line: &str) -> Vec<Value> {
    let answer: Value = serde_json::from_str(&client.ask(line)).unwrap();
    answer["values"]
        .as_array()
        .unwrap_or_else(|| panic!("{answer}"))
        .clone()
}

pub(super) fn total(client: &mut Process, accounts: u64) -> i64 {
    let line: String = (0..accounts)
        .map(|account| format!("get a{account};"))
        .collect();
    values(client, &line)
        .iter()
        .map(|value| {
            value
                .as_str()
                .map_or(0, |text| text.parse::<i64>().unwrap())
        })
        .sum()
}

/// Sweeps, and checks that only `keys` items are left, besides the horizon and each server's mark and counter.
pub(super) fn assert_swept(servers: &[Server], urls: &str, keys: u64) {
    let exit = Process::txkit(&format!("dstm sweep --store {urls} --older-than 0")).finish("");
    assert_eq!(exit.code, Some(0), "{exit:?}");
    let fixed = servers.len() as u64 * if urls.starts_with("redis") { 2 } else { 1 };
    let items = servers.iter().map(Server::items).sum::<u64>();
    assert!(
        (keys + fixed..=keys + fixed + 1).contains(&items),
        "{items} items for {keys} keys; {exit:?}"
    );
}

/// Puts 100 in each account, and gives a client that wins its conflicts.
pub(super) fn open_accounts(urls: &str, accounts: u64) -> Process {
    let mut auditor = exec(urls, "--manager priority --priority 9 --timeout 60");
    let puts = (0..accounts).map(|account| format!("put a{account} 100;"));
    values(&mut auditor, &puts.collect::<String>());
    auditor
}
