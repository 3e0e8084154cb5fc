//! What people write: addresses, store URLs, key files, transaction files and YCSB properties. The
//! first byte says which.

use std::fs;
use std::io::{BufReader, Cursor};

use clap::{Args, Command, FromArgMatches};
use txkit_host::dstm::Stores;
use txkit_host::net::{Cluster, Key};

use crate::files::scratch;
use crate::input::text::Lines;
use crate::input::transaction::{Operation, parse};
use crate::ycsb::{Generator, WorkloadArgs};

/// Addresses are only parsed, and never looked up.
fn addresses(text: &str) {
    if let Ok(cluster) = text.parse::<Cluster>() {
        assert_eq!(cluster.to_string().parse(), Ok(cluster));
    }
    if let Ok(stores) = text.parse::<Stores>() {
        assert!(stores.servers() > 0 && !stores.kind().is_empty());
    }
}

fn key(bytes: &[u8]) {
    fs::write(scratch("key"), bytes).unwrap();
    let is_fit = (Key::MIN_BYTES..=Key::MAX_BYTES).contains(&bytes.trim_ascii().len());
    assert_eq!(Key::from_file(scratch("key")).is_ok(), is_fit);
}

/// The lines up to the first that ends the reading, when `piece` bytes arrive at a time.
fn lines(bytes: &[u8], piece: usize) -> Vec<Result<String, String>> {
    let mut lines = Lines::new(
        BufReader::with_capacity(piece, Cursor::new(bytes.to_vec())),
        "input",
        200,
    );
    std::iter::from_fn(|| lines.next().ok()?).collect()
}

fn transactions(bytes: &[u8]) {
    let whole = lines(bytes, 8192);
    assert_eq!(lines(bytes, 1), whole);
    let quoted = |word: &str| serde_json::to_string(word).unwrap();
    for operations in whole.iter().flatten().flat_map(|line| parse(line)) {
        let written = operations.iter().map(|operation| match operation {
            Operation::Get(key) => format!("get {}", quoted(key)),
            Operation::Del(key) => format!("del {}", quoted(key)),
            Operation::Put(key, value) => format!("put {} {}", quoted(key), quoted(value)),
            Operation::Check(key, value) => format!("check {} {}", quoted(key), quoted(value)),
            Operation::Add(key, amount) => format!("add {} {amount}", quoted(key)),
        });
        assert_eq!(
            parse(&written.collect::<Vec<_>>().join(";")).as_ref(),
            Ok(&operations)
        );
    }
}

fn workload(bytes: &[u8]) {
    let path = scratch("workload");
    fs::write(&path, bytes).unwrap();
    let flags = WorkloadArgs::augment_args(Command::new("bench"));
    let matches = flags.get_matches_from(["bench".as_ref(), "-P".as_ref(), path.as_os_str()]);
    let loaded = WorkloadArgs::from_arg_matches(&matches).unwrap().load();
    // A Zipfian generator starts with a sum over its range, which is slow but has a limit.
    if let Some(workload) = loaded
        .ok()
        .filter(|workload| workload.records.max(workload.max_scan) <= 5000)
    {
        let mut generator = Generator::new(&workload, 1);
        assert!(workload.value_bytes() > 0);
        for records in workload.records..workload.records + 16 {
            generator.kind();
            assert!(generator.record(records) < records);
            assert!((1..=workload.max_scan).contains(&generator.scan_length()));
        }
    }
}

pub fn run(input: &[u8]) {
    match input {
        [b'a', text @ ..] => addresses(&String::from_utf8_lossy(text)),
        [b'k', bytes @ ..] => key(bytes),
        [b't', bytes @ ..] => transactions(bytes),
        [b'w', bytes @ ..] => workload(bytes),
        _ => {}
    }
}

pub fn seeds() -> Vec<Vec<u8>> {
    let transactions = "put a \"x; \\u00e9\\n\"; add b -3 # note\r\nget a; check a 1; del b\n";
    let wide = "\u{feff}".encode_utf16().chain(transactions.encode_utf16());
    let seeds = [
        "atcp://127.0.0.1:1, tcp://[::1]:2,shm://a-b,verbs://node.example:3",
        "amemcached://localhost:11211,redis://[::1]:6379",
        "amemory://a",
        "k sixteen or more bytes\n",
        &format!("t{transactions}"),
        "w# a mix\nrecordcount=100\noperationcount : 5\nreadproportion 0.5\nrequestdistribution=\\\n zipfian\n",
        "wrequestdistribution=hotspot\nhotspotdatafraction=0.1\nhotspotopnfraction=1\ninsertorder=ordered\n",
        "wrequestdistribution=latest\nscanproportion=1\nmaxscanlength=9\nscanlengthdistribution=zipfian\nfieldcount=1\n",
    ];
    let wide = [b't']
        .into_iter()
        .chain(wide.flat_map(u16::to_le_bytes))
        .collect();
    seeds.into_iter().map(Vec::from).chain([wide]).collect()
}
