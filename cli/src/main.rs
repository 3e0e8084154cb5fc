//! The `txkit` command.

fn main() {}
