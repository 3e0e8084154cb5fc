//! Ready event loop, TCP and shared-memory drivers for the txkit protocols.
