"""Edits to a copy of `txkit-base` that the witness must refuse, and others that it must accept."""

from typing import NamedTuple


class Edit(NamedTuple):
    """Replaces the first `old` in a file of base/src."""

    file: str
    old: str
    new: str


def prepend(file: str, old: str, addition: str) -> Edit:
    return Edit(file, old, f"{addition} {old}")


def append(file: str, old: str, addition: str) -> Edit:
    return Edit(file, old, f"{old} {addition}")


BREAKS = {
    "a path is gone": [Edit("lib.rs", "pub use ring::Ring;", "")],
    "a method is private": [Edit("rng.rs", "pub fn chance", "fn chance")],
    "a parameter has another type": [Edit("hash.rs", "checksum(bytes: &[u8])", "checksum(bytes: &mut [u8])")],
    "a function is no longer const": [Edit("clock.rs", "pub const fn after", "pub fn after")],
    "a function is unsafe": [Edit("rng.rs", "pub fn chance", "pub unsafe fn chance")],
    "a bound is tighter": [Edit("protocol.rs", "impl<To> Transmit", "impl<To: Copy> Transmit")],
    "a field is private": [Edit("protocol.rs", "pub len:", "len:")],
    "a field has another type": [Edit("protocol.rs", "PeerId(pub u64)", "PeerId(pub u32)")],
    "a closed struct has a new field": [Edit("protocol.rs", "PeerId(pub u64)", "PeerId(pub u64, u8)")],
    "a variant's field has another type": [Edit("protocol.rs", "OtherNode(u64)", "OtherNode(u32)")],
    "a variant has another number": [append("counters.rs", "pub enum MetricKind {", "First,")],
    "a trait is no longer implemented": [Edit("rng.rs", "#[derive(Clone, Debug)]", "#[derive(Debug)]")],
    "a type is no longer Sync": [
        append("rng.rs", "pub struct Rng {", "cell: core::cell::Cell<u8>,"),
        append("rng.rs", "Self { state: seed", ", cell: core::cell::Cell::new(0)"),
    ],
    "a trait asks for another method": [append("counters.rs", "core::iter::Sum {", "fn more(&self);")],
    "a trait has another supertrait": [Edit("counters.rs", "Counters: Copy", "Counters: Send + Copy")],
    "a trait is no longer dyn compatible": [append("mirror.rs", "pub trait Mirror {", "fn any<T>(&self) {}")],
    "a constant has another value": [Edit("mirror.rs", "ENCODED_BYTES: usize = 20", "ENCODED_BYTES: usize = 24")],
    "a macro takes other input": [Edit("counters.rs", "$field:ident: $kind:ident,", "$field:ident = $kind:ident,")],
}

GROWTH = [
    prepend("lib.rs", "pub use ring::Ring;", "pub struct Planted;"),
    append("clock.rs", "impl Clock {", "pub fn planted(self) {}"),
    append("codec.rs", "pub struct BufferTooSmall {", "pub planted: bool,"),
    Edit("codec.rs", "Self { needed }", "Self { needed, planted: false }"),
    append("counters.rs", "    Gauge,\n", "Planted(u8),"),
    append("mirror.rs", "pub trait Mirror {", "fn planted(&self) {}"),
    # A move, with the old path kept.
    prepend("lib.rs", "pub use ring::Ring;", "pub mod moved { pub use crate::ring::Ring as Queue; }"),
    Edit("lib.rs", "pub use ring::Ring;", "pub use moved::Queue as Ring;"),
    # Parameters with defaults.
    Edit("mirror.rs", "pub trait Mirror {", "pub trait Mirror<Planted = u8> {"),
    Edit("protocol.rs", "pub struct Transmit<To> {", "pub struct Transmit<To, Length = usize> {"),
    Edit("protocol.rs", "pub len: usize", "pub len: Length"),
]
