//! The ordered index: a B+tree whose nodes are rewritten whole.
//!
//! A descent does not depend on the inner nodes, since a leaf's fences say whether it is the right
//! one. A transaction that has seen nodes which do not belong together ends with a conflict.

use core::ops::{Bound, ControlFlow, Range};

use super::Hit;
use super::node::{Entry, Fences, Node, Plan};
use crate::error::Cause;
use crate::table::Table;
use crate::transaction::Transaction;

pub(super) const ROOT: u32 = 0;
/// Every node but the root has at least two entries.
const MAX_DEPTH: usize = 33;

fn min_entries(max_entries: u16) -> u16 {
    (max_entries / 4).max(2)
}

/// With some to spare for those that wait to be collected.
pub(crate) fn max_nodes(max_records: u32, max_entries: u16) -> u32 {
    (max_records / u32::from(min_entries(max_entries) - 1)).saturating_add(64)
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Direction {
    Up,
    Down,
}

/// A point between keys.
#[derive(Clone, Copy)]
enum Gap<'k> {
    Before(&'k [u8]),
    After(&'k [u8]),
    End,
}

impl Gap<'_> {
    /// How many of the node's entries lie below it.
    #[inline(always)]
    fn position(self, node: Node<'_>) -> usize {
        match self {
            Self::Before(key) => node.search(key).unwrap_or_else(|at| at),
            Self::After(key) => node.search(key).map_or_else(|at| at, |at| at + 1),
            Self::End => node.len(),
        }
    }

    fn is_above(self, fence: &[u8]) -> bool {
        match self {
            Self::Before(key) => key > fence,
            Self::After(key) => key >= fence,
            Self::End => true,
        }
    }

    /// Whether a descent to it should end in a node with these fences.
    fn is_within(self, Fences { low, high }: Fences<'_>) -> bool {
        (low.is_empty() || self.is_above(low)) && high.is_none_or(|high| !self.is_above(high))
    }
}

/// A node as a descent saw it, and in an inner one, the position of the child that was taken.
#[derive(Clone, Copy)]
struct Step<'s> {
    id: u32,
    payload: Option<&'s [u8]>,
    child: usize,
}

type Path<'s> = heapless::Vec<Step<'s>, MAX_DEPTH>;

/// A change to a node: `removed` entries at `at` make way for `added`.
#[derive(Clone, Copy)]
struct Edit<'k> {
    at: usize,
    removed: usize,
    added: Option<Entry<'k>>,
}

impl<'k> Edit<'k> {
    fn len(self, node: Node<'_>) -> usize {
        node.len() - self.removed + usize::from(self.added.is_some())
    }

    #[inline(always)]
    fn entry(self, node: Node<'k>, at: usize) -> Entry<'k> {
        match self.added {
            _ if at < self.at => node.entry(at),
            Some(added) if at == self.at => added,
            added => node.entry(at + self.removed - usize::from(added.is_some())),
        }
    }
}

pub(crate) struct Tree<'t, 's> {
    txn: &'t mut Transaction<'s>,
    table: &'s Table,
}

impl<'t, 's> Tree<'t, 's> {
    #[inline(always)]
    pub(crate) fn new(txn: &'t mut Transaction<'s>, table: &'s Table) -> Self {
        Self { txn, table }
    }

    /// The leaf for `gap`. The inner nodes on the way go to `pass`.
    #[inline(always)]
    fn descend(
        &mut self,
        gap: Gap<'_>,
        mut pass: impl FnMut(Step<'s>),
    ) -> Result<(Step<'s>, Node<'s>), Cause> {
        let (mut id, mut payload) = (ROOT, self.txn.peek(self.table.nodes.head(ROOT))?);
        let mut node = Node::new(payload);
        while let Some(level) = node.level().checked_sub(1) {
            let child = gap.position(node).saturating_sub(1);
            pass(Step { id, payload, child });
            id = node.id(child);
            let bytes = self
                .txn
                .peek(self.table.nodes.head(id))?
                .ok_or(Cause::Conflict)?;
            if level == 0 {
                Node::prefetch(bytes);
            }
            (payload, node) = (Some(bytes), Node::new(Some(bytes)));
            if node.level() != level {
                return Err(Cause::Conflict);
            }
        }
        Ok((
            Step {
                id,
                payload,
                child: 0,
            },
            node,
        ))
    }

    /// Makes the transaction depend on a leaf being the one for `gap`.
    fn confirm(&mut self, leaf: Step<'s>, gap: Gap<'_>) -> Result<(), Cause> {
        if !gap.is_within(Node::new(leaf.payload).fences()) {
            return Err(Cause::Conflict);
        }
        self.txn
            .confirm(self.table.nodes.head(leaf.id), leaf.payload)
    }

    pub(crate) fn find(mut self, key: &[u8], is_read: bool) -> Result<Hit<'s>, Cause> {
        let (leaf, node) = self.descend(Gap::After(key), drop)?;
        let Ok(at) = node.search(key) else {
            return self.confirm(leaf, Gap::After(key)).map(|()| None);
        };
        let payload = super::open(self.txn, self.table, node.id(at), is_read)?;
        Ok(Some((node.id(at), payload.ok_or(Cause::Conflict)?)))
    }

