//! Chooses a stripe's layout from a sample.

use super::layout::MAX_WIDTH_BYTES;
use super::{Layout, take_differences};
use crate::codec::sample;
use crate::kernels::Kernels;
use crate::prefix::count::{ByteCounts, combined, count_bytes};
use crate::prefix::estimate::Cost;

/// Planes cannot repay their tries in a shorter stripe.
const MIN_STRIPE_BYTES: usize = 512;
/// Every stripe pays for the first look, so it is small; only likely arrays get the second.
const FIRST_LOOK_BYTES: usize = 2 * 1024;
const SECOND_LOOK_BYTES: usize = 8 * 1024;
/// Lowering it sends more text and noise to the second look; raising it misses weak arrays.
const MIN_COLUMN_AGREEMENT_PERCENT: u64 = 110;
/// A more elaborate layout must be estimated at this share of a simpler one's size, or less. It
/// covers the error of the sample, and the time that the layout takes.
const WORTHWHILE: f32 = 0.99;
/// Rotating is free, so it only has to beat the error of the sample.
const WORTH_ROTATING: f32 = 0.999;
/// Huffman's whole-bit codewords gain next to nothing on a plane above this.
const NOISE_BITS_PER_BYTE: f32 = 7.92;

/// The best layout for `stripe`, among those of `fixed_width_bytes` if that is given.
pub fn layout(stripe: &[u8], fixed_width_bytes: Option<u32>) -> Layout {
    let may_be_array = match fixed_width_bytes {
        Some(width) => width > 1 && stripe.len() >= 2 * MAX_WIDTH_BYTES,
        None => stripe.len() >= MIN_STRIPE_BYTES && columns_differ(stripe),
    };
    if !may_be_array {
        return Layout::whole_bytes(stripe.len());
    }
    let sample = Sample::new(stripe);
    if let Some(width) = fixed_width_bytes {
        return sample.best_of_width(width as usize).0;
    }
    let mut best = sample.best_of_width(sample.likely_width_bytes());
    // Interleaved channels have the same distribution, and show their true width only in differences.
    while best.0.delta_planes != 0 && best.0.width_bytes < MAX_WIDTH_BYTES {
        let wider = sample.best_of_width(2 * best.0.width_bytes);
        if wider.1 >= WORTHWHILE * best.1 {
            break;
        }
        best = wider;
    }
    if best.1 < WORTHWHILE * sample.unchanged_bits(1) { best.0 } else { Layout::whole_bytes(stripe.len()) }
}

/// About how many bytes `stripe` takes under `layout`. Segments that follow the data may do better.
pub fn estimated_bytes(stripe: &[u8], layout: Layout) -> usize {
    let sample = Sample::new(stripe);
    let bits_per_byte = if layout.is_array() { sample.try_layout(layout).1 } else { sample.unchanged_bits(1) };
    (bits_per_byte / 8.0 * stripe.len() as f32) as usize
}

/// Whether two bytes agree clearly more often when a multiple of 8 apart than in general.
fn columns_differ(stripe: &[u8]) -> bool {
    let mut columns = [[0i16; 256]; MAX_WIDTH_BYTES];
    let mut rows = 0;
    for run in sample::runs(stripe, FIRST_LOOK_BYTES, 64) {
        for row in run.as_chunks::<MAX_WIDTH_BYTES>().0 {
            columns.iter_mut().zip(row).for_each(|(column, &byte)| column[usize::from(byte)] += 1);
            rows += 1;
        }
    }
    let squares = |counts: &[i16]| counts.iter().map(|&count| i32::from(count) * i32::from(count)).sum::<i32>() as u64;
    let all: [i16; 256] = std::array::from_fn(|byte| columns.iter().map(|column| column[byte]).sum());
    let bytes = MAX_WIDTH_BYTES as u64 * rows;
    let (equal_pairs_in_columns, equal_pairs) = (squares(columns.as_flattened()) - bytes, squares(&all) - bytes);
    100 * equal_pairs_in_columns * (bytes - 1) > MIN_COLUMN_AGREEMENT_PERCENT * equal_pairs * (rows - 1)
}

struct Sample {
    bytes: [u8; SECOND_LOOK_BYTES],
    len: usize,
    /// The estimated bits per byte of each column of a width, from that width on.
    column_bits: [f32; 2 * MAX_WIDTH_BYTES],
    stripe_bytes: usize,
}

