//! The targets. Each has `run`, which panics at a fault, and `seeds`, its first inputs.

pub struct Target {
    pub name: &'static str,
    pub run: fn(&[u8]),
    pub seeds: fn() -> Vec<Vec<u8>>,
}

macro_rules! targets {
    ($($name:ident),*) => {
        pub const TARGETS: &[Target] = &[$(Target {
            name: stringify!($name),
            run: $name::run,
            seeds: $name::seeds,
        }),*];
    };
}

mod cicada;
mod dstm;
mod objects;
mod raft;
mod raft_files;
mod ramp;
mod replies;
mod rings;
mod segment;
mod set_up;
mod solver;
mod tcp;
mod text;

targets!(
    ramp, raft, raft_files, cicada, dstm, replies, segment, rings, set_up, tcp, text, objects,
    solver
);
