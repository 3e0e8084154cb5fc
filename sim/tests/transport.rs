//! One set of rules for channels and tables, on the simulated and the shared-memory fabric.

use rdma_transport::shm::{Handshake, Listener, SharedTable, ShmFabric};
use rdma_transport::{Channel, ChannelConfig, ChannelError, Fabric, FabricError, Miss, Mode};
use txkit_base::{Mirror, Rng, SlotAddress};
use txkit_sim::fabric::{SimFabric, SimTable};

const MODES: [Mode; 2] = [Mode::Write, Mode::SendRecv];
const TABLE_BYTES: usize = 2048;

trait Stepped: Fabric {
    fn step(&self) {}
}

impl Stepped for ShmFabric {}

impl Stepped for SimFabric {
    fn step(&self) {
        SimFabric::step(self);
    }
}

fn simulated(mode: Mode, seed: u64) -> ([Channel<SimFabric>; 2], SimTable) {
    let (mut config, table) = (
        ChannelConfig::new(mode, seed),
        SimTable::new(TABLE_BYTES, seed),
    );
    (
        config.slots,
        config.slot_bytes,
        config.max_reads,
        config.landing_bytes,
    ) = (2 << (seed % 2), 128, 1, 4096);
    (SimFabric::connect(&config, &table, seed).unwrap(), table)
}

fn shared(mode: Mode, name: &str) -> ([Channel<ShmFabric>; 2], SharedTable) {
    let name = format!("{name}-{mode:?}-{}", std::process::id());
    let (listener, table) = Listener::bind(&name, TABLE_BYTES, 9).unwrap();
    let mut dialler = Handshake::connect(&name, 1, mode, 7).unwrap();
    let server = listener.accept(1).unwrap().finish().unwrap();
    ([dialler.finish().unwrap(), server], table)
}

/// Both ends send `messages` at once, each at its own random pace.
fn exchange<F: Stepped>(
    ends: &mut [Channel<F>; 2],
    messages: &[Vec<u8>],
    buffers: &mut [Vec<u8>; 2],
    seed: u64,
) {
    let (mut rng, mut sent, mut received, mut rest) =
        (Rng::new(seed), [0; 2], [0; 2], [&messages[0][..]; 2]);
    for _ in 0..1_000_000 {
        let side = rng.below(2) as usize;
        let end = &mut ends[side];
        if sent[side] < messages.len() && rng.chance(1, 2) {
            if end.send(&mut rest[side]).unwrap() {
                sent[side] += 1;
                rest[side] = &messages[sent[side] % messages.len()];
            }
        } else if let Some(len) = end.receive(&mut buffers[side]).unwrap() {
            assert!(buffers[side][..len] == messages[received[side]]);
            received[side] += 1;
        }
        end.flush().unwrap();
        end.fabric().step();
        if received == [messages.len(); 2] {
            return;
        }
    }
    panic!("stuck after {received:?} messages");
}

fn messages(seed: u64, longest: u64) -> (Vec<Vec<u8>>, [Vec<u8>; 2]) {
    let mut rng = Rng::new(seed);
    let message = |number: u64| {
        (0..rng.below(longest) >> (number % 4 * 4))
            .map(|_| rng.next_u64() as u8)
            .collect()
    };
    (
        (0..100).map(message).collect(),
        [(); 2].map(|()| vec![0; longest as usize]),
    )
}

#[test]
fn messages_arrive_whole_and_in_order_however_their_bytes_land() {
    for (mode, seed) in MODES
        .into_iter()
        .flat_map(|mode| (0..50).map(move |seed| (mode, seed)))
    {
        let (messages, mut buffers) = messages(seed, 1000);
        exchange(&mut simulated(mode, seed).0, &messages, &mut buffers, seed);
    }
}

#[test]
fn shared_memory_carries_messages_longer_than_its_ring_without_allocating() {
    for mode in MODES {
        let ((mut ends, _table), (messages, mut buffers)) =
            (shared(mode, "long"), messages(1, 300_000));
        assert_eq!(
            allocation_counter::measure(|| exchange(&mut ends, &messages, &mut buffers, 1))
                .count_total,
            0
        );
    }
}

fn finish_read<F: Stepped>(
    channel: &mut Channel<F>,
    mut meanwhile: impl FnMut(),
) -> Result<Vec<u8>, Miss> {
    channel.flush().unwrap();
    loop {
        channel.fabric().step();
        if let Some((_, slot)) = channel.poll_read().unwrap() {
            return slot.validate().map(<[u8]>::to_vec);
        }
        meanwhile();
    }
}

