//! Usage: lmdb-bench [RECORDS [SECTION...]], with the sections `lmdb`, `threads` and `log`.
//!
//! Records have 8 bytes, and transactions 20 operations. The engines take turns, and each figure is
//! the median of the rounds.

mod ours;
mod peer;
mod work;

use std::time::{Duration, Instant};

use cicada_core::Index;
use ours::Cicada;
use peer::Lmdb;
use work::Work;

const ROUNDS: u64 = 5;
const TURN: Duration = Duration::from_millis(250);
/// Long enough to take in checkpoints.
const LOGGED_TURN: Duration = Duration::from_secs(3);
const INDEXES: [(Index, &str); 3] = [
    (Index::None, "id"),
    (Index::Hash, "hash"),
    (Index::Ordered, "ordered"),
];

/// The first round only warms up.
fn medians<const N: usize>(mut round: impl FnMut(u64) -> [f64; N]) -> [f64; N] {
    let rounds: Vec<_> = (0..=ROUNDS).map(&mut round).skip(1).collect();
    std::array::from_fn(|at| {
        let mut rates: Vec<_> = rounds.iter().map(|round| round[at]).collect();
        rates.sort_by(f64::total_cmp);
        rates[rates.len() / 2]
    })
}

fn against_lmdb(records: u32, works: &[(&str, Work)]) {
    let (mut lmdb, ours) = (
        Lmdb::load(records),
        INDEXES.map(|(index, _)| Cicada::open(index, records, 1, None).load(records)),
    );
    for (prefetches, title) in [
        (true, "with the keys prefetched"),
        (false, "one key at a time"),
    ] {
        println!(
            "\n{title}\none thread     LMDB/s       id/s    ratio     hash/s    ratio  ordered/s    ratio"
        );
        for (name, work) in works {
            let [peer, rates @ ..] = medians(|seed| {
                let [id, hash, ordered] = ours
                    .each_ref()
                    .map(|ours| ours.time(work, seed, (1, prefetches), TURN));
                [
                    work.time(seed, TURN, &mut lmdb, Lmdb::run, |_| ()),
                    id,
                    hash,
                    ordered,
                ]
            });
            println!(
                "{name:12} {peer:8.0}{}",
                rates
                    .map(|rate| format!(" {rate:10.0} {:7.2}×", rate / peer))
                    .concat()
            );
        }
    }
    for (ours, (_, name)) in ours.iter().zip(INDEXES) {
        println!(
            "{name}: {:.0} bytes a record",
            ours.used_bytes() as f64 / f64::from(records)
        );
    }
}

fn threads(records: u32, works: &[(&str, Work)]) {
    let ours = Cicada::open(Index::None, records, 2, None).load(records);
    println!("\nby id      1 thread/s  2 threads/s    ratio");
    for (name, work) in works {
        let [one, two] =
            medians(|seed| [1, 2].map(|threads| ours.time(work, seed, (threads, true), TURN)));
        println!("{name:12} {one:8.0} {two:12.0} {:7.2}×", two / one);
    }
}

fn log(records: u32, works: &[(&str, Work)]) {
    let directory = || tempfile::tempdir_in("/var/tmp").unwrap();
    let (plain, kept) = (
        Cicada::open(Index::None, records, 1, None).load(records),
        directory(),
    );
    let logged = Cicada::open(Index::None, records, 1, Some(kept.path())).load(records);
    println!("\nby id        no log/s     logged/s    ratio");
    for (name, work) in &works[..3] {
        let [plain, logged] = medians(|seed| {
            [
                plain.time(work, seed, (1, true), TURN),
                logged.time(work, seed, (1, true), LOGGED_TURN),
            ]
        });
        println!(
            "{name:12} {plain:8.0} {logged:12.0} {:7.2}×",
            logged / plain
        );
    }
    drop((plain, logged));
    println!("\nrecovery, from the system's cache, of a checkpoint and half a second of log");
    for (index, name) in INDEXES {
        let kept = directory();
        let ours = Cicada::open(index, records, 1, Some(kept.path())).load(records);
        ours.database.checkpoint().unwrap();
        ours.time(&works[1].1, 0, (1, true), Duration::from_millis(500));
        drop(ours);
        let bytes: u64 = kept
            .path()
            .read_dir()
            .unwrap()
            .map(|file| file.unwrap().metadata().unwrap().len())
            .sum();
        let start = Instant::now();
        let _recovered = Cicada::open(index, records, 1, Some(kept.path()));
        let (megabytes, seconds) = (bytes as f64 / 1e6, start.elapsed().as_secs_f64());
        println!(
            "{name:8} {megabytes:5.0} MB in {seconds:5.2} s: {:4.0} MB/s, {:.1}M records/s",
            megabytes / seconds,
            f64::from(records) / 1e6 / seconds
        );
    }
}

fn main() {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let records = arguments.first().map_or(1_000_000, |records| {
        records.parse().expect("RECORDS is a number")
    });
    let uniform = |percent| Work::uniform(records, percent);
    let works = [
        ("20% reads", uniform(20)),
        ("50% reads", uniform(50)),
        ("80% reads", uniform(80)),
        ("50%, Zipf", Work::zipf(records, 50)),
    ];
    println!("{records} records");
    for (name, section) in [
        ("lmdb", against_lmdb as fn(u32, &[(&str, Work)])),
        ("threads", threads),
        ("log", log),
    ] {
        if arguments.len() < 2 || arguments.iter().any(|wanted| wanted == name) {
            section(records, &works);
        }
    }
}
