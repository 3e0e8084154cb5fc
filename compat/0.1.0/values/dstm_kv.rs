// The released constants of dstm_kv. A limit may rise; what a format or a peer depends on stays.
const _: () = assert!(dstm_kv::MAX_NAME_BYTES == 250);
const _: () = assert!(matches!(dstm_kv::memcached::SETTINGS, b"stats settings\r\n"));
const _: () = assert!(matches!(dstm_kv::memcached::LIST, b"lru_crawler metadump hash\r\n"));
