// The released constants of segment_core. A limit may rise; what a format or a peer depends on stays.
const _: () = assert!(segment_core::MAX_REPLICAS >= 64);
