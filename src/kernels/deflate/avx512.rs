//! Writes codewords with AVX-512: eight words are shifted into place at once, and one instruction packs their
//! whole bytes.

use std::arch::x86_64::*;

use super::sink::{BitSink, MAX_STEP_BITS, TokenFields};

/// Eight values, each to be written in as many bits as its width says, [`MAX_STEP_BITS`] at most.
#[derive(Clone, Copy)]
struct Words {
    values: __m512i,
    widths: __m512i,
}

/// The vector that `lanes` fill.
#[inline]
#[target_feature(enable = "avx512f")]
fn load<T: bytemuck::Pod>(lanes: &[T]) -> __m512i {
    assert_eq!(size_of_val(lanes), size_of::<__m512i>());
    // SAFETY: the slice covers the 64 bytes read.
    unsafe { _mm512_loadu_si512(lanes.as_ptr().cast()) }
}

#[inline]
fn lanes(vector: __m512i) -> [u64; 8] {
    // SAFETY: the sizes are equal, and any bits are a value of both types.
    unsafe { std::mem::transmute(vector) }
}

/// The even and the odd lanes of 32 bits, in lanes of 64.
#[inline]
#[target_feature(enable = "avx512f")]
fn even_and_odd(lanes: __m512i) -> [__m512i; 2] {
    [_mm512_maskz_mov_epi32(0x5555, lanes), _mm512_srli_epi64::<32>(lanes)]
}

/// The bits of the byte that is not whole yet.
#[derive(Clone, Copy)]
struct Waiting {
    /// In the last lane.
    value: __m512i,
    /// In every lane, and right only modulo 8.
    bits: __m512i,
}

impl Waiting {
    #[inline]
    #[target_feature(enable = "avx512f")]
    fn in_sink(sink: &BitSink) -> Self {
        Self { value: _mm512_set1_epi64(sink.waiting as i64), bits: _mm512_set1_epi64(sink.waiting_bits.into()) }
    }

    #[inline]
    fn give_back(self, sink: &mut BitSink) {
        (sink.waiting, sink.waiting_bits) = (lanes(self.value)[7], lanes(self.bits)[7] as u32 % 8);
        sink.step(0, 0);
    }

    /// Shifts each word to its place in its first byte, behind what the lanes before it leave over. Gives those
    /// words, and how many of their bits make whole bytes.
    #[inline]
    #[target_feature(enable = "avx512f")]
    fn place(&mut self, Words { values, widths }: Words) -> Words {
        let (zero, seven) = (_mm512_setzero_si512(), _mm512_set1_epi64(7));
        let mut ends = _mm512_add_epi64(widths, _mm512_alignr_epi64::<7>(widths, zero));
        ends = _mm512_add_epi64(ends, _mm512_alignr_epi64::<6>(ends, zero));
        ends = _mm512_add_epi64(ends, _mm512_alignr_epi64::<4>(ends, zero));
        let shifts = _mm512_and_si512(_mm512_add_epi64(_mm512_sub_epi64(ends, widths), self.bits), seven);
        self.bits = _mm512_add_epi64(self.bits, _mm512_permutexvar_epi64(seven, ends));

        let values = _mm512_sllv_epi64(values, shifts);
        let widths = _mm512_andnot_si512(seven, _mm512_add_epi64(shifts, widths));
        let mut left_over = _mm512_srlv_epi64(values, widths);
        // A lane that finishes no byte hands on what it was handed, too.
        let mut passing = _mm512_testn_epi64_mask(widths, widths);
        loop {
            let handed = _mm512_alignr_epi64::<7>(left_over, self.value);
            left_over = _mm512_mask_or_epi64(left_over, passing, left_over, handed);
            passing &= passing << 1;
            if passing == 0 {
                break;
            }
        }
        let handed = _mm512_alignr_epi64::<7>(left_over, std::mem::replace(&mut self.value, left_over));
        Words { values: _mm512_or_si512(values, handed), widths }
    }
}

/// Writes what `spell` makes of each row: for each of its pairs, a lane of the first and that of the second in turn.
#[inline]
#[target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2,bmi2,popcnt")]
fn put_rows<Row, const PAIRS: usize>(rows: &[Row], sink: &mut BitSink, spell: impl Fn(&Row) -> [[Words; 2]; PAIRS]) {
    let (mut waiting, mut whole_bytes) = (Waiting::in_sink(sink), sink.whole_bytes);
    for row in rows {
        for [first, second] in spell(row) {
            let widths = _mm512_add_epi64(first.widths, second.widths);
            if _mm512_cmpgt_epu64_mask(widths, _mm512_set1_epi64(MAX_STEP_BITS.into())) != 0 {
                sink.whole_bytes = whole_bytes;
                waiting.give_back(sink);
                put_one_by_one([first, second].map(|words| (lanes(words.values), lanes(words.widths))), sink);
                (waiting, whole_bytes) = (Waiting::in_sink(sink), sink.whole_bytes);
                continue;
            }
            let values = _mm512_or_si512(first.values, _mm512_sllv_epi64(second.values, first.widths));
            let placed = waiting.place(Words { values, widths });
            let beyond = _mm512_sllv_epi64(_mm512_set1_epi8(-1), placed.widths);
            let is_whole = _mm512_testn_epi8_mask(beyond, beyond);
            let packed = lanes(_mm512_maskz_compress_epi8(is_whole, placed.values));
            sink.room[whole_bytes..whole_bytes + size_of_val(&packed)].copy_from_slice(bytemuck::bytes_of(&packed));
            whole_bytes += is_whole.count_ones() as usize;
        }
    }
    sink.whole_bytes = whole_bytes;
    waiting.give_back(sink);
}

