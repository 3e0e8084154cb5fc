//! Slots that change while they are read, which takes a slow fabric.

use rdma_transport::{Miss, Mode};
use txkit_base::Mirror;
use txkit_sim::fabric::SimFabric;

use crate::rigs::{Connection, Rig, TABLE_BYTES};
use crate::rules::finish_read;

fn connect(seed: u64) -> Connection<SimFabric> {
    Rig::connect(Mode::Write, seed)
}

#[test]
fn a_slow_read_of_a_slot_that_is_rewritten_or_replaced_is_never_a_mixture() {
    for in_place in [true, false] {
        let (
            Connection {
                ends: [mut channel, _peer],
                mut table,
                ..
            },
            mut torn,
        ) = (connect(1), 0);
        let mut latest = table.publish(None, b"k", &[&[0; 900]]);
        for fill in 1..200 {
            assert_eq!(channel.read(latest.unwrap(), b"k", 0), Ok(true));
            let change =
                || latest = table.publish(latest.filter(|_| in_place), b"k", &[&[fill; 900]]);
            match finish_read(&mut channel, change).1 {
                Ok(image) => assert!(image == [image[0]; 900]),
                Err(miss) => torn += usize::from(miss == Miss::Torn),
            }
        }
        assert!(torn > 10, "{torn}");
    }
}

#[test]
fn the_slot_format_is_pinned() {
    let Connection {
        ends: [mut channel, _peer],
        mut table,
        ..
    } = connect(9);
    channel
        .read(table.publish(None, b"k", &[b"v"]).unwrap(), b"k", 0)
        .unwrap();
    channel.flush().unwrap();
    while !channel.has_read().unwrap() {
        channel.fabric().step();
    }
    let checked = b"\x09\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\x01\0\0\0\x01\0\0\0kv";
    let header = [128, txkit_base::checksum(checked)].map(u64::to_le_bytes);
    let (_, slot) = channel.poll_read().unwrap().unwrap();
    assert!(
        slot.bytes()
            .starts_with(&[header.as_flattened(), checked].concat())
    );
}

#[test]
fn a_newer_image_that_ends_on_a_replaced_slot_does_not_revive_it() {
    let Connection {
        ends: [mut channel, _peer],
        mut table,
        ..
    } = connect(1);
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
    assert_eq!(finish_read(&mut channel, || ()).1, Err(Miss::Torn));
}

#[test]
fn an_address_inside_an_image_is_not_a_live_slot() {
    let mut table = connect(1).table;
    for word in [0_u64, 128, 4096] {
        let slot = table
            .publish(None, &[0; 8], &[&word.to_le_bytes().repeat(50)])
            .unwrap();
        let inside = txkit_base::SlotAddress::new(
            slot.offset() + 128,
            word as u32,
            slot.incarnation() + 128,
        );
        assert!(table.is_live(slot) && !table.is_live(inside));
    }
}
