// The released constants of cicada_core. A limit may rise; what a format or a peer depends on stays.
const _: () = assert!(cicada_core::MAX_TABLES >= 256);
const _: () = assert!(cicada_core::MAX_WORKERS >= 256);
