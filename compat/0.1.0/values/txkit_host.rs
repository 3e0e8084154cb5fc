// The released constants of txkit_host. A limit may rise; what a format or a peer depends on stays.
const _: () = assert!(txkit_host::net::Cluster::MAX_NODES >= 1024);
const _: () = assert!(txkit_host::net::Key::MIN_BYTES <= 16);
const _: () = assert!(txkit_host::net::Key::MAX_BYTES >= 4096);
const _: () = {
    use txkit_host::net::Protocol;
    const RAFT: Protocol = Protocol::new("raft", 1);
    const RAMP: Protocol = Protocol::new("ramp", 1);
    assert!(matches!(txkit_host::raft::PROTOCOL, RAFT));
    assert!(matches!(txkit_host::ramp::PROTOCOL, RAMP));
};
