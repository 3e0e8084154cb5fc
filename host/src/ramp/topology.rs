//! Where a cluster's partitions and their replicas are.

use std::fmt;
use std::str::FromStr;

use crate::net::{Address, AddressError, Cluster};

/// The partitions of a cluster, in order, each with the addresses of its replicas.
///
/// Commas go between partitions, and `+` between the replicas of one: `shm://a0+shm://a1,shm://b`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Topology(Vec<Cluster>);

impl Topology {
    /// The cluster whose partition `i` is served by `partitions[i]`. No address may come twice.
    pub fn new(partitions: Vec<Cluster>) -> Result<Self, AddressError> {
        let this = Self(partitions);
        Cluster::new(this.addresses().cloned().collect())?;
        Ok(this)
    }

    /// Each partition's replicas. There is at least one partition.
    pub fn partitions(&self) -> &[Cluster] {
        &self.0
    }

    /// Every replica of every partition.
    pub fn addresses(&self) -> impl Iterator<Item = &Address> {
        self.0.iter().flat_map(Cluster::addresses)
    }

    /// How many partitions there are, for a core's settings.
    pub(super) fn count(&self) -> u16 {
        self.0.len().try_into().unwrap_or(u16::MAX)
    }

    /// The replicas of the partition at `position`.
    pub fn replicas(&self, position: u16) -> Result<&Cluster, crate::SetupError> {
        let last = self.0.len() - 1;
        let found = self.0.get(usize::from(position));
        found.ok_or(crate::SetupError::NoSuchPosition { position, last })
    }

    /// Puts in the address that a partition's only replica has bound.
    pub(super) fn set_bound(&mut self, position: u16, bound: Address) {
        self.0[usize::from(position)] = bound.into();
    }
}

impl From<Cluster> for Topology {
    /// One partition for each address.
    fn from(cluster: Cluster) -> Self {
        Self(
            cluster
                .addresses()
                .iter()
                .cloned()
                .map(Cluster::from)
                .collect(),
        )
    }
}

impl FromStr for Topology {
    type Err = AddressError;

    fn from_str(text: &str) -> Result<Self, AddressError> {
        let partitions = text.split(',').map(|group| group.replace('+', ",").parse());
        Self::new(partitions.collect::<Result<_, _>>()?)
    }
}

impl fmt::Display for Topology {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let group = |replicas: &Cluster| replicas.to_string().replace(',', "+");
        f.write_str(&self.0.iter().map(group).collect::<Vec<_>>().join(","))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn replicas_are_joined_by_a_plus() {
        let topology: Topology = "shm://a + tcp://[::1]:2, shm://b".parse().unwrap();
        assert_eq!(topology.to_string(), "shm://a+tcp://[::1]:2,shm://b");
        let sizes = topology
            .partitions()
            .iter()
            .map(|group| group.addresses().len());
        assert!(sizes.eq([2, 1]));
        for (text, fault) in [
            ("shm://a+,shm://b", "is not tcp://"),
            ("shm://a+shm://b,shm://b", "listed twice"),
        ] {
            let error = text.parse::<Topology>().unwrap_err().to_string();
            assert!(error.contains(fault), "{text}: {error}");
        }
    }
}
