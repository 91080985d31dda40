//! Asks Linux for huge pages under large blocks, as NumPy does. On a long series, faulting in
//! small pages otherwise costs as much as the arithmetic.
//!
//! It also refuses a block that is larger than the memory that is left. Linux would grant it, and
//! kill the process once it was filled.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr::null_mut;

use timegrain_base::memory;

const LARGE: usize = 4 << 20;
/// From this size on, asking what is left costs under a hundredth of filling the block.
const WORTH_ASKING: usize = 64 << 20;
const PAGE: usize = 4096;

struct HugePages;

#[global_allocator]
static ALLOCATOR: HugePages = HugePages;

/// Asking allocates only small blocks, and so does not come back here.
fn is_beyond_memory(size: usize) -> bool {
    size >= WORTH_ASKING && memory::available().is_some_and(|left| size > left)
}

fn advised(block: *mut u8, size: usize) -> *mut u8 {
    if size >= LARGE && !block.is_null() {
        let skipped = block.addr().next_multiple_of(PAGE) - block.addr();
        // SAFETY: the range lies inside the block, and the advice changes none of its contents.
        // If it is refused, the pages stay small.
        unsafe { libc::madvise(block.add(skipped).cast(), size - skipped, libc::MADV_HUGEPAGE) };
    }
    block
}

// SAFETY: each call gives null, or goes to the system's allocator with its arguments unchanged.
unsafe impl GlobalAlloc for HugePages {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if is_beyond_memory(layout.size()) {
            return null_mut();
        }
        advised(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        if is_beyond_memory(layout.size()) {
            return null_mut();
        }
        advised(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        if is_beyond_memory(size.saturating_sub(layout.size())) {
            return null_mut();
        }
        unsafe { System.realloc(block, layout, size) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}
