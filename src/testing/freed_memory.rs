//! An allocator for the unit tests, which can look into each block that one thread gives back.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

const LONGEST: usize = 256;

thread_local! {
    /// The bytes that are looked for, and how many of them count. Nothing here may allocate.
    static SOUGHT: Cell<Option<([u8; LONGEST], usize)>> = const { Cell::new(None) };
    static IS_FOUND: Cell<bool> = const { Cell::new(false) };
}

/// Whether the work frees a block that holds these bytes, or moves one to make it larger.
pub fn is_left_in_freed_memory(secret: &[u8], work: impl FnOnce()) -> bool {
    let mut sought = [0; LONGEST];
    sought[..secret.len()].copy_from_slice(secret);
    SOUGHT.set(Some((sought, secret.len())));
    work();
    SOUGHT.set(None);
    IS_FOUND.take()
}

struct Watchful;

#[global_allocator]
static ALLOCATOR: Watchful = Watchful;

// SAFETY: every block comes from the system's allocator, and goes back to it. The default `realloc` is made of these two.
#[allow(unsafe_code)]
unsafe impl GlobalAlloc for Watchful {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise is the same.
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        if let Some((sought, length)) = SOUGHT.get() {
            // SAFETY: the block is still the caller's, has this size, and was zeroed when it was made.
            let bytes = unsafe { std::slice::from_raw_parts(block, layout.size()) };
            IS_FOUND.set(IS_FOUND.get() || bytes.windows(length).any(|window| window == &sought[..length]));
        }
        // SAFETY: the caller's promise is the same.
        unsafe { System.dealloc(block, layout) }
    }
}
