//! A block as its difference from the same range of a base.
//!
//! Two kinds of change have a form each. Scattered values that moved a little are [`values`]: where they are, and by
//! how much. Stretches that were rewritten are [`patches`], whose new bytes any other method codes.

mod patches;
mod places;
mod survey;
mod values;

use self::survey::Survey;
use super::{Coding, DIFFERENCE, LENGTH_FIELD_BYTES, Scratch};
use crate::bits::{Buffer, Cursor};
use crate::error::Damage;
use crate::method::Method;
use crate::options::Options;

/// A difference of this share of its block or less is taken without asking what the block would come to alone.
const PLAINLY_SMALL_ONE_IN: usize = 128;
/// The trial of the block alone takes this many runs, which add up to a 32nd of it.
const TRIAL_RUNS: usize = 8;
/// A shorter block is simply coded both ways.
const MIN_BYTES_FOR_TRIAL: usize = 64 * 1024;

/// The working memory, kept from block to block.
#[derive(Default)]
pub struct Memory {
    /// A bit for each byte that equals the base's.
    equal_bits: Buffer,
    values: values::Memory,
    patches: patches::Memory,
    rival: Buffer,
}

impl Memory {
    /// How much memory it holds.
    pub fn bytes(&self) -> usize {
        self.equal_bits.capacity() + self.values.bytes() + self.patches.bytes() + self.rival.capacity()
    }
}

/// What a payload says of its base. It has a check of its own, so that damage is never taken for a wrong base.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Stamp {
    /// How much of the block the base reaches.
    pub covered_bytes: usize,
    checksum: u32,
}

impl Stamp {
    /// The stamp of these bytes of a base.
    pub fn of(base: &[u8]) -> Self {
        Self { covered_bytes: base.len(), checksum: crc32fast::hash(base) }
    }

    /// The stamp of the payload of a block of `block_bytes`.
    pub fn at_start_of(payload: &[u8], block_bytes: usize) -> Result<Self, Damage> {
        Self::read(&mut Cursor::new(payload), block_bytes)
    }

    fn bytes(self) -> [u8; 10] {
        let mut bytes = [0; 10];
        bytes[..3].copy_from_slice(&(self.covered_bytes as u32).to_le_bytes()[..3]);
        bytes[3..7].copy_from_slice(&self.checksum.to_le_bytes());
        let check = crc32fast::hash(&bytes[..7]).to_le_bytes();
        bytes[7..].copy_from_slice(&check[..3]);
        bytes
    }

    fn read(payload: &mut Cursor<'_>, block_bytes: usize) -> Result<Self, Damage> {
        let bytes = payload.take(10)?;
        let number = |bytes: &[u8]| bytes.iter().rev().fold(0, |number, &byte| number << 8 | u32::from(byte));
        let stamp = Self { covered_bytes: number(&bytes[..3]) as usize, checksum: number(&bytes[3..7]) };
        let is_sound = stamp.bytes() == bytes && (1..=block_bytes).contains(&stamp.covered_bytes);
        if is_sound { Ok(stamp) } else { Err(Damage("the base's stamp fails its check")) }
    }
}

/// Does what [`super::encode`] does, and takes the difference from `base` where that is smaller. `base` is no longer
/// than `block`.
pub fn encode(
    block: &[u8],
    base: &[u8],
    options: &Options,
    scratch: &mut Scratch,
    payload: &mut Buffer,
) -> &'static Coding {
    let mut memory = std::mem::take(&mut scratch.difference);
    let is_coded = !base.is_empty() && encode_best_form(block, base, options, (&mut memory, scratch), payload);
    let mut coding = &DIFFERENCE;
    if !is_coded || payload.len() + LENGTH_FIELD_BYTES > block.len() {
        coding = super::encode(block, options, scratch, payload);
    } else if may_do_better_alone(block, payload.len(), options, (&mut memory, scratch)) {
        let alone = super::encode(block, options, scratch, &mut memory.rival);
        if !alone.is_stored() && memory.rival.len() <= payload.len() {
            coding = alone;
            payload.reset(memory.rival.len()).copy_from_slice(&memory.rival);
        }
    }
    scratch.difference = memory;
    coding
}

/// Replaces `payload` with the smaller of the forms that look promising; `false` if neither does.
fn encode_best_form(
    block: &[u8],
    base: &[u8],
    options: &Options,
    (memory, scratch): (&mut Memory, &mut Scratch),
    payload: &mut Buffer,
) -> bool {
    let Memory { equal_bits, values, patches, rival } = memory;
    let survey = Survey::of(&block[..base.len()], base, equal_bits);
    let (shape, tries_patches) = (survey.best_shape(), survey.favours_patches(options.method != Method::Huffman));
    if shape.is_none() && !tries_patches {
        return false;
    }
    let stamp = Stamp::of(base).bytes();
    payload.clear();
    if let Some(shape) = shape {
        payload.extend(&stamp);
        values::encode(&survey, shape, options, (values, &mut scratch.lists), payload);
        let edges = shape.edges(base.len()).into_iter().filter(|edge| block[edge.clone()] != base[edge.clone()]);
        patches::encode(block, base.len(), edges, options, (patches, scratch), payload);
    }
    if tries_patches {
        rival.clear();
        rival.extend(&stamp);
        rival.push(values::NONE);
        patches::encode(block, base.len(), survey.changed_stretches(), options, (patches, scratch), rival);
        if payload.is_empty() || rival.len() < payload.len() {
            payload.reset(rival.len()).copy_from_slice(rival);
        }
    }
    true
}

fn may_do_better_alone(
    block: &[u8],
    difference_bytes: usize,
    options: &Options,
    (memory, scratch): (&mut Memory, &mut Scratch),
) -> bool {
    if block.len() < MIN_BYTES_FOR_TRIAL || PLAINLY_SMALL_ONE_IN * difference_bytes <= block.len() {
        return block.len() < MIN_BYTES_FOR_TRIAL;
    }
    // Multiples of 64, so that the values of an array keep their alignment.
    let (stride_bytes, run_bytes) = (block.len() / TRIAL_RUNS / 64 * 64, block.len() / TRIAL_RUNS / 32 / 64 * 64);
    let sample = &mut memory.equal_bits;
    sample.clear();
    block.chunks(stride_bytes).take(TRIAL_RUNS).for_each(|stretch| sample.extend(&stretch[..run_bytes]));
    super::encode(sample, options, scratch, &mut memory.rival);
    // A method that finds repeats does far better on the whole than on a sample.
    let whole_percent = if options.method == Method::Huffman { 90 } else { 40 };
    let [trial_bytes, sample_bytes, difference_bytes, block_bytes] =
        [memory.rival.len(), sample.len(), difference_bytes, block.len()].map(|len| len as u64);
    whole_percent * trial_bytes * block_bytes < 100 * difference_bytes * sample_bytes
}

/// Undoes [`encode`], in a `block` that begins with the bytes of the base.
pub fn decode(payload: &mut Cursor<'_>, block: &mut [u8], scratch: &mut Scratch) -> Result<(), Damage> {
    let covered_bytes = Stamp::read(payload, block.len())?.covered_bytes;
    values::decode(payload, &mut block[..covered_bytes], (&mut scratch.difference.values, &mut scratch.lists))?;
    let mut memory = std::mem::take(&mut scratch.difference.patches);
    let result = patches::decode(payload, block, covered_bytes, (&mut memory, scratch));
    scratch.difference.patches = memory;
    result
}
