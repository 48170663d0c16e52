//! The largest table of whichever method is at work. They share it, so that `auto` needs only one.

use std::alloc::{Layout, handle_alloc_error};

use crate::bits::{CACHE_LINE_BYTES, HUGE_PAGE_BYTES};
use crate::kernels::memory::Region;

/// Words that are read and written at random. In small pages, nearly each of those would miss the TLB too.
#[derive(Default)]
pub struct Room(Region);

impl Room {
    /// How much memory it holds. Pages that no block has needed are counted, though never touched.
    pub fn bytes(&self) -> usize {
        self.0.len()
    }

    /// `count` words that start on a cache line, holding whatever was there before.
    pub fn words(&mut self, count: usize) -> &mut [u32] {
        let len = count * size_of::<u32>();
        if self.0.len() < len {
            // Rounded up by an eighth at most, so that filtered blocks of nearly one length do not each allocate.
            let len = len.next_multiple_of(len.next_power_of_two().div_ceil(16));
            self.0 = Region::default();
            let huge = (len >= HUGE_PAGE_BYTES).then(|| Region::in_huge_pages(len, HUGE_PAGE_BYTES)).flatten();
            let region = huge.or_else(|| Region::on_heap(len, CACHE_LINE_BYTES));
            self.0 =
                region.unwrap_or_else(|| handle_alloc_error(Layout::array::<u8>(len).unwrap_or(Layout::new::<u8>())));
        }
        bytemuck::cast_slice_mut(&mut self.0[..len])
    }
}