    pub(crate) fn scan(
        mut self,
        direction: Direction,
        range: (Bound<&[u8]>, Bound<&[u8]>),
        mut visit: impl FnMut(u32, &'s [u8]) -> ControlFlow<()>,
    ) -> Result<(), Cause> {
        let start = match range.0 {
            Bound::Included(key) => Gap::Before(key),
            Bound::Excluded(key) => Gap::After(key),
            Bound::Unbounded => Gap::Before(&[]),
        };
        let end = match range.1 {
            Bound::Included(key) => Gap::After(key),
            Bound::Excluded(key) => Gap::Before(key),
            Bound::Unbounded => Gap::End,
        };
        let mut next = Some(match (direction, start) {
            (Direction::Up, Gap::Before(key)) => Gap::After(key),
            (Direction::Up, _) => start,
            (Direction::Down, _) => end,
        });
        while let Some(gap) = next {
            let (leaf, node) = self.descend(gap, drop)?;
            self.confirm(leaf, gap)?;
            let (within, Fences { low, high }) =
                (start.position(node)..end.position(node), node.fences());
            let nth = |n: usize| {
                node.id(if direction == Direction::Up {
                    within.start + n
                } else {
                    within.end - 1 - n
                })
            };
            for n in 0..within.len() {
                for ahead in (if n == 0 { 1 } else { n + 8 }..n + 9)
                    .take_while(|&ahead| ahead < within.len())
                {
                    self.txn
                        .store
                        .heap
                        .memory
                        .prefetch(self.table.records.head(nth(ahead)).at);
                }
                let payload = self
                    .txn
                    .fetch(self.table.records.head(nth(n)))?
                    .ok_or(Cause::Conflict)?;
                if visit(nth(n), payload).is_break() {
                    return Ok(());
                }
            }
            next = match direction {
                Direction::Up => high.filter(|high| end.is_above(high)).map(Gap::After),
                Direction::Down => {
                    (!low.is_empty() && !start.is_above(low)).then_some(Gap::Before(low))
                }
            };
        }
        Ok(())
    }

    pub(crate) fn insert(self, key: &[u8], id: u32) -> Result<(), Cause> {
        self.change(key, Some(id))
    }

    pub(crate) fn remove(self, key: &[u8]) -> Result<(), Cause> {
        self.change(key, None)
    }

    fn change(mut self, key: &[u8], id: Option<u32>) -> Result<(), Cause> {
        let mut path = Path::new();
        let (mut step, leaf) = self.descend(Gap::After(key), |step| {
            assert!(path.push(step).is_ok(), "the tree's depth is bounded")
        })?;
        self.confirm(step, Gap::After(key))?;
        let mut edit = match (leaf.search(key), id) {
            (Err(at), Some(id)) => Edit {
                at,
                removed: 0,
                added: Some((key, id)),
            },
            (Ok(at), None) => Edit {
                at,
                removed: 1,
                added: None,
            },
            _ => return Err(Cause::Conflict),
        };
        loop {
            let parent = path.pop();
            let (Some(next), Some(parent)) = (self.apply(step, edit, parent)?, parent) else {
                return Ok(());
            };
            (step, edit) = (parent, next);
        }
    }

    /// Writes some of `entries` as the node `id`, or as a new one.
    fn write<'k>(
        &mut self,
        id: Option<u32>,
        level: u8,
        fences: Fences<'k>,
        range: Range<usize>,
        entries: &impl Fn(usize) -> Entry<'k>,
    ) -> Result<u32, Cause> {
        let (plan, nodes) = (
            Plan {
                level,
                fences,
                entries: range.map(entries),
            },
            &self.table.nodes,
        );
        let (id, payload) = match id {
            Some(id) => (id, self.txn.rewrite(nodes.head(id), plan.bytes())?),
            None => self.txn.create(nodes, None, plan.bytes())?,
        };
        plan.encode(payload);
        Ok(id)
    }

