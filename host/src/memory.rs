//! Heap memory for a core.

use std::alloc::Layout;
use std::mem::MaybeUninit;

/// The system would not give a core its memory.
#[derive(Clone, Copy, Debug, thiserror::Error)]
#[error("cannot allocate {bytes} bytes")]
#[non_exhaustive]
pub struct OutOfMemory {
    /// How much was asked for.
    pub bytes: usize,
}

/// One allocation that satisfies a core's layout.
#[derive(Debug)]
pub struct Memory {
    /// Always empty: the memory is its spare capacity.
    heap: Vec<u8>,
    layout: Layout,
}

impl Memory {
    /// Allocates, without touching the pages.
    pub fn new(layout: Layout) -> Result<Self, OutOfMemory> {
        let (mut heap, bytes) = (Vec::new(), layout.size() + layout.align());
        heap.try_reserve_exact(bytes)
            .map_err(|_| OutOfMemory { bytes })?;
        Ok(Self { heap, layout })
    }

    /// The same, in huge pages where the system has them. Large tables that are used at random gain
    /// much from those.
    #[allow(unsafe_code)]
    pub fn with_huge_pages(layout: Layout) -> Result<Self, OutOfMemory> {
        const HUGE_PAGE_BYTES: usize = 2 << 20;
        let aligned = layout
            .align_to(HUGE_PAGE_BYTES)
            .ok()
            .filter(|_| layout.size() >= HUGE_PAGE_BYTES);
        let mut memory = Self::new(aligned.unwrap_or(layout))?;
        if aligned.is_some() {
            let pages = memory.as_uninit();
            // SAFETY: the pages are ours, and this advice changes no contents. It is fine if it is refused.
            let _ = unsafe {
                rustix::mm::madvise(
                    pages.as_mut_ptr().cast(),
                    pages.len() / HUGE_PAGE_BYTES * HUGE_PAGE_BYTES,
                    rustix::mm::Advice::LinuxHugepage,
                )
            };
        }
        Ok(memory)
    }

    /// The memory, with the layout's size and alignment.
    pub fn as_uninit(&mut self) -> &mut [MaybeUninit<u8>] {
        txkit_base::split_memory(&mut self.heap.spare_capacity_mut(), self.layout)
            .expect("the allocation has room for any padding")
    }
}
