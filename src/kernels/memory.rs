//! Zeroed memory whose lack is no abort, from the heap or in huge pages.

use std::alloc::{GlobalAlloc, Layout, System, alloc_zeroed};
use std::ops::{Deref, DerefMut};
use std::ptr::NonNull;
use std::sync::Arc;

/// A `Vec` of zeros, or `None` if there is no memory. Pages fresh from the system stay untouched.
pub fn zeros(len: usize) -> Option<Vec<u8>> {
    if len == 0 {
        return Some(Vec::new());
    }
    // SAFETY: the layout's size is not zero.
    let start = NonNull::new(unsafe { alloc_zeroed(Layout::array::<u8>(len).ok()?) })?;
    // SAFETY: the global allocator has just given `len` initialised bytes, with the layout of a `Vec<u8>`.
    Some(unsafe { Vec::from_raw_parts(start.as_ptr(), len, len) })
}

/// Whether the system would give `len` more bytes. The program's own allocator is not asked, since it may take a
/// refusal for the end.
pub fn system_has(len: usize) -> bool {
    let Ok(layout) = Layout::array::<u8>(len.max(1)) else { return false };
    // SAFETY: the layout's size is not zero. `black_box` keeps the compiler from leaving the allocation out.
    let start = std::hint::black_box(unsafe { System.alloc(layout) });
    if !start.is_null() {
        // SAFETY: `System` has just given this pointer, for this layout.
        unsafe { System.dealloc(start, layout) };
    }
    !start.is_null()
}

/// Bytes that belong to this value alone, although their allocation may be shared with other regions.
pub struct Region {
    start: NonNull<u8>,
    len: usize,
    /// Keeps the bytes alive. Nothing reaches them through it.
    owner: Owner,
}

enum Owner {
    Heap { _bytes: Vec<u8> },
    Mapped(Arc<mapping::Mapping>),
}

// SAFETY: a region is the only way to its bytes, as a `Box<[u8]>` is, and its owner may be dropped on any thread.
unsafe impl Send for Region {}
// SAFETY: a shared region only reads its bytes.
unsafe impl Sync for Region {}

impl Default for Region {
    fn default() -> Self {
        Self { start: NonNull::dangling(), len: 0, owner: Owner::Heap { _bytes: Vec::new() } }
    }
}

impl Region {
    /// `len` zeros from the heap that start at a multiple of `alignment_bytes`.
    pub fn on_heap(len: usize, alignment_bytes: usize) -> Option<Self> {
        // Asking the allocator for the alignment would make it clear even fresh pages.
        let mut bytes = zeros(len.checked_add(alignment_bytes)?)?;
        let start = aligned(bytes.as_mut_ptr(), alignment_bytes)?;
        Some(Self { start, len, owner: Owner::Heap { _bytes: bytes } })
    }

    /// `len` zeros that ask for pages of `page_bytes`, where the system has them. They are mapped apart from the
    /// heap, so the request ends with them and leaves no mark on the rest of the process.
    pub fn in_huge_pages(len: usize, page_bytes: usize) -> Option<Self> {
        /// Huge pages are a luxury. Under a limit, they must not take the room of what is needed next.
        const MARGIN_BYTES: usize = 64 << 20;
        let mapped_bytes =
            len.checked_add(page_bytes).filter(|bytes| system_has(bytes.saturating_add(MARGIN_BYTES)))?;
        let mapping = mapping::Mapping::new(mapped_bytes)?;
        let start = aligned(mapping.start(), page_bytes)?;
        mapping.prefer_huge_pages(start.addr().get() - mapping.start().addr(), len);
        Some(Self { start, len, owner: Owner::Mapped(Arc::new(mapping)) })
    }

    /// Gives away the first `len` bytes of a region in huge pages, if it has so many.
    pub fn split_off_front(&mut self, len: usize) -> Option<Self> {
        let (Owner::Mapped(mapping), Some(rest_bytes)) = (&self.owner, self.len.checked_sub(len)) else { return None };
        let front = Self { start: self.start, len, owner: Owner::Mapped(Arc::clone(mapping)) };
        (self.start, self.len) = (NonNull::new(self.start.as_ptr().wrapping_add(len))?, rest_bytes);
        Some(front)
    }
}

/// Less than `alignment_bytes` past `start`.
fn aligned(start: *mut u8, alignment_bytes: usize) -> Option<NonNull<u8>> {
    NonNull::new(start.wrapping_add((alignment_bytes - start.addr() % alignment_bytes) % alignment_bytes))
}

impl Deref for Region {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        // SAFETY: `owner` holds these `len` initialised bytes, since it is longer by the whole alignment, and no other
        // region overlaps them.
        unsafe { std::slice::from_raw_parts(self.start.as_ptr(), self.len) }
    }
}

impl DerefMut for Region {
    #[inline]
    fn deref_mut(&mut self) -> &mut [u8] {
        // SAFETY: as for `deref`, and `self` is borrowed exclusively.
        unsafe { std::slice::from_raw_parts_mut(self.start.as_ptr(), self.len) }
    }
}

#[cfg(target_os = "linux")]
mod mapping {
    use std::sync::atomic::{AtomicPtr, Ordering};

    use rustix::mm::{Advice, MapFlags, ProtFlags, madvise, mmap_anonymous, munmap};

    /// Private zeroed pages. The pointer is atomic only so that the type is `Send` and `Sync`.
    pub struct Mapping {
        start: AtomicPtr<u8>,
        len: usize,
    }

    impl Mapping {
        pub fn new(len: usize) -> Option<Self> {
            let access = ProtFlags::READ | ProtFlags::WRITE;
            // SAFETY: with no address given, the system picks pages that nothing else uses.
            let start = unsafe { mmap_anonymous(std::ptr::null_mut(), len, access, MapFlags::PRIVATE) }.ok()?;
            Some(Self { start: AtomicPtr::new(start.cast()), len })
        }

        pub fn start(&self) -> *mut u8 {
            self.start.load(Ordering::Relaxed)
        }

        pub fn prefer_huge_pages(&self, offset: usize, len: usize) {
            // SAFETY: this advice changes no byte and no access right, whatever the range.
            let _ = unsafe { madvise(self.start().wrapping_add(offset).cast(), len, Advice::LinuxHugepage) };
        }
    }

    impl Drop for Mapping {
        fn drop(&mut self) {
            // SAFETY: these are the pages of `new`, and every region in them has let go of its `Arc`.
            let _ = unsafe { munmap(self.start().cast(), self.len) };
        }
    }
}

#[cfg(not(target_os = "linux"))]
mod mapping {
    /// There are no huge pages to ask for here.
    pub enum Mapping {}

    impl Mapping {
        pub fn new(_len: usize) -> Option<Self> {
            None
        }

        pub fn start(&self) -> *mut u8 {
            match *self {}
        }

        pub fn prefer_huge_pages(&self, _offset: usize, _len: usize) {
            match *self {}
        }
    }
}
