//! What a simulator reports.

/// A run has broken a promise.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Violation(String);

impl From<String> for Violation {
    fn from(cause: String) -> Self {
        Self(cause)
    }
}
