//! Stories of a three-partition cluster, one for each hazard of the protocol.

mod bounds;
mod cluster;
mod durability;
mod failures;
mod formats;
mod isolation;
