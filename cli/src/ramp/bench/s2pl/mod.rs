//! The paper's baseline: strict two-phase locking over TCP.
//!
//! A client locks its keys partition by partition, in order, so there is no deadlock. One message
//! locks, and reads or stages, all the keys of a partition; then all partitions are released at
//! once, and only a writer waits for that. Nothing is retransmitted.
//!
//! A request is its kind and, unless it is a release, entries of key length (2), value length (4),
//! key and value. A reply has a length (4) and value for each key read.

mod clients;
mod locks;
mod server;

use txkit_host::net::Protocol;

pub(super) use clients::Clients;
pub(super) use server::serve;

const PROTOCOL: Protocol = Protocol::new("s2pl", 1);
const READ: u8 = 0;
const WRITE: u8 = 1;
const RELEASE: u8 = 2;

#[cfg(test)]
mod tests {
    use txkit_host::net::{Cluster, NetworkConfig};

    use super::super::clients::Store;
    use super::*;

    const KEYS: [&[u8]; 6] = [b"a", b"b", b"c", b"d", b"e", b"f"];

    fn start() -> Cluster {
        let (sender, receiver) = std::sync::mpsc::channel();
        std::thread::spawn(move || {
            let cluster = ["tcp://127.0.0.1:0"; 3].join(",").parse().unwrap();
            let announce =
                |bound: &Cluster| sender.send(bound.clone()).map_err(std::io::Error::other);
            serve(&cluster, &NetworkConfig::default(), announce).is_ok()
        });
        receiver.recv().unwrap()
    }

    fn connect(cluster: &Cluster, clients: usize) -> Clients {
        Clients::connect(cluster, clients, &NetworkConfig::default()).unwrap()
    }

    #[test]
    fn readers_see_whole_writes() {
        let (mut clients, mut free) = (connect(&start(), 4), vec![0, 1, 2, 3]);
        let (mut values, mut seen) = (
            [(); 4].map(|()| Vec::new()),
            std::collections::HashSet::new(),
        );
        for round in 0..3000_u32 {
            for client in free.drain(..) {
                assert!(values[client].windows(2).all(|pair| pair[0] == pair[1]));
                seen.extend(values[client].drain(..));
                let value = (round * 4 + client as u32).to_le_bytes();
                clients
                    .begin(
                        client,
                        client < 2,
                        KEYS.iter().map(|key| (*key, &value[..])),
                    )
                    .unwrap();
            }
            let keep = |client: usize, _, value: &[u8]| values[client].push(value.to_vec());
            clients.turn(keep, &mut free).unwrap();
        }
        assert!(seen.len() > 20, "{}", seen.len());
    }

    #[test]
    fn a_dead_writer_frees_its_locks_and_changes_nothing() {
        let (cluster, mut ended) = (start(), Vec::new());
        let pairs = || KEYS.iter().map(|key| (*key, &b"staged"[..]));
        let (mut writer, mut reader) = (connect(&cluster, 1), connect(&cluster, 1));
        writer.begin(0, true, pairs()).unwrap();
        writer.turn(|_, _, _| (), &mut ended).unwrap();
        assert!(ended.is_empty());
        drop(writer);
        reader.begin(0, false, pairs()).unwrap();
        while ended.is_empty() {
            reader
                .turn(|_, _, value| assert_eq!(value, b""), &mut ended)
                .unwrap();
        }
    }
}
