//! Deterministic simulator and history checkers for the txkit protocols.
