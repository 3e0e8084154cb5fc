//! Reads what people write: text files, transaction lines and durations.

pub(crate) mod text;
pub(crate) mod transaction;

/// A flag's positive number of seconds, as nanoseconds.
pub(crate) fn seconds(text: &str) -> Result<u64, &'static str> {
    let seconds = text
        .parse()
        .ok()
        .filter(|seconds| (0.001..=86_400.0).contains(seconds));
    seconds
        .map(|seconds: f64| (seconds * 1e9) as u64)
        .ok_or("give from 0.001 to 86400 seconds")
}
