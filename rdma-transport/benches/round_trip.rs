//! A 64-byte round trip on shared memory, against one cache line sent each way, between two
//! threads on two cores.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use rdma_transport::shm::{Handshake, Listener, ShmFabric};
use rdma_transport::{Channel, Mode};
use rustix::thread::{CpuSet, sched_setaffinity};

const TRIPS: u64 = 200_000;
const ROUNDS: u64 = 9;

#[repr(align(128))]
struct Line(AtomicU64);

static LINES: [Line; 2] = [const { Line(AtomicU64::new(0)) }; 2];

/// Each round's nanoseconds for a bare trip and for a trip on the channel.
fn run(side: usize, mut channel: Channel<ShmFabric>) -> Vec<[f64; 2]> {
    let mut core = CpuSet::new();
    core.set(side);
    sched_setaffinity(None, &core).expect("cores 0 and 1 are available");
    let mut buffer = [0; 64];
    let round = |round| {
        let time = |half: &mut dyn FnMut(u64, bool)| {
            let start = Instant::now();
            for trip in round * TRIPS + 1..=(round + 1) * TRIPS {
                half(trip, side == 0);
                half(trip, side == 1);
            }
            start.elapsed().as_nanos() as f64 / TRIPS as f64
        };
        let bare = time(&mut |trip, sends| {
            if sends {
                return LINES[side].0.store(trip, Ordering::Release);
            }
            while LINES[1 - side].0.load(Ordering::Acquire) != trip {
                std::hint::spin_loop();
            }
        });
        let framed = time(&mut |_, sends| {
            if sends {
                while !channel.send(&mut &buffer[..]).expect("the peer lives") {}
                return channel.flush().expect("the peer lives");
            }
            while channel
                .receive(&mut buffer)
                .expect("the peer lives")
                .is_none()
            {
                std::hint::spin_loop();
            }
        });
        [bare, framed]
    };
    (0..ROUNDS).map(round).collect()
}

fn main() -> std::io::Result<()> {
    let name = format!("round-trip-{}", std::process::id());
    let (listener, _table) = Listener::bind(&name, 0, 1)?;
    let mut dialler = Handshake::connect(&name, 0, Mode::Write, 1)?;
    let server = listener.accept(0)?.finish()?;
    std::thread::spawn(move || run(1, server));
    let mut rounds = run(0, dialler.finish()?);
    rounds.sort_by(|a, b| (a[1] / a[0]).total_cmp(&(b[1] / b[0])));
    let [bare, framed] = rounds[rounds.len() / 2];
    println!(
        "cache line: {bare:.0} ns; 64 bytes on shm: {framed:.0} ns; ratio {:.2}",
        framed / bare
    );
    Ok(())
}
