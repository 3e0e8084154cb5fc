//! Frames that no channel would send, planted in a receiver's memory.

use proptest::prelude::*;

use super::{Channel, ChannelError, Mode};
use crate::Mirror;
use crate::frame::Size;
use crate::shm::{Handshake, Listener, ShmFabric};

const NONCE: u64 = 7;

pub(super) fn pair(test: &str, mode: Mode) -> [Channel<ShmFabric>; 2] {
    let name = std::format!("{test}-{}", std::process::id());
    let (listener, _table) = Listener::bind(&name, 0, 0).unwrap();
    let mut dialler = Handshake::connect(&name, 0, mode, NONCE).unwrap();
    let accepted = listener.accept(0).unwrap().finish().unwrap();
    [dialler.finish().unwrap(), accepted]
}

#[test]
fn a_frame_of_the_last_lap_and_half_a_frame_are_not_input() {
    let [mut sender, mut receiver] = pair("laps", Mode::Write);
    for _ in 0..16 {
        assert_eq!(sender.send(&mut &[1; 100][..]), Ok(true));
        assert_eq!(receiver.receive(&mut [0; 100]), Ok(Some(100)));
    }
    assert_eq!(receiver.has_input(), Ok(false));
    let size = Size::new(100, false, false);
    receiver.mailbox.store(8, size.first_indicator(NONCE, 16));
    assert_eq!(receiver.has_input(), Ok(false));
}

#[test]
fn a_whole_frame_is_pinned() {
    let [mut sender, receiver] = pair("whole", Mode::Write);
    assert_eq!(sender.send(&mut &b"ten bytes."[..]), Ok(true));
    let mut frame = [0; 40];
    receiver.mailbox.copy_out(0, &mut frame);
    let expected = [
        *b"\x0a\0\0\0\0\0\0\0",
        *b"\x03\x40\xa9\xae\x41\xfa\x39\x17",
        *b"ten byte",
        *b"s.\0\0\0\0\0\0",
        *b"\x41\xfa\x39\x17\x03\x40\xa9\xae",
    ];
    assert_eq!(frame, expected.as_flattened());
}

#[test]
fn padding_carries_nothing_of_an_earlier_message() {
    let [mut sender, receiver] = pair("padding", Mode::Write);
    assert_eq!(
        [sender.send(&mut &[7; 8][..]), sender.send(&mut &[1][..])],
        [Ok(true); 2]
    );
    assert_eq!(receiver.mailbox.load(receiver.config.slot_bytes + 16), 1);
}

#[test]
fn a_send_that_is_not_a_frame_is_an_error() {
    for damaged_word in [8, 24] {
        let [mut sender, mut receiver] = pair("sends", Mode::SendRecv);
        assert_eq!(sender.send(&mut &[1; 8][..]), Ok(true));
        receiver.mailbox.store(damaged_word, 0);
        assert_eq!(receiver.receive(&mut [0; 8]), Err(ChannelError::Malformed));
    }
}

#[test]
fn a_channel_counts_messages_frames_and_each_stall_once() {
    let [mut sender, mut receiver] = pair("counts", Mode::Write);
    assert_eq!(sender.send(&mut &[1; 10_000][..]), Ok(true));
    while sender.send(&mut &[1][..]) == Ok(true) {}
    assert_eq!(sender.can_send(), Ok(false));
    assert_eq!(receiver.receive(&mut [0; 10_000]), Ok(Some(10_000)));
    let (out, into) = (sender.counters(), receiver.counters());
    assert_eq!(
        (out.sent, out.frames_sent, out.sent_bytes, out.stalls),
        (15, 16, 10_014, 1)
    );
    assert_eq!(
        (into.received, into.frames_received, into.received_bytes),
        (1, 2, 10_000)
    );
}

#[test]
fn a_table_counts_what_it_rewrites_evicts_and_refuses() {
    let name = std::format!("table-counts-{}", std::process::id());
    let (_listener, mut table) = Listener::bind(&name, 4096, 0).unwrap();
    let first = table.publish(None, b"a", &[&[1; 2500]]);
    assert_eq!(table.publish(first, b"a", &[&[2; 2500]]), first);
    assert!(table.publish(None, b"b", &[&[3; 2500]]).is_some());
    assert_eq!(table.publish(None, b"c", &[&[4; 5000]]), None);
    assert_eq!(
        std::format!("{}", table.counters()),
        "published=3 rewritten=1 evicted=1 too_large=1"
    );
}

proptest! {
    #[test]
    fn any_size_is_bounded_before_it_is_used(bits: u64, shift in 0..32_u32) {
        let [_sender, mut receiver] = pair("sizes", Mode::Write);
        let size = Size(bits & !0xffff_ffff | u64::from(bits as u32 >> shift));
        receiver.mailbox.store(0, size.0);
        receiver.mailbox.store(8, size.first_indicator(NONCE, 0));
        let expected = if size.body_bytes() > 8232 { Err(ChannelError::Malformed) } else { Ok(None) };
        prop_assert_eq!(receiver.receive(&mut [0; 8232]), expected);
    }
}
