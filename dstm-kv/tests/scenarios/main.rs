//! Stories of two or three clients, whose commands are served by hand.

mod formats;
mod hazards;
mod rig;
mod rounds;
