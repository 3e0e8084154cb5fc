//! A libFuzzer program with a target for each family of decoders. `FUZZ_TARGET` picks one, and with
//! none it lists them. If `FUZZ_SEEDS` names a directory, the target's first inputs are put there.

#![no_main]

mod files;
mod group;
mod script;
mod targets;

// The command is no library, so its readers are compiled here, where they expect to be.
#[allow(dead_code)]
#[path = "../../cli/src/error.rs"]
mod error;
#[allow(dead_code)]
#[path = "../../cli/src/input/mod.rs"]
mod input;
#[allow(dead_code, unused_imports)]
#[path = "../../cli/src/ycsb/mod.rs"]
mod ycsb;

use std::mem::MaybeUninit;
use std::path::Path;
use std::sync::{LazyLock, Mutex};
use std::{env, fs, process};

// For the verbs offer.
use rdma_transport::{ChannelConfig, Mode};
use targets::{TARGETS, Target};

/// Memory for the cores of one run.
type Pool<'m> = &'m mut [MaybeUninit<u8>];

static MEMORY: LazyLock<Mutex<Box<[MaybeUninit<u8>]>>> =
    LazyLock::new(|| Mutex::new(Box::new_uninit_slice(64 << 20)));

static TARGET: LazyLock<&Target> = LazyLock::new(|| {
    let Ok(name) = env::var("FUZZ_TARGET") else {
        TARGETS
            .iter()
            .for_each(|target| println!("{}", target.name));
        process::exit(0);
    };
    let target = TARGETS.iter().find(|target| target.name == name);
    target.unwrap_or_else(|| {
        eprintln!("there is no fuzz target called {name}");
        process::exit(2)
    })
});

fn with_pool<T>(work: impl FnOnce(Pool<'_>) -> T) -> T {
    work(&mut MEMORY.lock().unwrap())
}

fn start() {
    let seeds = TARGET.seeds;
    // The readers' warnings go to standard error, which a run closes.
    std::panic::set_hook(Box::new(|panic| {
        println!("{panic}\n{}", std::backtrace::Backtrace::capture());
        process::abort();
    }));
    if let Some(directory) = env::var_os("FUZZ_SEEDS") {
        for (number, seed) in seeds().iter().enumerate() {
            fs::write(Path::new(&directory).join(format!("seed-{number}")), seed).unwrap();
        }
    }
}

libfuzzer_sys::fuzz_target!(init: start(), |input: &[u8]| (TARGET.run)(input));
