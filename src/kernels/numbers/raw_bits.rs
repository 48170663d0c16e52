//! Splitting residuals into a symbol, which names a bin, and the raw bits that place them in it; and joining
//! them again.

use super::{Word, vectorized};

/// A bin is told by this many of its values' bits at most, from the highest that differs from the sign.
pub const TOP_BITS: u32 = 7;
/// The cells of the negative values begin here, which is past those of any 64-bit magnitude.
pub const FIRST_NEGATIVE_CELL: usize = 4096;
/// The number of cells.
pub const CELLS: usize = 2 * FIRST_NEGATIVE_CELL;
/// The room that [`split`] needs past the bits that it writes.
pub const SLACK_BYTES: usize = 16;

/// Values are split this many at a time, while they are in L1.
const TILE_LEN: usize = 256;

/// The bins, by symbol. A bin holds the values from `top << raw_bits` on that differ only in their raw bits.
pub struct Bins {
    /// Each is an `i8`.
    pub tops: [u8; 256],
    /// Each is less than the bits of a word.
    pub raw_bits: [u8; 256],
}

/// The narrowest range around `value` that can be a bin. Within one sign, cells grow with the magnitude.
#[inline(always)]
pub fn cell<W: Word>(value: W) -> usize {
    let magnitude = value.magnitude();
    let shift = (magnitude >> TOP_BITS).bit_length();
    let index = W::of(u64::from(shift << (TOP_BITS - 1))).plus(magnitude >> shift);
    (index | value.sign_mask() & W::of(FIRST_NEGATIVE_CELL as u64)).unsigned() as usize
}

/// For each cell, its bin's symbol in the low byte and its raw bits in the high one.
pub type CellTable = [u16; CELLS];

/// Sets the symbol of each of `values`, and writes its raw bits to the bitmap `raw`. `amend` may change a few values
/// at a time, and their entries, and is told where they begin. Returns the length of the bitmap in bytes.
pub fn split<W: Word>(
    values: &mut [W],
    table: &CellTable,
    symbols: &mut [u8],
    raw: &mut [u8],
    amend: impl Fn(usize, &mut [W], &mut [u16]),
) -> usize {
    vectorized(
        #[inline(always)]
        move || {
            let mut writer = Writer { raw, done_bytes: 0, pending: 0, pending_bits: 0 };
            let (mut entries, mut rooms) = ([0u16; TILE_LEN], [[0; TILE_LEN]; 4]);
            for (index, (values, symbols)) in values.chunks_mut(TILE_LEN).zip(symbols.chunks_mut(TILE_LEN)).enumerate()
            {
                let entries = &mut entries[..values.len()];
                entries.iter_mut().zip(&*values).for_each(|(entry, &value)| *entry = cell(value) as u16);
                entries.iter_mut().for_each(|entry| *entry = table[usize::from(*entry) % CELLS]);
                amend(index * TILE_LEN, values, entries);
                symbols.iter_mut().zip(&*entries).for_each(|(symbol, &entry)| *symbol = entry as u8);
                writer.write_tile(values, entries, &mut rooms);
            }
            writer.done_bytes + usize::from(writer.pending_bits > 0)
        },
    )
}

struct Writer<'a> {
    raw: &'a mut [u8],
    done_bytes: usize,
    pending: u64,
    pending_bits: u32,
}

