//! Chooses a method for each block, for little more than the time of LZ77 alone.
//!
//! Arrays that clearly gain by planes get them. Anything else is coded with LZ77, and another method
//! is run only where an estimate says that it might do better.

mod arrays;

use super::{Coding, Encode, Scratch, lz77, lzw, planes, rle};
use crate::bits::Buffer;
use crate::options::Options;

/// Up to here every method is tried. That takes microseconds, and no estimate is any good.
const TINY_BLOCK_BYTES: usize = 2048;
/// Huffman is tried if it is estimated at this share of LZ77's size, or less. The estimate does not
/// see what segments gain.
const HUFFMAN_TOLERANCE_PERCENT: usize = 106;
/// A block counts as having no repeats if LZ77 leaves this share of it as literals.
const ALL_LITERALS_PERCENT: usize = 98;

/// LZW wins on records of random fields, where LZ77's distances are dear. It learns slowly, so a
/// shorter trial would not show that.
const LZW_TRIAL_BYTES: usize = 128 * 1024;
/// In a shorter block the trial would take more than an eighth of the time.
const MIN_BYTES_FOR_LZW_TRIAL: usize = 20 * LZW_TRIAL_BYTES;
const LZW_CLEAR_WIN_PERCENT: usize = 97;

/// Writes the smallest payload that it finds.
pub fn encode(block: &[u8], options: &Options, scratch: &mut Scratch, payload: &mut Buffer) -> &'static Coding {
    let options = &Options { width_bytes: options.width_bytes, ..Options::new().level(options.level) };
    let layouts = planes::survey(block, options);
    if let Some(layouts) = arrays::plan(block, &layouts, options, scratch) {
        return planes::encode(block, &layouts, options, scratch, payload);
    }
    let mut coding = lz77::encode(block, options, scratch, payload);
    let is_tiny = block.len() <= TINY_BLOCK_BYTES;
    // Where LZ77 finds nothing to copy, it has done what Huffman would, and LZW has nothing to learn.
    let has_repeats = 100 * scratch.lz77.literal_bytes() < ALL_LITERALS_PERCENT * block.len();
    let has_arrays = layouts.iter().any(|layout| layout.is_array());
    let rivals: [(Encode, bool); 3] = [
        (
            planes::encode_if_array,
            is_tiny || ((has_repeats || has_arrays) && huffman_may_beat(block, &layouts, payload.len())),
        ),
        (rle::encode, is_tiny || rle::may_beat(block, payload.len())),
        (lzw::encode, is_tiny || (has_repeats && lzw_wins_a_trial(block, options, scratch))),
    ];
    let mut rival = std::mem::take(&mut scratch.spare_payload);
    for (encode, _) in rivals.into_iter().filter(|&(_, is_promising)| is_promising) {
        rival.clear();
        let rival_coding = encode(block, options, scratch, &mut rival);
        if rival.len() < payload.len() {
            std::mem::swap(payload, &mut rival);
            coding = rival_coding;
        }
    }
    scratch.spare_payload = rival;
    coding
}

fn huffman_may_beat(block: &[u8], layouts: &[planes::Layout], lz77_bytes: usize) -> bool {
    let stripes = block.chunks(layouts[0].stripe_bytes).zip(layouts);
    let estimated_bytes: usize = stripes.map(|(stripe, &layout)| planes::estimated_bytes(stripe, layout)).sum();
    100 * estimated_bytes <= HUFFMAN_TOLERANCE_PERCENT * lz77_bytes
}

fn lzw_wins_a_trial(block: &[u8], options: &Options, scratch: &mut Scratch) -> bool {
    if block.len() < MIN_BYTES_FOR_LZW_TRIAL {
        return false;
    }
    let [lzw_bytes, lz77_bytes] = [lzw::encode, lz77::encode].map(|encode| {
        let mut coded = Buffer::default();
        encode(&block[block.len() / 2..][..LZW_TRIAL_BYTES], options, scratch, &mut coded);
        coded.len()
    });
    100 * lzw_bytes <= LZW_CLEAR_WIN_PERCENT * lz77_bytes
}

/// The working memory, kept from block to block.
#[derive(Default)]
pub struct Memory {}

impl Memory {
    /// How much memory it holds.
    pub fn bytes(&self) -> usize {
        0
    }
}

/// How many bytes `level` codes at a time.
pub fn block_bytes(_level: u32) -> usize {
    1 << 22
}
