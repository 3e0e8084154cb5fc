//! How often a run reached each rare event.

use std::collections::BTreeMap;

/// How often runs reached each named event, rare branches above all.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Coverage(BTreeMap<&'static str, u64>);

impl Coverage {
    pub(crate) fn count(&mut self, event: &'static str, times: u64) {
        *self.0.entry(event).or_default() += times;
    }

    /// Adds another run's counts.
    pub fn merge(&mut self, other: &Self) {
        other
            .iter()
            .for_each(|(event, times)| self.count(event, times));
    }

    /// How often `event` was reached.
    pub fn times(&self, event: &str) -> u64 {
        self.0.get(event).copied().unwrap_or(0)
    }

    /// Each event and its count, by name.
    pub fn iter(&self) -> impl Iterator<Item = (&'static str, u64)> {
        self.0.iter().map(|(&event, &times)| (event, times))
    }
}
