//! Chooses a method for each block.

use super::{Coding, Scratch, lz77, planes};
use crate::bits::Buffer;
use crate::options::Options;

/// Codes `block` with LZ77, and with Huffman if that is smaller.
pub fn encode(block: &[u8], options: &Options, scratch: &mut Scratch, payload: &mut Buffer) -> &'static Coding {
    let mut coding = lz77::encode(block, options, scratch, payload);
    let mut rival = std::mem::take(&mut scratch.rival);
    rival.clear();
    let rival_coding = planes::encode_if_array(block, options, scratch, &mut rival);
    if rival.len() < payload.len() {
        std::mem::swap(payload, &mut rival);
        coding = rival_coding;
    }
    scratch.rival = rival;
    coding
}
