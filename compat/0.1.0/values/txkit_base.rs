// The released constants of txkit_base. A limit may rise; what a format or a peer depends on stays.
const _: () = assert!(txkit_base::SlotAddress::ENCODED_BYTES == 20);
// A `Space` may have sized its own storage by it.
const _: () = assert!(txkit_base::MAX_CLASSES == 232);