fn slots_are_validated<F: Stepped>(
    ([mut channel, _peer], mut table): ([Channel<F>; 2], impl Mirror),
) {
    let outside = SlotAddress::new(TABLE_BYTES as u64 - 8, 64, 0, 0);
    assert_eq!(channel.read(outside, b"k", 0), Ok(false));
    let mut read = |slot, key: &[u8]| {
        assert_eq!(channel.read(slot, key, 0), Ok(true));
        finish_read(&mut channel, || ())
    };
    let slot = table.publish(None, b"k", &[b"one", b"two"]).unwrap();
    assert_eq!(
        (read(slot, b"k"), read(slot, b"j")),
        (Ok(b"onetwo".to_vec()), Err(Miss::Reused))
    );
    assert_eq!(table.publish(Some(slot), b"k", &[b"new"]), Some(slot));
    assert_eq!(read(slot, b"k").unwrap(), b"new");
    let moved = table.publish(Some(slot), b"k", &[&[1; 500]]).unwrap();
    assert_eq!(
        (read(slot, b"k"), read(moved, b"k")),
        (Err(Miss::Invalid), Ok(vec![1; 500]))
    );
    for len in (0..1500).step_by(50) {
        let other = table.publish(None, b"k", &[&vec![2; len]]).unwrap();
        assert_eq!(read(other, b"k"), Ok(vec![2; len]));
        assert_eq!(read(moved, b"k").is_ok(), table.is_live(moved));
    }
    assert!(!table.is_live(moved) && table.publish(None, b"k", &[&[0; TABLE_BYTES]]).is_none());
}

#[test]
fn a_read_gives_the_current_image_or_a_miss() {
    slots_are_validated(simulated(Mode::Write, 1));
    slots_are_validated(shared(Mode::Write, "slots"));
}

#[test]
fn a_slow_read_of_a_changing_slot_is_never_a_mixture() {
    let (([mut channel, _], mut table), mut torn) = (simulated(Mode::Write, 1), 0);
    let slot = table.publish(None, b"k", &[&[0; 300]]).unwrap();
    for fill in 1..200 {
        assert_eq!(channel.read(slot, b"k", 0), Ok(true));
        match finish_read(&mut channel, || {
            assert!(table.publish(Some(slot), b"k", &[&[fill; 300]]).is_some())
        }) {
            Ok(image) => assert!(image == [image[0]; 300]),
            Err(miss) => torn += usize::from(miss == Miss::Torn),
        }
    }
    assert!(torn > 50, "{torn}");
}

#[test]
fn a_dead_peer_ends_pending_and_later_reads() {
    let gone = Err(ChannelError::Fabric(FabricError::Disconnected));
    let ([mut channel, peer], mut table) = simulated(Mode::Write, 1);
    channel
        .read(table.publish(None, b"k", &[]).unwrap(), b"k", 0)
        .unwrap();
    peer.fabric().disconnect();
    assert_eq!(channel.poll_read().map(|read| read.is_some()), gone);

    let ([mut channel, peer], mut table) = shared(Mode::Write, "dead");
    let slot = table.publish(None, b"k", &[]).unwrap();
    drop((peer, table));
    channel.read(slot, b"k", 0).unwrap();
    assert_eq!(channel.poll_read().map(|read| read.is_some()), gone);
    assert_eq!(
        channel.fabric().handle_readable(),
        Err(FabricError::Disconnected)
    );
}

#[test]
fn the_slot_format_is_pinned() {
    let ([mut channel, _peer], mut table) = shared(Mode::Write, "pinned");
    channel
        .read(table.publish(None, b"k", &[b"v"]).unwrap(), b"k", 0)
        .unwrap();
    let checked = b"\x09\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\x01\0\0\0\x01\0\0\0kv";
    let header = [128, txkit_base::checksum(checked)].map(u64::to_le_bytes);
    let expected = [header.as_flattened(), checked].concat();
    assert!(
        channel
            .poll_read()
            .unwrap()
            .unwrap()
            .1
            .bytes()
            .starts_with(&expected)
    );
}

#[test]
fn a_newer_image_that_ends_on_a_replaced_slot_does_not_revive_it() {
    let ([mut channel, _peer], mut table) = simulated(Mode::Write, 1);
    table.publish(None, b"a", &[]).unwrap();
    let replaced = table.publish(None, b"k", &[b"stale"]).unwrap();
    table
        .publish(None, b"b", &[&[0; TABLE_BYTES - 384]])
        .unwrap();
    // With its header and key this fills the first slot, and then one word.
    let over = table
        .publish(None, b"c", &[&[0; 87], &128_u64.to_le_bytes()])
        .unwrap();
    assert_eq!((over.offset(), replaced.offset()), (0, 128));
    channel.read(replaced, b"k", 0).unwrap();
    assert_eq!(finish_read(&mut channel, || ()), Err(Miss::Torn));
}
