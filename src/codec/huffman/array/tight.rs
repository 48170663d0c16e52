//! The arrays of methods 8 and up. They waste no bits on short arrays: a lone segment has a head of three bits, a trie
//! is spelled by its leaves' levels, and the nodes need not be padded.

use super::{Style, spelling};
use crate::bits::{Buffer, Cursor};
use crate::codec::huffman::bitmap::{BitmapReader, BitmapWriter, FieldWriter};
use crate::codec::huffman::by_node::Coder;
use crate::codec::huffman::segments::Tally;
use crate::codec::huffman::{Effort, Lists};
use crate::error::Damage;
use crate::kernels::Kernels;
use crate::prefix::lengths::Lengths;

/// The `layout` in the first two bits of a segment.
const STORED: u64 = 0;
const REPEATED: u64 = 1;
const UNPADDED: u64 = 2;
const PADDED: u64 = 3;
const LAYOUT_BITS: u32 = 2;

/// Padding costs about 12 bytes a pass and saves time, so it is for segments of this length or more.
const MIN_PADDED_BYTES: usize = 8 * 1024;
/// About what the spelling of a trie takes for each leaf.
const TRIE_BITS_PER_LEAF: f32 = 3.5;
/// Room for a head, a trie and a writer's slack.
const FIELDS_ROOM_BYTES: usize = spelling::MAX_BYTES + 24;

/// Appends the coded form of `bytes`, which is nothing if they are empty.
pub fn encode(bytes: &[u8], style: Style, lists: &mut Lists, payload: &mut Buffer) {
    let mut rest_len = bytes.len();
    lists.segments.for_each(bytes, style.effort, TRIE_BITS_PER_LEAF, |segment, tally| {
        let (head, start) = (Head { len: segment.len(), rest_len }, payload.len());
        rest_len -= segment.len();
        if let Some(tally) = tally {
            encode_segment(segment, head, tally, style, &mut lists.by_node, payload);
        }
        // Sampled counts can promise a gain that does not come.
        if !(1..=segment.len()).contains(&(payload.len() - start)) {
            payload.truncate(start);
            head.write_with_bytes(STORED, segment, payload);
        }
    });
}

/// Appends nothing if the segment is better stored.
fn encode_segment(segment: &[u8], head: Head, tally: Tally<'_>, style: Style, coder: &mut Coder, payload: &mut Buffer) {
    let mut lengths = Lengths::default();
    tally.set_lengths(segment.len(), &mut lengths);
    if lengths.root_level == 0 {
        return head.write_with_bytes(REPEATED, &segment[..1], payload);
    }
    let is_thorough = style.effort == Effort::Thorough;
    let is_padded = segment.len() >= MIN_PADDED_BYTES && !is_thorough;
    let mut bitmaps = BitmapWriter::new(payload, is_padded);
    let (field_bits, payload_bits) = Kernels::best().run(
        #[inline(always)]
        || {
            let mut fields = FieldWriter::new(bitmaps.room(FIELDS_ROOM_BYTES));
            head.write(if is_padded { PADDED } else { UNPADDED }, &mut fields);
            spelling::write(&lengths, coder.plan(), &mut fields);
            (fields.position_bits(), lengths.payload_bits())
        },
    );
    // A stored segment is so much faster that a gain of under 1% is not worth having.
    let min_gain_bits = if is_thorough { 0 } else { segment.len() / 16 };
    if field_bits + payload_bits + min_gain_bits <= 8 * segment.len() {
        bitmaps.advance(field_bits);
        coder.write_passes(segment, bitmaps);
    }
}

/// A segment's length, and that of the array from its start.
#[derive(Clone, Copy)]
struct Head {
    len: usize,
    rest_len: usize,
}

impl Head {
    #[inline(always)]
    fn write(self, layout: u64, fields: &mut FieldWriter<'_>) {
        let is_last = self.len == self.rest_len;
        fields.write(layout | u64::from(is_last) << LAYOUT_BITS, LAYOUT_BITS + 1);
        if !is_last {
            fields.write(self.len as u64, length_bits(self.rest_len));
        }
    }

    fn write_with_bytes(self, layout: u64, bytes: &[u8], payload: &mut Buffer) {
        let mut fields = FieldWriter::new(payload.room(2 * size_of::<u64>()));
        self.write(layout, &mut fields);
        let head_bytes = fields.position_bits().div_ceil(8);
        payload.advance(head_bytes);
        payload.extend(bytes);
    }
}

fn length_bits(rest_len: usize) -> u32 {
    rest_len.ilog2() + 1
}

/// Undoes [`encode`], and sets every byte of `bytes`.
pub fn decode(payload: &mut Cursor<'_>, mut bytes: &mut [u8], lists: &mut Lists) -> Result<(), Damage> {
    while !bytes.is_empty() {
        let mut reader = BitmapReader::new(payload);
        let (layout, is_last) = (reader.read(LAYOUT_BITS), reader.read(1) == 1);
        let len = if is_last { bytes.len() } else { reader.read(length_bits(bytes.len())) as usize };
        if !(1..=bytes.len()).contains(&len) {
            return Err(super::BAD_SEGMENT_LENGTH);
        }
        if layout >= UNPADDED {
            reader = Kernels::best().run(
                #[inline(always)]
                || spelling::read(reader, lists.by_node.plan()),
            )?;
            lists.by_node.read_passes(&mut reader, layout == PADDED, bytes, len)?;
        }
        reader.finish(payload)?;
        match layout {
            STORED => bytes[..len].copy_from_slice(payload.take(len)?),
            REPEATED => bytes[..len].fill(payload.byte()?),
            _ => {}
        }
        bytes = &mut bytes[len..];
    }
    Ok(())
}
