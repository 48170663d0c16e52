//! The by-node layout, after PivCo-Huffman (M. Żukowski, arXiv:2606.05765).
//!
//! It holds the same bits as the serial layout, in another order: each inner node, in preorder,
//! writes one bit for every symbol that passes through it. Coding is then a matter of splitting and
//! merging lists, which vector instructions do many symbols at a time.

mod merge;
mod plan;
pub mod preorder;
mod split;

pub use plan::Plan;

use crate::bits::Buffer;
use crate::kernels::{GROUP_LEN, LEAD_BYTES};

/// The symbols that go down the trie together. The format fixes it. Shorter passes would keep the
/// lists in a smaller cache, but visit and pad every node more often.
pub const PASS_LEN: usize = 32 * 1024;

/// Writes and reads the passes of segments.
#[derive(Default)]
pub struct Coder {
    plan: Option<Box<Plan>>,
    lists: Buffer,
}

impl Coder {
    /// The plan that the passes will follow.
    pub fn plan(&mut self) -> &mut Plan {
        self.plan.get_or_insert_default()
    }

    /// How much memory it holds.
    pub fn bytes(&self) -> usize {
        self.lists.capacity() + self.plan.as_deref().map_or(0, size_of_val)
    }

    /// The plan, two areas for the lists of passes of `len` symbols, and `extra_bytes` more. A merge asks for as many
    /// bytes after the start of each list as it puts out, so each area is twice as long as what it holds.
    #[inline]
    fn parts(&mut self, len: usize, extra_bytes: usize) -> (&Plan, [&mut [u8]; 3]) {
        let area_bytes = 2 * (LEAD_BYTES + len.min(PASS_LEN) + GROUP_LEN).next_multiple_of(GROUP_LEN);
        let (first, rest) = self.lists.room(2 * area_bytes + extra_bytes).split_at_mut(area_bytes);
        let (second, extra) = rest.split_at_mut(area_bytes);
        (self.plan.get_or_insert_default(), [first, second, extra])
    }
}
