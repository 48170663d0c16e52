//! Expanding, bottom-up: each fork merges its children's lists of symbols.

use super::plan::{Plan, Step};
use super::{Coder, PASS_LEN};
use crate::codec::huffman::bitmap::{BitmapReader, word_at};
use crate::error::Damage;
use crate::kernels::{GROUP_LEN, GroupBits, Kernels, LEAD_BYTES, packed_room_bytes};
use crate::prefix::lengths::LEVELS;

impl Coder {
    /// Reads every pass of a segment of `len` bytes into the front of `out`, and may overwrite the rest. With
    /// `is_padded`, each node's bitmap starts on a byte; without, the trie has [`LEVELS`] levels at most.
    pub fn read_passes(
        &mut self,
        reader: &mut BitmapReader<'_>,
        is_padded: bool,
        out: &mut [u8],
        len: usize,
    ) -> Result<(), Damage> {
        // A padded bitmap is copied only if under 8 bytes follow it, so that those below it take 8 words at most.
        let groups = len.min(PASS_LEN).div_ceil(GROUP_LEN);
        let fork_words = if is_padded { groups + 8 } else { groups * LEVELS };
        let copies_bytes = fork_words * size_of::<GroupBits>() + packed_room_bytes(groups, u8::BITS);
        let (plan, [even, odd, copies]) = self.parts(len, copies_bytes);
        let mut merger = Merger { plan, kernels: Kernels::best(), reader: *reader, is_padded };
        for start in (0..len).step_by(PASS_LEN) {
            let (pass_len, out) = (PASS_LEN.min(len - start), &mut out[start..]);
            if out.len() >= pass_len.next_multiple_of(GROUP_LEN) {
                merger.read(plan.root(), pass_len, Room { target: Some(out), list: even, below: odd, copies })?;
            } else {
                merger.read(plan.root(), pass_len, Room { target: None, list: even, below: odd, copies })?;
                out[..pass_len].copy_from_slice(&even[LEAD_BYTES..][..pass_len]);
            }
        }
        reader.position_bits = merger.reader.position_bits;
        Ok(())
    }
}

/// Where a subtree works.
///
/// Its children's lists lie side by side in `below`, and theirs in `list` again. What a kernel writes past a list's end
/// can only hit the place of a list that is still to be read.
struct Room<'a> {
    /// Where its symbols go, if not after the lead of `list`.
    target: Option<&'a mut [u8]>,
    list: &'a mut [u8],
    below: &'a mut [u8],
    /// For the bitmaps that a kernel cannot read where they are.
    copies: &'a mut [u8],
}

struct Merger<'a> {
    plan: &'a Plan,
    kernels: Kernels,
    reader: BitmapReader<'a>,
    is_padded: bool,
}

impl<'a> Merger<'a> {
    /// Reads a subtree that has `len` symbols.
    #[inline(always)]
    fn read(&mut self, step: u16, len: usize, room: Room<'_>) -> Result<(), Damage> {
        match self.plan.step(step) {
            _ if len == 0 => Ok(()),
            Step::Fork { left, right, .. } => self.read_fork([left, right], len, room),
            Step::Flat { index_bits, first_symbol, .. } => {
                let (symbols, groups) = (self.plan.symbols_from(first_symbol), len.div_ceil(GROUP_LEN));
                let out = &mut room.target.unwrap_or(&mut room.list[LEAD_BYTES..]).as_chunks_mut().0[..groups];
                if index_bits == 0 {
                    out.fill([symbols[0]; GROUP_LEN]);
                } else {
                    let room_bytes = packed_room_bytes(groups, index_bits.into());
                    let (packed, _) = self.take(len * usize::from(index_bits), room_bytes, room.copies)?;
                    self.kernels.unpack(packed, index_bits.into(), symbols, out);
                }
                Ok(())
            }
        }
    }

    fn read_fork(&mut self, [left, right]: [u16; 2], len: usize, room: Room<'_>) -> Result<(), Damage> {
        let (Room { target, list, below, copies }, kernels) = (room, self.kernels);
        kernels.run(
            #[inline(always)]
            || {
                let groups = len.div_ceil(GROUP_LEN);
                let (bits, copies) = self.take(len, groups * size_of::<GroupBits>(), copies)?;
                let bits = bits.as_chunks().0;
                let right_len = count_ones(bits, len);
                if let Step::Flat { index_bits: 0, first_symbol, .. } = self.plan.step(left) {
                    self.read(right, right_len, Room { target: None, list: below, below: list, copies })?;
                    let out = &mut target.unwrap_or(&mut list[LEAD_BYTES..]).as_chunks_mut().0[..groups];
                    kernels.merge_with_leaf(bits, self.plan.symbols_from(first_symbol)[0], below, out);
                } else {
                    let left_len = len - right_len;
                    self.read(left, left_len, Room { target: None, list: below, below: list, copies })?;
                    let (list_after, below_after) = (&mut below[left_len..], &mut list[left_len..]);
                    self.read(right, right_len, Room { target: None, list: list_after, below: below_after, copies })?;
                    let out = &mut target.unwrap_or(&mut list[LEAD_BYTES..]).as_chunks_mut().0[..groups];
                    kernels.merge(bits, below, &below[left_len..], out);
                }
                Ok(())
            },
        )
    }

    /// Reads a bitmap, and returns its `bits` bits at the front of the `room_bytes` that a kernel may look at. It also
    /// returns what that leaves of `copies`.
    #[inline(always)]
    fn take<'b>(
        &mut self,
        bits: usize,
        room_bytes: usize,
        copies: &'b mut [u8],
    ) -> Result<(&'b [u8], &'b mut [u8]), Damage>
    where
        'a: 'b,
    {
        if self.is_padded {
            self.reader.skip_padding();
        }
        let start_bits = self.reader.position_bits;
        self.reader.position_bits += bits;
        if self.reader.overran() {
            return Err(Damage::ENDS_EARLY);
        }
        let bytes = &self.reader.bytes[start_bits / 8..];
        if self.is_padded && bytes.len() >= room_bytes {
            return Ok((&bytes[..room_bytes], copies));
        }
        copy_shifted(bytes, start_bits % 8, bits.div_ceil(64), copies);
        let (copy, rest) = copies.split_at_mut(room_bytes);
        Ok((copy, rest))
    }
}

/// Copies `words` words that start `shift` bits into `bytes`, and perhaps up to three more.
#[inline(always)]
fn copy_shifted(bytes: &[u8], shift: usize, words: usize, copy: &mut [u8]) {
    let shifted = |low: u64, high: u64| (low >> shift | high << (8 - shift)).to_le_bytes();
    for (index, four) in copy.as_chunks_mut().0.as_chunks_mut::<4>().0[..words.div_ceil(4)].iter_mut().enumerate() {
        let rest = &bytes[32 * index..];
        *four = match rest.first_chunk::<33>() {
            Some(rest) => std::array::from_fn(|word| shifted(word_at(rest, 8 * word), word_at(rest, 8 * word + 1))),
            None => std::array::from_fn(|word| shifted(word_at(rest, 8 * word), word_at(rest, 8 * word + 1))),
        };
    }
}

/// The ones among the first `len` bits, which reach into the last word.
#[inline(always)]
fn count_ones(bits: &[GroupBits], len: usize) -> usize {
    let ones: usize = bits.iter().map(|&word| u64::from_le_bytes(word).count_ones() as usize).sum();
    ones - (u64::from_le_bytes(bits[bits.len() - 1]) >> 1 >> ((len - 1) % GROUP_LEN)).count_ones() as usize
}
