//! Hints about memory. They change no result, so their portable twin is to do nothing.

/// Asks for `items[index]` to be brought into the cache. Any index will do.
#[inline(always)]
pub fn prefetch<T>(items: &[T], index: usize) {
    let address = items.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 CPU has this instruction, which is only a hint and never faults.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}

/// Asks for `bytes` to be backed by huge pages when they are first touched. It has no effect unless they
/// start on a page.
pub fn prefer_huge_pages(bytes: &mut [u8]) {
    // SAFETY: this advice changes no byte and no access right, so it harms no range, not even the rest of
    // the last page, which the system includes.
    #[cfg(target_os = "linux")]
    let _ = unsafe { rustix::mm::madvise(bytes.as_mut_ptr().cast(), bytes.len(), rustix::mm::Advice::LinuxHugepage) };
    #[cfg(not(target_os = "linux"))]
    let _ = bytes;
}
