//! Caller-supplied memory, containers and codecs shared by the txkit crates.
