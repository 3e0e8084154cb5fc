// The released constants of rdma_transport. A limit may rise; what a format or a peer depends on stays.
const _: () = assert!(rdma_transport::Interest::INPUT.input && !rdma_transport::Interest::INPUT.room);
#[cfg(optional_features)]
const _: () = assert!(rdma_transport::verbs::Offer::BYTES == 96);
