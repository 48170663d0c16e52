//! Compressing, top-down: each fork splits its list of ranks between its children.

use super::plan::{Plan, Step};
use super::{Lists, PASS_LEN};
use crate::bits::Buffer;
use crate::kernels::{GROUP_LEN, Group, GroupBits, Kernels, packed_room_bytes};

/// Appends the bits of every pass of `segment`.
pub fn write_passes(plan: &Plan, segment: &[u8], lists: &mut Lists, payload: &mut Buffer) {
    let mut splitter = Splitter { plan, kernels: Kernels::best(), payload };
    let ranks = plan.ranks();
    let (list, spare) = lists.areas(segment.len());
    for pass in segment.chunks(PASS_LEN) {
        let (whole_groups, tail) = pass.as_chunks();
        splitter.kernels.translate(whole_groups, &ranks, &mut list.as_chunks_mut().0[..whole_groups.len()]);
        for (rank, &byte) in list[pass.len() - tail.len()..].iter_mut().zip(tail) {
            *rank = ranks[usize::from(byte)];
        }
        splitter.write(Plan::ROOT, pass.len(), list, spare);
    }
}

struct Splitter<'a> {
    plan: &'a Plan,
    kernels: Kernels,
    payload: &'a mut Buffer,
}

impl Splitter<'_> {
    /// Writes the subtree whose `len` ranks begin `list`. Both `list` and `spare` have room for a
    /// group more than that, and both are overwritten.
    fn write(&mut self, step: u16, len: usize, list: &mut [u8], spare: &mut [u8]) {
        match self.plan.step(step) {
            _ if len == 0 => {}
            Step::Leaf { .. } => {}
            Step::Flat { first_rank, index_bits } => {
                let ranks = padded_groups(list, len, first_rank);
                let packed = self.payload.room(packed_room_bytes(ranks.len(), index_bits.into()));
                self.kernels.pack(ranks, first_rank, index_bits.into(), packed);
                self.payload.advance((len * usize::from(index_bits)).div_ceil(8));
            }
            Step::Fork { left, right, threshold } => {
                let ranks = padded_groups(list, len, 0);
                let right_list = &mut spare.as_chunks_mut().0[..ranks.len()];
                let bits = self.payload.room(ranks.len() * size_of::<GroupBits>()).as_chunks_mut().0;
                let right_len = match self.plan.step(left) {
                    Step::Leaf { .. } => self.kernels.split_off_leaf(ranks, threshold, right_list, bits),
                    _ => self.kernels.split(ranks, threshold, right_list, bits),
                };
                self.payload.advance(len.div_ceil(8));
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
