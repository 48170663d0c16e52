//! Expanding, bottom-up: each fork merges its children's lists of symbols.

use super::plan::{Plan, Step};
use super::{Coder, PASS_LEN};
use crate::codec::huffman::bitmap::{BitmapReader, word_at};
use crate::error::Damage;
use crate::kernels::{GROUP_LEN, GroupBits, Kernels, LEAD_BYTES, packed_room_bytes};

impl Coder {
    /// Reads every pass of a segment of `len` bytes into the front of `out`, and may overwrite the rest. With
    /// `is_padded`, each node's bitmap starts on a byte.
    pub fn read_passes(
        &mut self,
        reader: &mut BitmapReader<'_>,
        is_padded: bool,
        out: &mut [u8],
        len: usize,
    ) -> Result<(), Damage> {
        let (plan, [even, odd, aligned]) = self.parts(len);
        let mut merger = Merger { plan, kernels: Kernels::best(), reader: *reader, is_padded, aligned };
        for start in (0..len).step_by(PASS_LEN) {
            let (pass_len, out) = (PASS_LEN.min(len - start), &mut out[start..]);
            if out.len() >= pass_len.next_multiple_of(GROUP_LEN) {
                merger.read(plan.root(), pass_len, Some(out), even, odd)?;
            } else {
                merger.read(plan.root(), pass_len, None, even, odd)?;
                out[..pass_len].copy_from_slice(&even[LEAD_BYTES..][..pass_len]);
            }
        }
        reader.position_bits = merger.reader.position_bits;
        Ok(())
    }
}

struct Merger<'a> {
    plan: &'a Plan,
    kernels: Kernels,
    reader: BitmapReader<'a>,
    is_padded: bool,
    /// For the copy of a bitmap that a kernel cannot read where it is.
    aligned: &'a mut [u8],
}

impl Merger<'_> {
    /// Reads a subtree, and puts its `len` symbols at the front of `target`, or else after the lead of `list`.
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
        let (plan, kernels, groups) = (self.plan, self.kernels, len.div_ceil(GROUP_LEN));
        match plan.step(step) {
            _ if len == 0 => {}
            Step::Flat { index_bits: 0, first_symbol, .. } => {
                target.unwrap_or(&mut list[LEAD_BYTES..])[..len].fill(plan.symbols_from(first_symbol)[0]);
            }
            Step::Flat { index_bits, first_symbol, .. } => {
                let bits = len * usize::from(index_bits);
                let start_bits = self.step_over(bits)?;
                let packed = self.bitmap(start_bits, bits, packed_room_bytes(groups, index_bits.into()));
                let out = &mut target.unwrap_or(&mut list[LEAD_BYTES..]).as_chunks_mut().0[..groups];
                kernels.unpack(packed, index_bits.into(), plan.symbols_from(first_symbol), out);
            }
            Step::Fork { left, right, .. } => {
                let (start_bits, bitmap_bytes) = (self.step_over(len)?, groups * size_of::<GroupBits>());
                let bits = self.bitmap(start_bits, len, bitmap_bytes).as_chunks().0;
                let past_the_end = u64::from_le_bytes(bits[groups - 1]) >> 1 >> ((len - 1) % GROUP_LEN);
                let right_len = kernels.count_ones(bits) - past_the_end.count_ones() as usize;
                if let Step::Flat { index_bits: 0, first_symbol, .. } = plan.step(left) {
                    self.read(right, right_len, None, below, list)?;
                    let bits = self.bitmap(start_bits, len, bitmap_bytes).as_chunks().0;
                    let out = &mut target.unwrap_or(&mut list[LEAD_BYTES..]).as_chunks_mut().0[..groups];
                    kernels.merge_with_leaf(bits, plan.symbols_from(first_symbol)[0], below, out);
                } else {
                    let left_len = len - right_len;
                    self.read(left, left_len, None, below, list)?;
                    self.read(right, right_len, None, &mut below[left_len..], &mut list[left_len..])?;
                    let bits = self.bitmap(start_bits, len, bitmap_bytes).as_chunks().0;
                    let out = &mut target.unwrap_or(&mut list[LEAD_BYTES..]).as_chunks_mut().0[..groups];
                    kernels.merge(bits, below, &below[left_len..], out);
                }
            }
        }
        Ok(())
    }

    /// Steps over a bitmap, and says where it starts.
    #[inline]
    fn step_over(&mut self, bits: usize) -> Result<usize, Damage> {
        if self.is_padded {
            self.reader.skip_padding();
        }
        let start_bits = self.reader.position_bits;
        self.reader.position_bits += bits;
        if self.reader.overran() { Err(Damage::ENDS_EARLY) } else { Ok(start_bits) }
    }

    /// The `bits` bits from `start_bits`, at the front of the `room_bytes` that a kernel may look at.
    #[inline]
    fn bitmap(&mut self, start_bits: usize, bits: usize, room_bytes: usize) -> &[u8] {
        let (bytes, shift) = (&self.reader.bytes[start_bits / 8..], start_bits % 8);
        if shift == 0 && bytes.len() >= room_bytes {
            return &bytes[..room_bytes];
        }
        for (index, word) in self.aligned.as_chunks_mut().0[..bits.div_ceil(64)].iter_mut().enumerate() {
            *word = (word_at(bytes, 8 * index) >> shift | word_at(bytes, 8 * index + 1) << (8 - shift)).to_le_bytes();
        }
        &self.aligned[..room_bytes]
    }
}
