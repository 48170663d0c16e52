//! The system's allocator, with a say in what happens when it has nothing to give.

use std::alloc::{GlobalAlloc, Layout, System};

/// Calls its function where Rust would abort.
pub struct Allocator {
    /// It must neither allocate nor unwind.
    pub when_exhausted: fn() -> !,
}

impl Allocator {
    fn checked(&self, memory: *mut u8) -> *mut u8 {
        if memory.is_null() { (self.when_exhausted)() } else { memory }
    }
}

// SAFETY: every call goes to `System` unchanged, and returns its result or does not return.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps this method's contract, which is the same for `System`.
        self.checked(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as for `alloc`.
        self.checked(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, new_bytes: usize) -> *mut u8 {
        // SAFETY: as for `alloc`, and `memory` came from `System`.
        self.checked(unsafe { System.realloc(memory, layout, new_bytes) })
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: as for `realloc`.
        unsafe { System.dealloc(memory, layout) }
    }
}

/// Has all threads allocate from one heap. glibc would set 64 MiB of addresses aside for each.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub fn share_one_heap() {
    // SAFETY: `mallopt` takes no pointers, and locks the heap whose setting it changes.
    unsafe { libc::mallopt(libc::M_ARENA_MAX, 1) };
}
