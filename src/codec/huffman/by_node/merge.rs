//! Expanding, bottom-up: each fork merges its children's lists of symbols.

use std::borrow::Cow;

use super::plan::{Plan, Step};
use super::{Lists, PASS_LEN};
use crate::bits::Cursor;
use crate::error::Damage;
use crate::kernels::{GROUP_LEN, GroupBits, Kernels, packed_room_bytes};

/// Reads every pass of a segment of `len` bytes into the front of `out`.
pub fn read_passes(
    plan: &Plan,
    payload: &mut Cursor<'_>,
    out: &mut [u8],
    len: usize,
    lists: &mut Lists,
) -> Result<(), Damage> {
    let mut merger = Merger { plan, kernels: Kernels::best(), payload };
    let (even, odd) = lists.areas(len);
    for start in (0..len).step_by(PASS_LEN) {
        let (pass_len, out) = (PASS_LEN.min(len - start), &mut out[start..]);
        if out.len() >= pass_len.next_multiple_of(GROUP_LEN) {
            merger.read(Plan::ROOT, pass_len, Some(out), even, odd)?;
        } else {
            merger.read(Plan::ROOT, pass_len, None, even, odd)?;
            out[..pass_len].copy_from_slice(&even[..pass_len]);
        }
    }
    Ok(())
}

struct Merger<'a, 'payload> {
    plan: &'a Plan,
    kernels: Kernels,
    payload: &'a mut Cursor<'payload>,
}

impl<'payload> Merger<'_, 'payload> {
    /// Reads a subtree, and puts its `len` symbols at the front of `target`, or else of `list`.
    ///
    /// Its children's lists lie side by side in `below`, and theirs in `list` again. What a kernel
    /// writes past a list's end can only hit the place of a list that is still to be read.
    fn read(
        &mut self,
        step: u16,
        len: usize,
        target: Option<&mut [u8]>,
        list: &mut [u8],
        below: &mut [u8],
    ) -> Result<(), Damage> {
        let groups = len.div_ceil(GROUP_LEN);
        match self.plan.step(step) {
            _ if len == 0 => {}
            Step::Leaf { symbol } => target.unwrap_or(list)[..len].fill(symbol),
            Step::Flat { first_rank, index_bits } => {
                let packed = self.take(len * usize::from(index_bits), packed_room_bytes(groups, index_bits.into()))?;
                let out = &mut target.unwrap_or(list).as_chunks_mut().0[..groups];
                self.kernels.unpack(&packed, index_bits.into(), self.plan.symbols_from(first_rank), out);
            }
            Step::Fork { left, right, .. } => {
                let bits = self.take(len, groups * size_of::<GroupBits>())?;
                let bits = bits.as_chunks().0;
                let past_the_end = u64::from_le_bytes(bits[groups - 1]) >> 1 >> ((len - 1) % GROUP_LEN);
                let right_len = self.kernels.count_ones(bits) - past_the_end.count_ones() as usize;
                if let Step::Leaf { symbol } = self.plan.step(left) {
                    self.read(right, right_len, None, below, list)?;
                    let out = &mut target.unwrap_or(list).as_chunks_mut().0[..groups];
                    self.kernels.merge_with_leaf(bits, symbol, below, out);
                } else {
                    let left_len = len - right_len;
                    self.read(left, left_len, None, below, list)?;
                    self.read(right, right_len, None, &mut below[left_len..], &mut list[left_len..])?;
                    let out = &mut target.unwrap_or(list).as_chunks_mut().0[..groups];
                    self.kernels.merge(bits, below, &below[left_len..], out);
                }
            }
        }
        Ok(())
    }

    /// Reads `bits` bits and their padding, and returns them at the front of the `room_bytes` that
    /// a kernel may look at. Only the last nodes of a payload need a copy for that.
    #[inline]
    fn take(&mut self, bits: usize, room_bytes: usize) -> Result<Cow<'payload, [u8]>, Damage> {
        let with_room = self.payload.rest().get(..room_bytes);
        let exact = self.payload.take(bits.div_ceil(8))?;
        Ok(with_room.map_or_else(|| Cow::Owned(zero_padded(exact, room_bytes)), Cow::Borrowed))
    }
}

#[cold]
fn zero_padded(bytes: &[u8], len: usize) -> Vec<u8> {
    let mut padded = vec![0; len];
    padded[..bytes.len()].copy_from_slice(bytes);
    padded
}