impl Writer<'_> {
    /// A word, less a partly written byte.
    const MAX_BITS_AT_ONCE: u32 = 56;

    #[inline(always)]
    fn write(&mut self, field: u64, bits: u32) {
        self.pending |= field << self.pending_bits;
        self.pending_bits += bits;
        self.raw[self.done_bytes..][..8].copy_from_slice(&self.pending.to_le_bytes());
        self.done_bytes += self.pending_bits as usize / 8;
        self.pending >>= self.pending_bits & 56;
        self.pending_bits &= 7;
    }

    /// Joins neighbours in vectors for as long as they fit one write, since the writes go one at a time.
    #[inline(always)]
    fn write_tile<W: Word>(&mut self, values: &[W], entries: &[u16], rooms: &mut [[u64; TILE_LEN]; 4]) {
        let mut most_bits = u32::from(entries.iter().fold(0, |most, &entry| most.max(entry)) >> 8);
        if most_bits == 0 {
            return;
        }
        let [fields, lengths, joined_fields, joined_lengths] = rooms;
        fields[values.len()..].fill(0);
        lengths[values.len()..].fill(0);
        let (mut from, mut to, mut len) = ((fields, lengths), (joined_fields, joined_lengths), TILE_LEN);
        for (((field, length), &value), &entry) in from.0.iter_mut().zip(&mut *from.1).zip(values).zip(entries) {
            *length = u64::from(entry >> 8 & 63);
            *field = value.unsigned() & ((1 << *length) - 1);
        }
        while 2 * most_bits <= Self::MAX_BITS_AT_ONCE && len > TILE_LEN / 8 {
            let pairs = from.0[..len].as_chunks::<2>().0.iter().zip(from.1[..len].as_chunks::<2>().0);
            for ((field, length), (fields, lengths)) in to.0.iter_mut().zip(&mut *to.1).zip(pairs) {
                (*field, *length) = (fields[0] | fields[1] << (lengths[0] & 63), lengths[0] + lengths[1]);
            }
            (from, to, len, most_bits) = (to, from, len / 2, 2 * most_bits);
        }
        let joined = from.0[..len].iter().zip(&from.1[..len]);
        if most_bits <= Self::MAX_BITS_AT_ONCE {
            joined.for_each(|(&field, &length)| self.write(field, length as u32));
        } else {
            for (&field, &length) in joined {
                self.write(field & 0xFFFF_FFFF, length.min(32) as u32);
                self.write(field >> 32, length.saturating_sub(32) as u32);
            }
        }
    }
}

/// Undoes [`split`], and adds `centre` to each value. Reads zeros past the end of `raw`, and returns how many bits
/// it has read.
pub fn join<W: Word>(symbols: &[u8], bins: &Bins, raw: &[u8], centre: W, values: &mut [W]) -> usize {
    assert!(symbols.len() == values.len() && bins.raw_bits.iter().all(|&bits| u32::from(bits) < W::BITS));
    let (done, mut position_bits) = match () {
        // SAFETY: `has_avx512` has checked the instructions, and any lengths will do.
        #[cfg(target_arch = "x86_64")]
        () if super::has_avx512() => unsafe { super::avx512::join(symbols, bins, raw, centre, values) },
        () => (0, 0),
    };
    let lowest = |symbol: usize| (W::of(bins.tops[symbol] as i8 as u64) << bins.raw_bits[symbol].into()).plus(centre);
    vectorized(
        #[inline(always)]
        move || {
            let lowest: [W; 256] = std::array::from_fn(lowest);
            for (value, &symbol) in values[done..].iter_mut().zip(&symbols[done..]) {
                let bits = bins.raw_bits[usize::from(symbol)] & 63;
                let field = bits_from::<W>(raw, position_bits) & ((1 << bits) - 1);
                *value = lowest[usize::from(symbol)].plus(W::of(field));
                position_bits += usize::from(bits);
            }
            position_bits
        },
    )
}

/// As many bits as a word has, at least.
#[inline(always)]
fn bits_from<W: Word>(raw: &[u8], position_bits: usize) -> u64 {
    #[cold]
    fn padded(raw: &[u8], start: usize) -> u128 {
        raw.iter().skip(start).rev().fold(0, |bits, &byte| bits << 8 | u128::from(byte))
    }
    let start = position_bits / 8;
    let window = match raw.get(start..start + 16).and_then(<[u8]>::first_chunk) {
        Some(&bytes) => u128::from_le_bytes(bytes),
        None => padded(raw, start),
    };
    if W::BITS == 32 { window as u64 >> (position_bits % 8) } else { (window >> (position_bits % 8)) as u64 }
}
