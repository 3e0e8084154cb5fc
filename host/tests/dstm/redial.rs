//! Servers that take connections and answer nothing.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicU32};
use std::sync::{Arc, Mutex};

use dstm_kv::{Action, Reply, ServerId, place};
use txkit_host::dstm::{ClientConfig, Connections};

use crate::run;

/// As much of memcached as a client needs to enrol it, and to get items.
#[derive(Default)]
struct Mock {
    is_silent: AtomicBool,
    connections: AtomicU32,
    items: Mutex<HashMap<String, String>>,
}

impl Mock {
    fn start() -> (String, Arc<Self>) {
        let (listener, mock) = (
            TcpListener::bind("127.0.0.1:0").unwrap(),
            Arc::<Self>::default(),
        );
        let started = (
            format!("memcached://{}", listener.local_addr().unwrap()),
            mock.clone(),
        );
        std::thread::spawn(move || {
            for stream in listener.incoming().flatten() {
                let mock = mock.clone();
                mock.connections.fetch_add(1, SeqCst);
                std::thread::spawn(move || mock.serve(&stream));
            }
        });
        started
    }

    fn serve(&self, mut stream: &TcpStream) -> Option<()> {
        let mut lines = BufReader::new(stream).lines().map_while(Result::ok);
        loop {
            let line = lines.next()?;
            let answer = match line.split(' ').collect::<Vec<_>>()[..] {
                _ if self.is_silent.load(SeqCst) => continue,
                ["stats", _] => "STAT evictions off\r\nSTAT cas_enabled yes\r\nSTAT item_size_max 1048576\r\nEND\r\n".into(),
                ["gets", name] => self.items.lock().unwrap().get(name).map_or("END\r\n".into(), |item| {
                    format!("VALUE {name} 0 {} 1\r\n{item}\r\nEND\r\n", item.len())
                }),
                ["add" | "cas", name, ..] => {
                    self.items.lock().unwrap().insert(name.into(), lines.next()?);
                    "STORED\r\n".to_string()
                }
                _ => panic!("{line}"),
            };
            stream.write_all(answer.as_bytes()).ok()?;
        }
    }
}

#[test]
fn silent_servers_are_dialled_once_a_turn_and_cost_the_one_that_answers_nothing() {
    let (urls, mocks): (Vec<_>, Vec<_>) = (0..4).map(|_| Mock::start()).unzip();
    let ids: Vec<_> = urls
        .iter()
        .map(|url| ServerId::new(url.as_bytes()))
        .collect();
    let mut config = ClientConfig::default();
    config.reply_timeout_ns = 700_000_000;
    let mut connections = Connections::connect(&urls.join(",").parse().unwrap(), &config).unwrap();
    // Five items on each server in turn, so that the first server's commands wait through every redial.
    let names: Vec<_> = (0..20)
        .flat_map(|at| {
            (0..)
                .map(|number| format!("txkit:k:{at}.{number}"))
                .find(|name| place(name.as_bytes(), &ids) == at % 4)
        })
        .collect();
    let gets: Vec<_> = names.iter().map(|name| (&**name, Action::Get)).collect();
    let dials = || {
        mocks
            .iter()
            .map(|mock| mock.connections.load(SeqCst))
            .collect::<Vec<_>>()
    };
    let silence = |is_silent| {
        mocks[1..]
            .iter()
            .for_each(|mock| mock.is_silent.store(is_silent, SeqCst))
    };

    silence(true);
    for expected in [[1, 1, 1, 1], [1, 2, 2, 2]] {
        assert_eq!(
            run(&mut connections, &gets),
            [Reply::Missing, Reply::Lost, Reply::Lost, Reply::Lost].repeat(5)
        );
        assert_eq!(dials(), expected);
        let errors = connections.errors();
        assert!(errors.iter().map(|error| &error.address).eq(&urls[1..]));
        assert!(
            errors
                .iter()
                .all(|error| error.cause == "no answer in time"),
            "{errors:?}"
        );
    }

    silence(false);
    while run(&mut connections, &gets) != [Reply::Missing; 20] {
        assert!(
            dials().iter().all(|&dials| dials <= 3),
            "{:?}",
            connections.errors()
        );
    }
    assert_eq!((dials(), connections.errors()), (vec![1, 3, 3, 3], vec![]));
}