impl Sample {
    fn new(stripe: &[u8]) -> Self {
        let mut sample = Self {
            bytes: [0; SECOND_LOOK_BYTES],
            len: 0,
            column_bits: [0.0; 2 * MAX_WIDTH_BYTES],
            stripe_bytes: stripe.len(),
        };
        sample.len = sample::gather(stripe, 256, &mut sample.bytes).len();
        let mut columns = [[0; 256]; MAX_WIDTH_BYTES];
        for row in sample.bytes[..sample.len].as_chunks::<MAX_WIDTH_BYTES>().0 {
            columns.iter_mut().zip(row).for_each(|(column, &byte)| column[usize::from(byte)] += 1);
        }
        for width_bytes in [8, 4, 2, 1] {
            for column in 0..width_bytes {
                if width_bytes < MAX_WIDTH_BYTES {
                    columns[column] = combined(&columns[column], &columns[width_bytes + column]);
                }
                sample.column_bits[width_bytes + column] = sample.plane_bits(&columns[column], width_bytes);
            }
        }
        sample
    }

    /// The estimated bits per byte of one of `width_bytes` planes, its trie included.
    fn plane_bits(&self, counts: &ByteCounts, width_bytes: usize) -> f32 {
        let cost = Cost::of(counts);
        let trie_bits_per_byte = (cost.total_bits() - cost.payload_bits) / (self.stripe_bytes / width_bytes) as f32;
        (cost.source_bits_per_byte(self.len / width_bytes) + trie_bits_per_byte).min(8.0)
    }

    fn column_bits(&self, width_bytes: usize, column: usize) -> f32 {
        self.column_bits[width_bytes + column]
    }

    /// The estimated bits per byte with neither rotation nor differences.
    fn unchanged_bits(&self, width_bytes: usize) -> f32 {
        (0..width_bytes).map(|column| self.column_bits(width_bytes, column)).sum::<f32>() / width_bytes as f32
    }

    fn likely_width_bytes(&self) -> usize {
        let widths = [2, 4, 8].map(|width| (width, self.unchanged_bits(width)));
        widths
            .into_iter()
            .reduce(|best, wider| if wider.1 < WORTHWHILE * best.1 { wider } else { best })
            .map_or(2, |best| best.0)
    }

    /// The best layout of this width, and its estimated bits per byte.
    fn best_of_width(&self, width_bytes: usize) -> (Layout, f32) {
        let whole_bytes = Layout::whole_bytes(self.stripe_bytes);
        let unrotated = self.try_layout(Layout { width_bytes, ..whole_bytes });
        // A float's top byte, with its sign and exponent, is its most predictable one.
        let bits = |column: &usize| self.column_bits(width_bytes, *column);
        let top = (0..width_bytes).map(|column| (column, bits(&column))).min_by(|one, other| one.1.total_cmp(&other.1));
        let lead_bytes = top.map_or(0, |(column, _)| (column + 1) % width_bytes);
        let rotated = self.try_layout(Layout { width_bytes, lead_bytes, rotate_bits: 1, ..whole_bytes });
        if rotated.1 < WORTH_ROTATING * unrotated.1 { rotated } else { unrotated }
    }

    /// Splits the sample, marks the planes that are smooth or noise, and estimates the bits per byte.
    fn try_layout(&self, mut layout: Layout) -> (Layout, f32) {
        let width_bytes = layout.width_bytes;
        let mut plane = [0; SECOND_LOOK_BYTES / 2];
        let plane = &mut plane[..(self.len - layout.lead_bytes) / width_bytes];
        let mut total_bits = 0.0;
        for index in 0..width_bytes {
            let values = &self.bytes[layout.lead_bytes..];
            Kernels::best().extract_plane(values, width_bytes, layout.rotate_bits, index, plane);
            let mut bits = match layout.rotate_bits {
                0 => self.column_bits(width_bytes, (layout.lead_bytes + index) % width_bytes),
                _ => self.plane_bits(&count_bytes(plane), width_bytes),
            };
            take_differences(plane);
            let delta_bits = self.plane_bits(&count_bytes(plane), width_bytes);
            if delta_bits < WORTHWHILE * bits {
                layout.delta_planes |= 1 << index;
                bits = delta_bits;
            }
            if bits > NOISE_BITS_PER_BYTE {
                layout.noise_planes |= 1 << index;
            }
            total_bits += bits;
        }
        (layout, total_bits / width_bytes as f32)
    }
}
