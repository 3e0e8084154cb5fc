//! Each container against a model from the standard library.

use std::collections::{BTreeSet, VecDeque};
use std::mem::MaybeUninit;

use proptest::collection::vec;
use proptest::prelude::*;
use txkit_base::{Arena, Carver, HashIndex, Link, List, MemoryError, Ring, Slab, split_memory};

fn build<'m, T>(
    heap: &'m mut Vec<u8>,
    carve: impl Fn(&mut Carver<'m>) -> Result<T, MemoryError>,
) -> T {
    let layout = Carver::measure(&carve).unwrap();
    heap.reserve(layout.size() + layout.align());
    let memory = split_memory(&mut heap.spare_capacity_mut(), layout).unwrap();
    carve(&mut Carver::new(memory, layout).unwrap()).unwrap()
}

struct Node(Link);

impl AsMut<Link> for Node {
    fn as_mut(&mut self) -> &mut Link {
        &mut self.0
    }
}

#[test]
fn short_misaligned_and_impossible_memory_is_refused() {
    let layout = Carver::measure(|carver| carver.slice(4, |_| 0_u32)).unwrap();
    let mut buffer = [MaybeUninit::uninit(); 64];
    let memory = split_memory(&mut &mut buffer[..], layout.extend(layout).unwrap().0).unwrap();
    let short = Carver::new(&mut memory[..15], layout).unwrap_err();
    assert_eq!(
        short,
        MemoryError::TooSmall {
            needed: 16,
            given: 15
        }
    );
    let misaligned = Carver::new(&mut memory[1..], layout).unwrap_err();
    assert_eq!(misaligned, MemoryError::Misaligned { align: 4 });
    let huge = Carver::measure(|carver| carver.slice(usize::MAX / 2, |_| 0_u32));
    assert_eq!(huge, Err(MemoryError::Overflow));
}

proptest! {
    #[test]
    fn arena_blocks_never_overlap_and_merge_back(steps in vec((any::<bool>(), 0..3000_usize), 0..300)) {
        let mut heap = Vec::new();
        let mut arena = build(&mut heap, |carver| Arena::carve(carver, 1 << 15));
        let mut live = Vec::new();
        for (number, (allocate, len)) in steps.into_iter().enumerate() {
            if allocate || live.is_empty() {
                let bytes = vec![number as u8; len];
                live.extend(arena.store(&bytes).map(|block| (block, bytes)));
            } else {
                arena.free(live.swap_remove(len % live.len()).0);
            }
            prop_assert!(live.iter().all(|(block, bytes)| arena[*block] == bytes[..]));
        }
        live.into_iter().for_each(|(block, _)| arena.free(block));
        prop_assert_eq!(arena.used_bytes(), 0);
        prop_assert!(arena.alloc(1 << 15).is_none());
        prop_assert!(arena.alloc((1 << 15) - 8).is_some());
    }

    #[test]
    fn index_finds_exactly_what_it_holds(values in vec(0..24_u32, 0..300)) {
        let (mut heap, mut model) = (Vec::new(), BTreeSet::new());
        let mut index = build(&mut heap, |carver| HashIndex::carve(carver, 8));
        // Collides often, and wraps around the table's end.
        let hash = |value: u32| u64::from(13 + value % 5);
        for value in values {
            if model.remove(&value) {
                prop_assert!(index.remove(hash(value), value));
            } else if index.insert(hash(value), value) {
                model.insert(value);
            } else {
                prop_assert_eq!(model.len(), 8);
            }
            let held = (0..24).filter_map(|v| index.find(hash(v), |found| (found == v).then_some(v)));
            prop_assert!(held.eq(model.iter().copied()));
        }
    }

    #[test]
    fn ring_is_a_bounded_queue(pushes in vec(any::<Option<u8>>(), 0..100)) {
        let (mut heap, mut model) = (Vec::new(), VecDeque::new());
        let mut ring = build(&mut heap, |carver| Ring::carve(carver, 3));
        for push in pushes {
            match push {
                Some(value) if ring.push_back(value).is_ok() => model.push_back(value),
                Some(_) => prop_assert_eq!(model.len(), 3),
                None => prop_assert_eq!(ring.pop_front(), model.pop_front()),
            }
        }
    }

    #[test]
    fn list_keeps_order_and_removed_handles_go_stale(steps in vec(any::<Option<usize>>(), 0..100)) {
        let (mut heap, mut model, mut list) = (Vec::new(), Vec::new(), List::default());
        let mut slab = build(&mut heap, |carver| Slab::carve(carver, 6));
        let mut stale = Vec::new();
        for step in steps {
            if let Some(choice) = step.filter(|_| !model.is_empty()) {
                let handle = model.remove(choice % model.len());
                prop_assert!(list.remove(&mut slab, handle) && !list.remove(&mut slab, handle));
                slab.remove(handle);
                stale.push(handle);
            } else if let Some(handle) = slab.insert(Node(Link::default())) {
                list.push_back(&mut slab, handle);
                model.push(handle);
            }
            let listed = std::iter::successors(list.front(), |&handle| slab[handle].0.next());
            prop_assert!(listed.eq(model.iter().copied()));
            prop_assert!(stale.iter().all(|&handle| slab.get(handle).is_none()));
        }
    }
}

#[test]
fn a_checksum_does_not_depend_on_the_pieces() {
    let bytes: Vec<_> = (0..3000).map(|at| txkit_base::mix(at) as u8).collect();
    for len in [0, 1, 16, 240, 241, 1024, 3000] {
        for piece_bytes in [1, 63, 256, 3000] {
            let mut sum = txkit_base::Checksum::default();
            bytes[..len]
                .chunks(piece_bytes)
                .for_each(|piece| sum.update(piece));
            assert_eq!(sum.finish(), txkit_base::checksum(&bytes[..len]));
        }
    }
}
