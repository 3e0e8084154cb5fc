//! Shared and exclusive locks, granted a whole request at a time and fairly.

struct Request<T> {
    owner: T,
    records: Vec<usize>,
    exclusive: bool,
    granted: bool,
}

/// The requests in order of arrival. There is at most one for each client, so it is short.
pub(super) struct Locks<T> {
    queue: Vec<Request<T>>,
    /// The record lists of past requests, kept to spare allocations.
    spare: Vec<Vec<usize>>,
}

impl<T> Default for Locks<T> {
    fn default() -> Self {
        Self {
            queue: Vec::new(),
            spare: Vec::new(),
        }
    }
}

impl<T: Copy + PartialEq> Locks<T> {
    /// Replaces any earlier request of `owner`.
    pub(super) fn request(&mut self, owner: T, wanted: &[usize], exclusive: bool) {
        self.release(owner);
        let mut records = self.spare.pop().unwrap_or_default();
        wanted.clone_into(&mut records);
        self.queue.push(Request {
            owner,
            records,
            exclusive,
            granted: false,
        });
    }

    pub(super) fn release(&mut self, owner: T) {
        if let Some(position) = self.queue.iter().position(|request| request.owner == owner) {
            self.spare.push(self.queue.remove(position).records);
        }
    }

    /// Grants a waiting request that conflicts with no earlier one.
    pub(super) fn grant(&mut self) -> Option<T> {
        let position = self
            .queue
            .iter()
            .enumerate()
            .position(|(position, request)| {
                let conflicts = |earlier: &Request<T>| {
                    (earlier.exclusive || request.exclusive)
                        && earlier
                            .records
                            .iter()
                            .any(|record| request.records.contains(record))
                };
                !request.granted && !self.queue[..position].iter().any(conflicts)
            })?;
        self.queue[position].granted = true;
        Some(self.queue[position].owner)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn readers_share_and_a_waiting_writer_is_not_overtaken() {
        let mut locks = Locks::default();
        for (owner, record, exclusive) in [
            ('a', 1, false),
            ('b', 1, false),
            ('w', 1, true),
            ('c', 1, false),
            ('x', 2, true),
        ] {
            locks.request(owner, &[record], exclusive);
        }
        for (released, granted) in [('-', "abx"), ('a', ""), ('b', "w"), ('w', "c")] {
            locks.release(released);
            assert_eq!(
                std::iter::from_fn(|| locks.grant()).collect::<String>(),
                granted
            );
        }
    }
}
