//! Where buffers get their memory.
//!
//! Faulting in a thread's buffers 4 KiB at a time, and freeing them again, takes as long as expanding
//! 10 MB. A huge page takes one fault, but is wasted on a short input, so the caller says when to use them.

use std::cell::RefCell;
use std::marker::PhantomData;

use bytes::BytesMut;

use crate::kernels::prefer_huge_pages;

const CACHE_LINE_BYTES: usize = 64;
const HUGE_PAGE_BYTES: usize = 2 << 20;
/// Smaller buffers come and go too often to be cut from pages that are freed only as a whole.
const MIN_HUGE_BUFFER_BYTES: usize = 256 * 1024;

thread_local! {
    /// While huge pages are in use, what is left of the latest.
    static SPARE: RefCell<Option<BytesMut>> = const { RefCell::new(None) };
}

/// While this exists, the large buffers of the thread that made it share huge pages. It cannot
/// leave that thread.
pub struct HugePages(PhantomData<*const ()>);

impl HugePages {
    /// Starts using huge pages on this thread.
    pub fn new() -> Self {
        set_spare(Some(BytesMut::new()));
        Self(PhantomData)
    }
}

impl Drop for HugePages {
    fn drop(&mut self) {
        set_spare(None);
    }
}

/// A caller may be the destructor of another thread-local, and find `SPARE` gone. Ordinary pages do then.
fn set_spare(bytes: Option<BytesMut>) {
    let _ = SPARE.try_with(|spare| spare.replace(bytes));
}

/// At least `len` zeros that start on a cache line. Pages fresh from the system stay untouched until they
/// are used; those that the allocator recycles are cleared at once.
pub fn allocate(len: usize) -> BytesMut {
    let len = len.next_multiple_of(CACHE_LINE_BYTES);
    let from_huge_pages = |spare: &RefCell<Option<BytesMut>>| {
        let mut spare = spare.borrow_mut();
        let spare = spare.as_mut().filter(|_| len >= MIN_HUGE_BUFFER_BYTES)?;
        if spare.len() < len {
            *spare = aligned_zeros(len.next_multiple_of(HUGE_PAGE_BYTES), HUGE_PAGE_BYTES);
            prefer_huge_pages(spare);
        }
        Some(spare.split_to(len))
    };
    SPARE.try_with(from_huge_pages).ok().flatten().unwrap_or_else(|| aligned_zeros(len, CACHE_LINE_BYTES))
}

fn aligned_zeros(len: usize, alignment_bytes: usize) -> BytesMut {
    let mut bytes = BytesMut::zeroed(len + alignment_bytes);
    bytes.split_off(bytes.as_ptr().addr().wrapping_neg() % alignment_bytes).split_to(len)
}
