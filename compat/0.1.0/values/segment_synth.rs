// The released constants of segment_synth. A limit may rise; what a format or a peer depends on stays.
const _: () = assert!(segment_synth::MAX_FILE_BYTES >= 1 << 20);
