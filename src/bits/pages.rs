//! Where buffers get their memory.
//!
//! Faulting in a thread's buffers 4 KiB at a time, and freeing them again, takes as long as expanding
//! 10 MB. A huge page takes one fault, but is wasted on a short input, so the caller says when to use them.

use std::cell::RefCell;
use std::marker::PhantomData;

use crate::error::{Error, Result};
use crate::kernels::memory::Region;

/// What buffers and tables are aligned to.
pub const CACHE_LINE_BYTES: usize = 64;
/// The size of a huge page on x86-64, and on ARM with small pages of 4 KiB.
pub const HUGE_PAGE_BYTES: usize = 2 << 20;
/// Smaller buffers come and go too often to be cut from pages that are freed only as a whole.
const MIN_HUGE_BUFFER_BYTES: usize = 256 * 1024;

thread_local! {
    /// While huge pages are in use, what is left of the latest.
    static SPARE: RefCell<Option<Region>> = const { RefCell::new(None) };
}

/// While this exists, the large buffers of the thread that made it share huge pages. It cannot
/// leave that thread.
pub struct HugePages(PhantomData<*const ()>);

impl HugePages {
    /// Starts using huge pages on this thread.
    pub fn new() -> Self {
        set_spare(Some(Region::default()));
        Self(PhantomData)
    }
}

impl Drop for HugePages {
    fn drop(&mut self) {
        set_spare(None);
    }
}

/// A caller may be the destructor of another thread-local, and find `SPARE` gone. Ordinary pages do then.
fn set_spare(region: Option<Region>) {
    let _ = SPARE.try_with(|spare| spare.replace(region));
}

/// At least `len` zeros that start on a cache line. Pages fresh from the system stay untouched until they
/// are used; those that the allocator recycles are cleared at once.
pub fn allocate(len: usize) -> Option<Region> {
    let len = len.checked_next_multiple_of(CACHE_LINE_BYTES)?;
    let from_huge_pages = |spare: &RefCell<Option<Region>>| {
        let mut spare = spare.borrow_mut();
        let spare = spare.as_mut().filter(|_| len >= MIN_HUGE_BUFFER_BYTES)?;
        if spare.len() < len {
            *spare = Region::in_huge_pages(len.checked_next_multiple_of(HUGE_PAGE_BYTES)?, HUGE_PAGE_BYTES)?;
        }
        spare.split_off_front(len)
    };
    SPARE.try_with(from_huge_pages).ok().flatten().or_else(|| Region::on_heap(len, CACHE_LINE_BYTES))
}

/// Asks the allocator for `bytes`, and gives them back untouched. The codecs grow their tables as they go, with no
/// way to fail; asking first makes a lack of memory an error, unless another thread takes it in between.
pub fn ensure_available(bytes: usize) -> Result<()> {
    let mut trial = Vec::<u8>::new();
    let outcome = trial.try_reserve_exact(bytes);
    // The compiler may leave out an allocation that nobody sees.
    std::hint::black_box(&mut trial);
    outcome.map_err(|_| Error::OutOfMemory)
}
