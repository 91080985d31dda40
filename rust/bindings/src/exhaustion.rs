//! Makes a failed allocation unwind, where Rust would end the process.
//!
//! Stable Rust can only make allocations fallible one by one, and one that is missed aborts. The
//! standard library's hook covers them all. It is not yet stable, so `.cargo/config.toml` allows it
//! for this crate alone, and `build.rs` checks that it compiles. The hook belongs to this module's
//! own copy of the standard library, so it touches no other extension in the process.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr::null_mut;
use std::sync::atomic::{AtomicPtr, Ordering};

/// Unwinding and reporting need a little memory of their own, so this much is kept for them.
const RESERVE: Layout = Layout::new::<[u8; 1 << 20]>();

// An atomic, since a lock could be held across a fork.
static RESERVED: AtomicPtr<u8> = AtomicPtr::new(null_mut());

/// Sets the hook. It is called once, as the module is imported.
pub fn install() {
    #[cfg(has_alloc_error_hook)]
    std::alloc::set_alloc_error_hook(|_| {
        replace_reserve(null_mut());
        timegrain_base::memory::exhausted()
    });
    replenish();
}

/// Takes the reserve again, if a failure has used it up.
pub fn replenish() {
    if RESERVED.load(Ordering::Relaxed).is_null() {
        // SAFETY: the layout is not empty. A failure gives null, which means no reserve.
        replace_reserve(unsafe { System.alloc(RESERVE) });
    }
}

fn replace_reserve(block: *mut u8) {
    let earlier = RESERVED.swap(block, Ordering::AcqRel);
    if !earlier.is_null() {
        // SAFETY: it came from `System` with this layout, and the swap gave it to this thread alone.
        unsafe { System.dealloc(earlier, RESERVE) };
    }
}
