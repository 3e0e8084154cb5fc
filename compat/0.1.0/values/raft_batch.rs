// The released constants of raft_batch. A limit may rise; what a format or a peer depends on stays.
const _: () = assert!(raft_batch::MAX_MEMBERS >= 16);
const _: () = assert!(raft_batch::MAX_ADDRESS_BYTES >= 128);
const _: () = assert!(raft_batch::Membership::MAX_BYTES >= 2209);
const _: () = assert!(raft_batch::admin::MAX_REPORT_BYTES >= 2337);