    /// Writes `len` entries as two nodes, divided at `middle`, and gives their parent's entries.
    fn write_pair<'k>(
        &mut self,
        ids: [Option<u32>; 2],
        level: u8,
        fences: Fences<'k>,
        (middle, len): (usize, usize),
        entries: &impl Fn(usize) -> Entry<'k>,
    ) -> Result<[Entry<'k>; 2], Cause> {
        let divide = entries(middle).0;
        let left = self.write(
            ids[0],
            level,
            Fences {
                high: Some(divide),
                ..fences
            },
            0..middle,
            entries,
        )?;
        let right = self.write(
            ids[1],
            level,
            Fences {
                low: divide,
                ..fences
            },
            middle..len,
            entries,
        )?;
        Ok([(fences.low, left), (divide, right)])
    }

    /// Edits a node that the transaction depends on, and gives the edit that its parent needs.
    fn apply<'k>(
        &mut self,
        step: Step<'s>,
        edit: Edit<'k>,
        parent: Option<Step<'s>>,
    ) -> Result<Option<Edit<'k>>, Cause>
    where
        's: 'k,
    {
        let max = self.txn.store.config.node_entries;
        let (min, max) = (usize::from(min_entries(max)), usize::from(max));
        let node: Node<'k> = Node::new(step.payload);
        let (len, level, fences, entries) = (edit.len(node), node.level(), node.fences(), |at| {
            edit.entry(node, at)
        });
        if len <= max && (len >= min || parent.is_none()) {
            return self
                .write(Some(step.id), level, fences, 0..len, &entries)
                .map(|_| None);
        }
        // Keys that arrive in order leave fuller nodes behind them.
        let middle = if fences.high.is_none() && edit.at + 1 == len {
            len.saturating_sub(min)
        } else {
            len / 2
        };
        let Some(parent) = parent else {
            let halves = self.write_pair([None; 2], level, fences, (middle, len), &entries)?;
            return self
                .write(Some(ROOT), level + 1, fences, 0..2, &|at| halves[at])
                .map(|_| None);
        };
        self.txn
            .confirm(self.table.nodes.head(parent.id), parent.payload)?;
        if len < min {
            return self.rebalance(step, edit, parent);
        }
        let [_, right] = self.write_pair(
            [Some(step.id), None],
            level,
            fences,
            (middle, len),
            &entries,
        )?;
        Ok(Some(Edit {
            at: parent.child + 1,
            removed: 0,
            added: Some(right),
        }))
    }

    /// Merges a node that `edit` leaves too small with a neighbour, or shares their entries evenly.
    fn rebalance<'k>(
        &mut self,
        step: Step<'s>,
        edit: Edit<'k>,
        parent: Step<'s>,
    ) -> Result<Option<Edit<'k>>, Cause>
    where
        's: 'k,
    {
        let (above, nodes) = (Node::new(parent.payload), &self.table.nodes);
        let right_at = parent.child.max(1);
        let ids = [above.id(right_at - 1), above.id(right_at)];
        let other = self
            .txn
            .fetch(nodes.head(ids[usize::from(parent.child == 0)]))?
            .ok_or(Cause::Conflict)?;
        let mut sides = [
            (
                Node::new(Some(other)),
                Edit {
                    at: 0,
                    removed: 0,
                    added: None,
                },
            ),
            (Node::new(step.payload), edit),
        ];
        if parent.child == 0 {
            sides.reverse();
        }
        let [(left, left_edit), (right, right_edit)] = sides;
        if left.level() != right.level() || left.fences().high != Some(right.fences().low) {
            return Err(Cause::Conflict);
        }
        let (level, fences) = (
            left.level(),
            Fences {
                low: left.fences().low,
                high: right.fences().high,
            },
        );
        let (left_len, len) = (
            left_edit.len(left),
            left_edit.len(left) + right_edit.len(right),
        );
        let entries = |at: usize| {
            if at < left_len {
                left_edit.entry(left, at)
            } else {
                right_edit.entry(right, at - left_len)
            }
        };
        if len > self.txn.store.config.node_entries.into() {
            let [_, right] =
                self.write_pair(ids.map(Some), level, fences, (len / 2, len), &entries)?;
            return Ok(Some(Edit {
                at: right_at,
                removed: 1,
                added: Some(right),
            }));
        }
        self.txn.erase(nodes.head(ids[1]).into())?;
        if parent.id == ROOT && above.len() == 2 {
            self.txn.erase(nodes.head(ids[0]).into())?;
            return self
                .write(Some(ROOT), level, fences, 0..len, &entries)
                .map(|_| None);
        }
        self.write(Some(ids[0]), level, fences, 0..len, &entries)?;
        Ok(Some(Edit {
            at: right_at,
            removed: 1,
            added: None,
        }))
    }
}
