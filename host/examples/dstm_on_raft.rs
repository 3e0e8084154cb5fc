//! Transfers between accounts by DSTM, on a Raft group of three nodes, one of which stops half-way.
//!
//! Run it with `cargo run -p txkit-host --example dstm_on_raft`.

use std::error::Error;
use std::net::TcpListener;
use std::time::Duration;

use dstm_kv::Use;
use txkit_host::dstm::{Client, Stores, Transaction, TxnError};
use txkit_host::net::Cluster;
use txkit_host::raft::{Server, ServerConfig};

const ACCOUNTS: [&str; 3] = ["alice", "bob", "carol"];

fn balance(txn: &mut Transaction<'_>, account: &str) -> Result<i64, TxnError> {
    let bytes = txn
        .get(account.as_bytes())?
        .and_then(|bytes| bytes.try_into().ok());
    Ok(bytes.map_or(0, i64::from_le_bytes))
}

/// Moves half of a balance. That depends on what is read, so no single Raft request could do it.
fn transfer(client: &mut Client, from: &str, to: &str) -> Result<(), TxnError> {
    client.transact(|txn| {
        txn.open([(from, Use::Write), (to, Use::Write)])?;
        let (source, target) = (balance(txn, from)?, balance(txn, to)?);
        txn.put(from.as_bytes(), &(source - source / 2).to_le_bytes())?;
        txn.put(to.as_bytes(), &(target + source / 2).to_le_bytes())
    })
}

/// Three URLs with ports that are free.
fn free_urls() -> std::io::Result<String> {
    let listeners = [(); 3].map(|()| TcpListener::bind("127.0.0.1:0"));
    let listeners = listeners.into_iter().collect::<Result<Vec<_>, _>>()?;
    let urls = listeners
        .iter()
        .map(|listener| Ok(format!("raft://{}", listener.local_addr()?)));
    Ok(urls.collect::<std::io::Result<Vec<_>>>()?.join(","))
}

fn main() -> Result<(), Box<dyn Error>> {
    // In production each node is a `txkit raft serve` on a machine of its own.
    let (urls, root) = (free_urls()?, tempfile::tempdir()?);
    let cluster: Cluster = urls.replace("raft://", "tcp://").parse()?;
    let mut nodes = Vec::new();
    for id in 0..3 {
        let directory = root.path().join(id.to_string());
        let mut server = Server::bind(&cluster, id, &directory, &ServerConfig::default())?;
        nodes.push((
            server.stop_handle(),
            std::thread::spawn(move || server.run()),
        ));
    }

    let stores: Stores = urls.parse()?;
    let mut client = Client::connect(&stores)?;
    client.transact(|txn| txn.put(b"alice", &1000_i64.to_le_bytes()))?;
    for round in 0..20 {
        if round == 10 {
            nodes[0].0.stop();
            println!("node 0 stops");
        }
        transfer(&mut client, ACCOUNTS[round % 3], ACCOUNTS[(round + 1) % 3])?;
    }
    let balances = client.transact(|txn| {
        txn.open(ACCOUNTS.map(|account| (account, Use::Read)))?;
        ACCOUNTS
            .iter()
            .map(|account| balance(txn, account))
            .collect::<Result<Vec<_>, _>>()
    })?;
    println!("{ACCOUNTS:?} have {balances:?}");
    assert_eq!(balances.iter().sum::<i64>(), 1000);
    println!(
        "a sweep looked at {} items",
        client.sweep(Duration::from_secs(60))?
    );

    drop(client);
    for (stop, thread) in nodes {
        stop.stop();
        thread.join().expect("a node does not panic")?;
    }
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
