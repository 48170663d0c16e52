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

    /// The plan, and three areas for the passes of `len` symbols. A merge asks for as many bytes after the start of
    /// each list as it puts out, so the first two are twice as long as what they hold.
    fn parts(&mut self, len: usize) -> (&Plan, [&mut [u8]; 3]) {
        let list_bytes = (LEAD_BYTES + len.min(PASS_LEN) + GROUP_LEN).next_multiple_of(GROUP_LEN);
        let (first, rest) = self.lists.room(5 * list_bytes).split_at_mut(2 * list_bytes);
        let (second, third) = rest.split_at_mut(2 * list_bytes);
        (self.plan.get_or_insert_default(), [first, second, third])
    }
}