#[cold]
fn put_one_by_one(pair: [([u64; 8], [u64; 8]); 2], sink: &mut BitSink) {
    for lane in 0..8 {
        for (values, widths) in &pair {
            sink.step(values[lane], widths[lane] as u32);
        }
    }
}

#[target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2,bmi2,popcnt")]
pub fn put_tokens(tokens: &[u32], fields: &TokenFields, sink: &mut BitSink) {
    // Each distance as its codeword, above a byte for the codeword's width and one for that with the raw bits.
    let distances: [u32; 32] = std::array::from_fn(|class| {
        let field = fields.distances[class];
        (field.value() as u32) << 16 | field.bits() << 8 | (field.bits() + u32::from(fields.raw_bits[class]))
    });
    let (near, far, low_byte) = (load(&distances[..16]), load(&distances[16..]), _mm512_set1_epi32(0xFF));
    let (rows, rest) = tokens.as_chunks::<16>();
    put_rows(rows, sink, |row| {
        let row = load(row);
        let indexes = _mm512_and_si512(row, _mm512_set1_epi32(511));
        // SAFETY: each index is below 512, and `heads` holds that many fields, each a `u32`.
        let heads = unsafe { _mm512_i32gather_epi32::<4>(indexes, fields.heads.as_ptr().cast()) };
        let distances = _mm512_permutex2var_epi32(near, _mm512_srli_epi32::<9>(row), far);
        let codeword_bits = _mm512_and_si512(_mm512_srli_epi32::<8>(distances), low_byte);
        let raw = _mm512_sllv_epi32(_mm512_srli_epi32::<16>(row), codeword_bits);
        let tails = even_and_odd(_mm512_or_si512(_mm512_srli_epi32::<16>(distances), raw));
        let widths = even_and_odd(_mm512_and_si512(_mm512_add_epi32(heads, distances), low_byte));
        let head_bits = even_and_odd(_mm512_and_si512(heads, low_byte));
        let heads = even_and_odd(_mm512_srli_epi32::<8>(heads));
        let words = |half: usize| Words {
            values: _mm512_or_si512(heads[half], _mm512_sllv_epi64(tails[half], head_bits[half])),
            widths: widths[half],
        };
        [[words(0), words(1)]]
    });
    sink.put_tokens(rest, fields);
}

#[target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2,bmi2,popcnt")]
pub fn put_literals(bytes: &[u8], fields: &TokenFields, sink: &mut BitSink) {
    let table = |part: [u8; 256]| [load(&part[..64]), load(&part[64..128]), load(&part[128..192]), load(&part[192..])];
    let lows = table(std::array::from_fn(|byte| fields.heads[byte].value() as u8));
    let highs = table(std::array::from_fn(|byte| (fields.heads[byte].value() >> 8) as u8));
    let bits = table(std::array::from_fn(|byte| fields.heads[byte].bits() as u8));
    // Unpacking takes 8 bytes from each quarter of a vector, and must find them in order.
    let (order, zero) = (load(&[0u64, 4, 1, 5, 2, 6, 3, 7]), _mm512_setzero_si512());
    let pair_up = |codewords: __m512i, bits: __m512i| {
        let firsts = |lanes: __m512i| _mm512_maskz_mov_epi16(0x5555_5555, lanes);
        let seconds = _mm512_sllv_epi32(_mm512_srli_epi32::<16>(codewords), firsts(bits));
        let values = even_and_odd(_mm512_or_si512(firsts(codewords), seconds));
        let widths = even_and_odd(_mm512_madd_epi16(bits, _mm512_set1_epi16(1)));
        [Words { values: values[0], widths: widths[0] }, Words { values: values[1], widths: widths[1] }]
    };
    let (rows, rest) = bytes.as_chunks::<64>();
    put_rows(rows, sink, |row| {
        let row = _mm512_permutexvar_epi64(order, load(row));
        let is_high = _mm512_movepi8_mask(row);
        let look_up = |[a, b, c, d]: [__m512i; 4]| {
            _mm512_mask_blend_epi8(is_high, _mm512_permutex2var_epi8(a, row, b), _mm512_permutex2var_epi8(c, row, d))
        };
        let (lows, highs, bits) = (look_up(lows), look_up(highs), look_up(bits));
        [
            pair_up(_mm512_unpacklo_epi8(lows, highs), _mm512_unpacklo_epi8(bits, zero)),
            pair_up(_mm512_unpackhi_epi8(lows, highs), _mm512_unpackhi_epi8(bits, zero)),
        ]
    });
    for &byte in rest {
        sink.put(fields.heads[usize::from(byte)]);
    }
}
