//! The by-node layout, after PivCo-Huffman (M. Żukowski, arXiv:2606.05765).
//!
//! It holds the same bits as the serial layout, in another order: each inner node, in preorder,
//! writes one bit for every symbol that passes through it. Coding is then a matter of splitting and
//! merging lists, which vector instructions do many symbols at a time.

mod merge;
mod plan;
mod split;

use self::plan::Plan;
use crate::bits::{BitReader, BitWriter, Buffer, Cursor};
use crate::error::Damage;
use crate::kernels::GROUP_LEN;
use crate::prefix::{Trie, preorder, regroup};

/// The symbols that go down the trie together. The format fixes it. Shorter passes would keep the
/// lists in a smaller cache, but visit and pad every node more often.
pub const PASS_LEN: usize = 32 * 1024;

/// Room for the lists of one pass.
#[derive(Default)]
pub struct Lists(Buffer);

impl Lists {
    /// How much memory it holds.
    pub fn bytes(&self) -> usize {
        self.0.capacity()
    }

    /// Two areas for a pass of `len` symbols. A merge asks for as many bytes after the start of
    /// each list as it puts out, so each area is twice as long as what it holds.
    fn areas(&mut self, len: usize) -> (&mut [u8], &mut [u8]) {
        let area_bytes = 2 * (len.min(PASS_LEN) + GROUP_LEN).next_multiple_of(GROUP_LEN);
        self.0.room(2 * area_bytes).split_at_mut(area_bytes)
    }
}

/// Writes a trie with the code lengths of `trie`, then the passes of `segment`.
pub fn encode(trie: &Trie, segment: &[u8], lists: &mut Lists, payload: &mut Buffer) {
    let trie = regroup::flatten(trie);
    let mut writer = BitWriter::new(payload);
    preorder::write(&trie, u8::BITS, &mut writer);
    writer.finish();
    let plan = Plan::new(&trie);
    split::write_passes(&plan, segment, lists, payload);
}

/// Reads a trie and sets the first `len` bytes of `out`. The rest of `out` may be overwritten.
pub fn decode(payload: &mut Cursor<'_>, out: &mut [u8], len: usize, lists: &mut Lists) -> Result<(), Damage> {
    let mut reader = BitReader::new(payload.rest());
    let plan = Plan::new(&preorder::read(u8::BITS, &mut reader)?);
    payload.take(reader.used_bytes()?)?;
    merge::read_passes(&plan, payload, out, len, lists)
}
