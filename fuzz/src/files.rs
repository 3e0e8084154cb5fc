//! Inputs that stand for files, and the repair of their checksums.

use std::path::PathBuf;
use std::sync::LazyLock;

use txkit_base::checksum;

/// Lengths would go wrong with each insertion.
const SEPARATOR: &[u8] = b"\n==\n";

pub fn join<B: AsRef<[u8]>>(files: impl IntoIterator<Item = B>) -> Vec<u8> {
    let files: Vec<_> = files
        .into_iter()
        .map(|file| file.as_ref().to_vec())
        .collect();
    files.join(SEPARATOR)
}

pub fn split(mut input: &[u8]) -> Vec<Vec<u8>> {
    let mut files = Vec::new();
    while let Some(at) = input
        .windows(SEPARATOR.len())
        .position(|bytes| bytes == SEPARATOR)
    {
        files.push(input[..at].to_vec());
        input = &input[at + SEPARATOR.len()..];
    }
    files.push(input.to_vec());
    files
}

/// The name, if any, and the bytes on each line of a test's golden file.
pub fn golden(text: &str) -> impl Iterator<Item = (&str, Vec<u8>)> {
    text.lines().map(|line| {
        let (name, hex) = line.rsplit_once(' ').unwrap_or(("", line));
        let byte = |at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap();
        (name, (0..hex.len()).step_by(2).map(byte).collect())
    })
}

/// A path in a temporary directory of this process.
pub fn scratch(name: &str) -> PathBuf {
    static DIRECTORY: LazyLock<PathBuf> = LazyLock::new(|| {
        let path = std::env::temp_dir().join(format!("txkit-fuzz-{}", std::process::id()));
        std::fs::create_dir(&path).unwrap();
        path
    });
    DIRECTORY.join(name)
}

pub fn word(bytes: &[u8], at: usize) -> Option<u64> {
    Some(u64::from_le_bytes(*bytes.get(at..)?.first_chunk()?))
}

/// Puts `sum` at `at`. One that starts with 0xff stays, so that bad checksums are tried too.
pub fn repair(bytes: &mut [u8], at: usize, sum: u64) {
    if bytes[at] != 0xff {
        bytes[at..at + 8].copy_from_slice(&sum.to_le_bytes());
    }
}

/// Repairs a file that ends in the checksum of the rest.
pub fn repair_end(bytes: &mut [u8]) {
    if let Some(at) = bytes.len().checked_sub(8) {
        repair(bytes, at, checksum(&bytes[..at]));
    }
}

/// Repairs a record or snapshot that starts with its length and checksum.
pub fn reseal(bytes: &mut [u8]) {
    if bytes.len() >= 16 {
        repair(bytes, 0, bytes.len() as u64);
        repair(bytes, 8, checksum(&bytes[16..]));
    }
}
