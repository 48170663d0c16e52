//! Compressing, top-down: each fork splits its list of ranks between its children.

use super::plan::{Plan, Step};
use super::{Coder, PASS_LEN};
use crate::codec::huffman::bitmap::BitmapWriter;
use crate::kernels::{GROUP_LEN, Group, GroupBits, Kernels, packed_room_bytes};

impl Coder {
    /// Appends the bits of every pass of `segment`.
    pub fn write_passes(&mut self, segment: &[u8], bitmaps: BitmapWriter<'_>) {
        let (plan, [list, spare, _]) = self.parts(segment.len(), 0);
        let mut splitter = Splitter { plan, kernels: Kernels::best(), bitmaps };
        let ranks = plan.ranks();
        for pass in segment.chunks(PASS_LEN) {
            let ((whole_groups, tail), groups) = (pass.as_chunks(), list.as_chunks_mut().0);
            splitter.kernels.translate(whole_groups, &ranks, &mut groups[..whole_groups.len()]);
            if !tail.is_empty() {
                let mut last = [0; GROUP_LEN];
                last[..tail.len()].copy_from_slice(tail);
                splitter.kernels.translate(&[last], &ranks, &mut groups[whole_groups.len()..][..1]);
            }
            splitter.write(plan.root(), pass.len(), list, spare);
        }
    }
}

struct Splitter<'a, 'payload> {
    plan: &'a Plan,
    kernels: Kernels,
    bitmaps: BitmapWriter<'payload>,
}

impl Splitter<'_, '_> {
    /// Writes the subtree whose `len` ranks begin `list`. Both `list` and `spare` have room for a
    /// group more than that, and both are overwritten.
    fn write(&mut self, step: u16, len: usize, list: &mut [u8], spare: &mut [u8]) {
        match self.plan.step(step) {
            _ if len == 0 => {}
            Step::Flat { index_bits: 0, .. } => {}
            Step::Flat { first_rank, index_bits, .. } => {
                let ranks = padded_groups(list, len, first_rank);
                let packed = self.bitmaps.room(packed_room_bytes(ranks.len(), index_bits.into()));
                self.kernels.pack(ranks, first_rank, index_bits.into(), packed);
                self.bitmaps.advance(len * usize::from(index_bits));
            }
            Step::Fork { left, right, .. } => {
                let (ranks, threshold) = (padded_groups(list, len, 0), self.plan.step(right).first_rank());
                let right_list = &mut spare.as_chunks_mut().0[..ranks.len()];
                let bits = self.bitmaps.room(ranks.len() * size_of::<GroupBits>()).as_chunks_mut().0;
                let right_len = match self.plan.step(left) {
                    Step::Flat { index_bits: 0, .. } => self.kernels.split_off_leaf(ranks, threshold, right_list, bits),
                    _ => self.kernels.split(ranks, threshold, right_list, bits),
                };
                self.bitmaps.advance(len);
                self.write(left, len - right_len, list, &mut spare[right_len..]);
                self.write(right, right_len, spare, list);
            }
        }
    }
}

/// Completes the last group with a rank that is written as zero bits, which are the padding.
#[inline]
fn padded_groups(list: &mut [u8], len: usize, padding_rank: u8) -> &mut [Group] {
    list[len..][..GROUP_LEN].fill(padding_rank);
    &mut list.as_chunks_mut().0[..len.div_ceil(GROUP_LEN)]
}
