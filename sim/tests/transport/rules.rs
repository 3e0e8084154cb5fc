//! What a channel must do on any fabric.

use std::time::{Duration, Instant};

use rdma_transport::{AddressCache, Channel, ChannelError, Interest, Miss, Mode};
use txkit_base::{Mirror, Rng, SlotAddress, split_memory};

use crate::rigs::{Connection, Rig, TABLE_BYTES};

const EVERYTHING: Interest = Interest::new(true, true);

pub(crate) fn for_each_connection<F: Rig>(rule: impl Fn(Connection<F>)) {
    for mode in [Mode::Write, Mode::SendRecv] {
        for seed in 1..=F::SEEDS {
            println!("{mode:?}, seed {seed}");
            rule(F::connect(mode, seed));
        }
    }
}

/// Repeats `attempt` until it has a result. The limit only turns a hang into a failure.
#[track_caller]
pub(crate) fn until<T>(mut attempt: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(result) = attempt() {
            return result;
        }
        assert!(start.elapsed() < Duration::from_secs(60), "no progress");
    }
}

/// Both ends send the same messages at once, each at its own random pace, and allocate nothing
/// unless the fabric is simulated. With `sleep`, an end that may sleep does nothing until signalled.
fn exchange<F: Rig>(mut connection: Connection<F>, count: u64, sleep: bool) {
    let (ends, mut rng) = (&mut connection.ends, Rng::new(connection.seed));
    let longest = 2 * (ends[0].config().slots * ends[0].config().slot_bytes) as u64;
    let message = |number: u64| -> Vec<u8> {
        let len = rng.below(longest) >> (number % 8 * 2);
        (0..len).map(|_| rng.next_u64() as u8).collect()
    };
    let messages: Vec<_> = (0..count).map(message).collect();
    let mut buffers = [(); 2].map(|()| vec![0; longest as usize]);
    let (mut sent, mut received, mut rest) = ([0; 2], [0; 2], [&messages[0][..]; 2]);
    let (mut asleep, mut sleeps) = ([false; 2], 0);
    let turn = || {
        let side = rng.below(2) as usize;
        let (end, sending) = (&mut ends[side], sent[side] < messages.len());
        end.fabric().step();
        if asleep[side] && !end.fabric().is_signalled() {
            return None;
        }
        if std::mem::take(&mut asleep[side]) {
            end.handle_signal().unwrap();
            end.disarm();
        }
        if sending && rng.chance(1, 2) {
            if end.send(&mut rest[side]).unwrap() {
                sent[side] += 1;
                rest[side] = &messages[sent[side] % messages.len()];
            }
        } else if let Some(len) = end.receive(&mut buffers[side]).unwrap() {
            assert!(buffers[side][..len] == messages[received[side]]);
            received[side] += 1;
        } else if sleep {
            asleep[side] = end
                .arm(if sending { EVERYTHING } else { Interest::INPUT })
                .unwrap();
            sleeps += u32::from(asleep[side]);
        }
        end.flush().unwrap();
        (received == [messages.len(); 2]).then_some(())
    };
    let allocations = allocation_counter::measure(|| until(turn)).count_total;
    assert!(allocations == 0 || F::ALLOCATES);
    assert_eq!(sleeps > 0, sleep);
}

pub(crate) fn messages_arrive_whole_and_in_order<F: Rig>(connection: Connection<F>) {
    exchange(connection, 100, false);
}

pub(crate) fn a_sleeper_is_woken_for_all_that_it_waits_for<F: Rig>(connection: Connection<F>) {
    exchange(connection, 200, true);
}

pub(crate) fn frames_reads_and_a_credit_fill_the_send_queue_together<F: Rig>(
    mut connection: Connection<F>,
) {
    let [client, server] = &mut connection.ends;
    let (config, slot) = (
        *client.config(),
        connection.table.publish(None, b"k", &[b"v"]).unwrap(),
    );
    let fill = |end: &mut Channel<F>| {
        (0..config.slots).for_each(|_| assert_eq!(end.send(&mut &b"m"[..]), Ok(true)));
        assert_eq!(end.can_send(), Ok(false));
    };
    fill(server);
    server.flush().unwrap();
    for _ in 0..config.slots {
        until(|| {
            server.fabric().step();
            client.receive(&mut [0]).unwrap()
        });
    }
    fill(client);
    (0..config.max_reads as u64)
        .for_each(|token| assert_eq!(client.read(slot, b"k", token), Ok(true)));
    assert_eq!(client.read(slot, b"k", 0), Ok(false));
    client.flush().unwrap();
    (0..config.max_reads as u64)
        .for_each(|token| assert_eq!(finish_read(client, || ()), (token, Ok(b"v".into()))));
    until(|| {
        client.fabric().step();
        server.fabric().step();
        server.can_send().unwrap().then_some(())
    });
}

