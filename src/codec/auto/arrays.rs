//! Finds the stretches of a block where planes clearly beat LZ77, by coding a sample both ways.

use crate::bits::Buffer;
use crate::codec::huffman::array::{self, Style};
use crate::codec::planes::{self, Layout};
use crate::codec::{Scratch, lz77, sample};
use crate::options::Options;

/// A trial takes one run of this length for each 512 KiB, and two at least. It is coded about twice.
const TRIAL_RUN_BYTES: usize = 8 * 1024;
const TRIAL_ONE_IN: usize = 64;
/// A shorter array is left to the estimates, since a trial would be too large a part of its time.
const MIN_ARRAY_BYTES: usize = 256 * 1024;
/// Planes must come to this share of LZ77's size, because LZ77 does better on the whole than on a sample.
const CLEAR_WIN_PERCENT: usize = 92;
/// A plane gets LZ77, which is many times slower, if that comes to this share of Huffman's size.
const WORTH_LZ77_PERCENT: usize = 98;

/// The far-repeat probe remembers one word in each stretch of this length, and searches whole stretches.
const PROBE_STRETCH_BYTES: usize = 1024;
const PROBE_STRETCHES: usize = 64;
const PROBE_TABLE_BITS: u32 = 13;
/// With this many of the stretches repeating from afar, LZ77 gains more than a trial can see.
const MANY_FAR_REPEATS: usize = 6;

/// Layouts for all of `block`, with LZ77 for what lies between its arrays; `None` if it has no array
/// that clearly gains by planes.
pub fn plan(block: &[u8], surveyed: &[Layout], options: &Options, scratch: &mut Scratch) -> Option<Vec<Layout>> {
    let is_alike =
        |one: &Layout, other: &Layout| one.width_bytes == other.width_bytes && one.lead_bytes == other.lead_bytes;
    let (mut layouts, mut start): (Vec<Layout>, usize) = (Vec::new(), 0);
    for stripes in surveyed.chunk_by(is_alike) {
        let len = stripes.iter().map(|layout| layout.stripe_bytes).sum();
        let is_candidate = stripes[0].is_array() && len >= MIN_ARRAY_BYTES;
        let verdict =
            is_candidate.then(|| lz77_planes_if_planes_win(&block[start..][..len], stripes[0], options, scratch));
        match (verdict.flatten(), layouts.last_mut()) {
            (Some(_), _) if repeats_from_afar(&block[..start + len], start) => return None,
            (Some(lz77_planes), _) => layouts.extend(stripes.iter().map(|&layout| Layout { lz77_planes, ..layout })),
            (None, Some(last)) if !last.is_array() => last.stripe_bytes += len,
            (None, _) => layouts.push(Layout { lz77_planes: 1, ..Layout::whole_bytes(len) }),
        }
        start += len;
    }
    let arrays_bytes: usize = layouts.iter().filter(|layout| layout.is_array()).map(|layout| layout.stripe_bytes).sum();
    // A few stripes of planes are not worth cutting LZ77's window for.
    (4 * arrays_bytes >= block.len()).then_some(layouts)
}

fn lz77_planes_if_planes_win(stretch: &[u8], layout: Layout, options: &Options, scratch: &mut Scratch) -> Option<u8> {
    let sample_bytes = (stretch.len() / TRIAL_ONE_IN).next_multiple_of(TRIAL_RUN_BYTES).max(2 * TRIAL_RUN_BYTES);
    let sample = sample::joined(stretch, sample_bytes, TRIAL_RUN_BYTES);
    let (mut coded, mut staging) = (Buffer::default(), Buffer::default());
    let mut coded_bytes = |bytes: &[u8], with_lz77: bool| {
        coded.clear();
        if with_lz77 {
            lz77::encode(bytes, options, scratch, &mut coded);
        } else {
            array::encode(bytes, Style::of(options), &mut scratch.lists, &mut coded);
        }
        coded.len()
    };
    let (mut lz77_planes, mut planes_bytes) = (0, 0);
    for (index, plane) in
        planes::split(&sample, Layout { stripe_bytes: sample.len(), ..layout }, &mut staging).enumerate()
    {
        let (huffman_bytes, lz77_bytes) = (coded_bytes(plane, false), coded_bytes(plane, true));
        lz77_planes |= u8::from(100 * lz77_bytes <= WORTH_LZ77_PERCENT * huffman_bytes) << index;
        planes_bytes += huffman_bytes.min(lz77_bytes);
    }
    (100 * planes_bytes <= CLEAR_WIN_PERCENT * coded_bytes(&sample, true)).then_some(lz77_planes)
}

/// Whether a good part of `bytes[first..]` is a copy of something further back than a trial can see.
fn repeats_from_afar(bytes: &[u8], first: usize) -> bool {
    const MIN_REPEAT_BYTES: usize = 64;
    let slot = |window: &[u8]| {
        let word = window.first_chunk().map_or(0, |&word| u64::from_le_bytes(word));
        (word.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (u64::BITS - PROBE_TABLE_BITS)) as usize
    };
    let mut places = vec![0u32; 1 << PROBE_TABLE_BITS];
    for (index, window) in bytes.windows(MIN_REPEAT_BYTES).step_by(PROBE_STRETCH_BYTES).enumerate().rev() {
        // Padding and other short periods repeat from near by too.
        if window[..MIN_REPEAT_BYTES - 8] != window[8..] {
            places[slot(window)] = (index * PROBE_STRETCH_BYTES + 1) as u32;
        }
    }
    let has_far_source = |start: usize| {
        (start..).zip(bytes[start..].windows(MIN_REPEAT_BYTES).take(PROBE_STRETCH_BYTES)).any(|(position, window)| {
            let source =
                (places[slot(window)] as usize).checked_sub(1).filter(|source| source + TRIAL_RUN_BYTES < position);
            source.is_some_and(|source| bytes[source..].starts_with(window))
        })
    };
    (0..PROBE_STRETCHES)
        .filter(|stretch| has_far_source(first + stretch * ((bytes.len() - first) / PROBE_STRETCHES)))
        .count()
        >= MANY_FAR_REPEATS
}
