//! Nothing in the crate allocates.

use std::mem::MaybeUninit;

use txkit_base::{
    Arena, Block, Carver, HashIndex, Link, List, MemoryError, Reader, Ring, Rng, Slab, Writer,
    checksum, split_memory,
};

struct Item(Link, Block);

impl AsMut<Link> for Item {
    fn as_mut(&mut self) -> &mut Link {
        &mut self.0
    }
}

type Parts<'m> = (Arena<'m>, Slab<'m, Item>, HashIndex<'m>, Ring<'m, u32>);

fn carve<'m>(carver: &mut Carver<'m>) -> Result<Parts<'m>, MemoryError> {
    Ok((
        Arena::carve(carver, 1 << 14)?,
        Slab::carve(carver, 16)?,
        HashIndex::carve(carver, 16)?,
        Ring::carve(carver, 16)?,
    ))
}

#[test]
fn a_queue_made_of_every_container_allocates_nothing() {
    let (mut pool, mut taken) = ([MaybeUninit::uninit(); 1 << 15], 0);
    let counted = allocation_counter::measure(|| {
        let layout = Carver::measure(carve).unwrap();
        let memory = split_memory(&mut &mut pool[..], layout).unwrap();
        let (mut arena, mut slab, mut index, mut ring) =
            carve(&mut Carver::new(memory, layout).unwrap()).unwrap();
        let (mut list, mut rng, mut buffer) = (List::default(), Rng::new(1), [0; 256]);
        for number in 0..10_000 {
            if rng.chance(1, 2) && ring.push_back(number).is_ok() {
                let mut out = Writer::new(&mut buffer);
                out.u32(number);
                out.bytes(&[7; 200][..rng.below(200) as usize]);
                let len = out.finish().unwrap();
                let block = arena.store(&buffer[..len]).unwrap();
                let handle = slab.insert(Item(Link::default(), block)).unwrap();
                list.push_back(&mut slab, handle);
                assert!(index.insert(checksum(&buffer[..len]), number));
            } else if let Some(handle) = list.front() {
                let block = slab[handle].1;
                let oldest = Reader::new(&arena[block]).u32().unwrap();
                assert_eq!(ring.pop_front(), Some(oldest));
                assert!(index.remove(checksum(&arena[block]), oldest));
                list.remove(&mut slab, handle);
                slab.remove(handle);
                arena.free(block);
                taken += 1;
            }
        }
    });
    assert_eq!(counted.count_total, 0);
    assert!(taken > 4000, "{taken}");
}