pub(crate) fn finish_read<F: Rig>(
    channel: &mut Channel<F>,
    mut meanwhile: impl FnMut(),
) -> (u64, Result<Vec<u8>, Miss>) {
    channel.flush().unwrap();
    until(|| {
        channel.fabric().step();
        let read = channel.poll_read().unwrap();
        let read = read.map(|(token, slot)| (token, slot.validate().map(<[u8]>::to_vec)));
        meanwhile();
        read
    })
}

pub(crate) fn overlapping_reads_never_run_out_of_room<F: Rig>(mut connection: Connection<F>) {
    let (channel, images) = (
        &mut connection.ends[0],
        [vec![1; 800], vec![2; 100], vec![3; 500]],
    );
    let slots = images
        .each_ref()
        .map(|image| connection.table.publish(None, b"k", &[image]).unwrap());
    channel.read(slots[0], b"k", 0).unwrap();
    for token in 0..channel.config().landing_bytes / 300 {
        assert_eq!(
            channel.read(slots[(token + 1) % 3], b"k", token as u64 + 1),
            Ok(true)
        );
        assert_eq!(
            finish_read(channel, || ()),
            (token as u64, Ok(images[token % 3].clone()))
        );
    }
    // The last read ends a sleep, or prevents it.
    until(|| {
        if channel.arm(Interest::INPUT).unwrap() {
            until(|| {
                channel.fabric().step();
                channel.fabric().is_signalled().then_some(())
            });
            channel.handle_signal().unwrap();
        }
        channel.has_read().unwrap().then_some(())
    });
}

pub(crate) fn publishing_caching_and_reading_allocate_nothing<F: Rig>(
    mut connection: Connection<F>,
) {
    let (channel, table) = (&mut connection.ends[0], &mut connection.table);
    let mut pool = [std::mem::MaybeUninit::uninit(); 1024];
    let counted = allocation_counter::measure(|| {
        let layout = AddressCache::layout(8).unwrap();
        let memory = split_memory(&mut &mut pool[..], layout).unwrap();
        let mut cache = AddressCache::new(8, memory).unwrap();
        for round in 0..100 {
            let (key, image) = (round % 3, &[round; 500][..5 * usize::from(round)]);
            let slot = table
                .publish(cache.get(key.into()), &[key], &[image])
                .unwrap();
            cache.insert(key.into(), slot);
            assert_eq!(channel.read(slot, &[key], 0), Ok(true));
            channel.flush().unwrap();
            until(|| {
                channel.fabric().step();
                let (_, read) = channel.poll_read().unwrap()?;
                assert_eq!(read.validate(), Ok(image));
                Some(())
            });
        }
    });
    assert!(counted.count_total == 0 || F::ALLOCATES);
}

pub(crate) fn a_read_gives_the_current_image_or_a_miss<F: Rig>(mut connection: Connection<F>) {
    let (channel, table) = (&mut connection.ends[0], &mut connection.table);
    for (offset, len) in [(TABLE_BYTES as u64 - 8, 64), (u64::MAX, 64), (0, 0)] {
        assert_eq!(
            channel.read(SlotAddress::new(offset, len, 0), b"k", 0),
            Err(ChannelError::Unreadable)
        );
    }
    let mut read = |slot, key: &[u8]| {
        assert_eq!(channel.read(slot, key, 0), Ok(true));
        finish_read(channel, || ()).1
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

pub(crate) fn a_dead_peer_ends_all_pending_work<F: Rig>(connection: Connection<F>) {
    let Connection {
        ends: [mut channel, peer],
        mut table,
        ..
    } = connection;
    let slot = table.publish(None, b"k", &[]).unwrap();
    assert_eq!(channel.send(&mut &vec![0; 1 << 20][..]), Ok(false));
    assert_eq!(channel.read(slot, b"k", 0), Ok(true));
    drop((peer, table));
    if channel.arm(Interest::INPUT) == Ok(true) {
        until(|| channel.fabric().is_signalled().then_some(()));
    }
    let read = until(|| channel.poll_read().map(|read| read.map(drop)).transpose());
    assert!(matches!(read, Err(ChannelError::Fabric(_))), "{read:?}");
    assert!(channel.handle_signal().is_err());
}
