//! Frames that no channel would send, planted in a receiver's memory.

use proptest::prelude::*;

use super::{Channel, ChannelError, Mode};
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
