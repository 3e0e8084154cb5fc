// The released constants of ramp_core. A limit may rise; what a format or a peer depends on stays.
const _: () = assert!(ramp_core::MAX_PARTITIONS >= 128);
const _: () = {
    use ramp_core::Algorithm::{self, Fast, Hybrid, Small};
    assert!(matches!(Algorithm::ALL, [Fast, Small, Hybrid, ..]));
};
