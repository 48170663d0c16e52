//! The methods. Each codes one block, a slice in and a slice out, with memory that is reused.

pub mod adaptive;
mod auto;
pub mod bwt;
mod calls;
pub mod difference;
pub mod huffman;
pub mod lz77;
pub mod lzw;
pub mod numbers;
pub mod planes;
pub mod rle;
mod room;
mod sample;
#[cfg(test)]
mod tests;

use crate::bits::{Buffer, Cursor, ensure_available};
use crate::error::{Damage, Error};
use crate::method::Method;
use crate::options::Options;

const KIB: usize = 1024;
/// A coded block's header also holds the payload's length, in up to this many bytes.
const LENGTH_FIELD_BYTES: usize = 4;

/// Appends a block's payload to the buffer, and says how it is coded.
type Encode = fn(&[u8], &Options, &mut Scratch, &mut Buffer) -> &'static Coding;
/// Reads a payload and sets every byte of the block, or fails.
type Decode = fn(&mut Cursor<'_>, &mut [u8], &mut Scratch) -> Result<(), Damage>;

/// How a block's payload is coded. One [`Method`] may choose among several.
#[derive(Debug)]
pub struct Coding {
    /// The `method` field of the block's header. A released number keeps its meaning for ever.
    pub number: u8,
    /// What `hufz info` calls it.
    pub name: &'static str,
    decode: Decode,
}

/// The original bytes, unchanged.
pub static STORED: Coding = Coding { number: 0, name: "stored", decode: copy };
static HUFFMAN: Coding = Coding { number: 1, name: "huffman", decode: huffman::decode };
static SHANNON_FANO: Coding = Coding { number: 2, name: "shannon-fano", decode: huffman::decode };
static PLANES: Coding = Coding { number: 3, name: "planes", decode: planes::decode_first };
static RLE: Coding = Coding { number: 4, name: "rle", decode: rle::decode };
static LZW: Coding = Coding { number: 5, name: "lzw", decode: lzw::decode };
static FIRST_LZ77: Coding = Coding { number: 6, name: "lz77", decode: lz77::decode_first };
static PLANES_AND_FIRST_LZ77: Coding = Coding { number: 7, name: "planes+lz77", decode: planes::decode_first };
static LZ77: Coding = Coding { number: 8, name: "lz77", decode: lz77::decode };
static PLANES_AND_LZ77: Coding = Coding { number: 9, name: "planes+lz77", decode: planes::decode };
static NUMBERS: Coding = Coding { number: 10, name: "numbers", decode: numbers::decode };
static BWT: Coding = Coding { number: 11, name: "bwt", decode: bwt::decode };
static ADAPTIVE: Coding = Coding { number: 12, name: "adaptive", decode: adaptive::decode };
static DIFFERENCE: Coding = Coding { number: 13, name: "difference", decode: difference::decode };

static CODINGS: &[&Coding] = &[
    &STORED,
    &HUFFMAN,
    &SHANNON_FANO,
    &PLANES,
    &RLE,
    &LZW,
    &FIRST_LZ77,
    &PLANES_AND_FIRST_LZ77,
    &LZ77,
    &PLANES_AND_LZ77,
    &NUMBERS,
    &BWT,
    &ADAPTIVE,
    &DIFFERENCE,
];

/// A method's encoder, and the length of the blocks it is given.
///
/// Short blocks keep a thread's input and output in its L2 cache; long ones let a dictionary pay off.
fn encoder(options: &Options) -> (Encode, usize) {
    match options.method {
        Method::Huffman => (planes::encode_if_array, 512 * KIB),
        Method::ShannonFano => (huffman::encode, 512 * KIB),
        Method::Rle => (rle::encode, 512 * KIB),
        Method::Lzw => (lzw::encode, 4096 * KIB),
        Method::Lz77 => (lz77::encode, lz77::block_bytes(options.level)),
        Method::Auto => (auto::encode, auto::block_bytes(options.level)),
        Method::Numbers => (numbers::encode, numbers::block_bytes(options.level)),
        Method::Bwt => (bwt::encode, bwt::block_bytes(options.level)),
        Method::Adaptive => (adaptive::encode, 4096 * KIB),
    }
}

/// One thread's working memory. Each part is allocated when it is first used.
#[derive(Default)]
pub struct Scratch {
    /// Where the block being encoded begins in its frame, which tells where an array's values and rows begin.
    pub position: u64,
    lists: huffman::Lists,
    /// Bytes on their way between a block and its payload: planes, or unpacked symbols.
    staging: Buffer,
    /// A payload that belongs to no block: a rival to the one written, or one that is read and decoded at once.
    pub spare_payload: Buffer,
    /// The block's range of the base.
    pub base_bytes: Buffer,
    /// The largest table of the method at work: sorted suffixes, or a match tree.
    room: room::Room,
    /// The most memory that a block has been promised.
    ensured_bytes: usize,
    difference: difference::Memory,
    lzw: lzw::Memory,
    lz77: lz77::Memory,
    auto: auto::Memory,
    numbers: numbers::Memory,
    bwt: bwt::Memory,
    adaptive: adaptive::Memory,
}

impl Scratch {
    /// How much memory it holds.
    pub fn bytes(&self) -> usize {
        let buffers_bytes = self.staging.capacity() + self.spare_payload.capacity() + self.base_bytes.capacity();
        let shared_bytes = buffers_bytes + self.lists.bytes() + self.room.bytes();
        let methods_bytes = [
            self.difference.bytes(),
            self.lzw.bytes(),
            self.lz77.bytes(),
            self.auto.bytes(),
            self.numbers.bytes(),
            self.bwt.bytes(),
            self.adaptive.bytes(),
        ];
        shared_bytes + methods_bytes.iter().sum::<usize>()
    }

    /// Frees a table that is in huge pages, which the process would otherwise go on showing.
    pub fn release_huge_pages(&mut self) {
        if self.room.bytes() >= crate::bits::HUGE_PAGE_BYTES {
            (self.room, self.ensured_bytes) = (room::Room::default(), 0);
        }
    }

    /// Has the next [`ensure`](Self::ensure) ask again, since other buffers may have taken what was there.
    pub fn doubt_memory(&mut self) {
        self.ensured_bytes = 0;
    }

    /// Fails unless there is memory for it to grow to `bytes`.
    pub fn ensure(&mut self, bytes: usize) -> Result<(), Error> {
        if bytes > self.ensured_bytes {
            ensure_available(bytes.saturating_sub(self.bytes()))?;
            self.ensured_bytes = bytes;
        }
        Ok(())
    }
}

/// How far a [`Scratch`] grows at most, to encode a block of `len` bytes.
pub fn encoding_bytes(options: &Options, has_base: bool, len: usize) -> usize {
    let (fixed_bytes, per_byte) = match options.method {
        Method::Huffman | Method::ShannonFano if options.symbol_bits != u8::BITS => (4096 * KIB, 2),
        Method::Huffman | Method::ShannonFano | Method::Rle | Method::Adaptive => (512 * KIB, 2),
        Method::Lzw => (4096 * KIB, 2),
        Method::Auto if options.is_thorough() => (24 * 1024 * KIB, 14),
        Method::Lz77 if options.is_thorough() => (24 * 1024 * KIB, 11),
        Method::Lz77 | Method::Auto if options.level >= 5 => (28 * 1024 * KIB, 6),
        Method::Lz77 => (4096 * KIB, 4),
        Method::Auto | Method::Numbers => (8192 * KIB, 6),
        Method::Bwt => (4096 * KIB, 12),
    };
    // Tables shrink with a short block.
    fixed_bytes.min(2048 * KIB + 48 * len) + (per_byte + if has_base { 6 } else { 0 }) * len
}

/// How many bytes are coded at a time.
pub fn block_bytes(options: &Options) -> usize {
    encoder(options).1
}

/// Replaces `payload` with the coded form of a non-empty `block`. If that would not be shorter,
/// the answer is [`STORED`], and `payload` is to be ignored.
pub fn encode(block: &[u8], options: &Options, scratch: &mut Scratch, payload: &mut Buffer) -> &'static Coding {
    payload.clear();
    payload.room(block.len());
    let coding = encoder(options).0(block, options, scratch, payload);
    if payload.len() + LENGTH_FIELD_BYTES <= block.len() { coding } else { &STORED }
}

impl Coding {
    /// How much of a payload [`describe`](Self::describe) needs.
    pub const DESCRIBED_BYTES: usize = 256;

    /// The coding with this number, if this version knows it.
    pub fn numbered(number: u8) -> Option<&'static Self> {
        CODINGS.iter().copied().find(|coding| coding.number == number)
    }

    /// Whether the payload is the original itself.
    pub fn is_stored(&self) -> bool {
        self.number == STORED.number
    }

    /// Whether the payload is a difference, for which `block` must first be given the bytes of the base.
    pub fn needs_base(&self) -> bool {
        self.number == DIFFERENCE.number
    }

    /// Whether [`describe`](Self::describe) has anything to say.
    pub fn is_described(&self) -> bool {
        self.number == NUMBERS.number
    }

    /// What the encoder found in a block, in words, from the start of its payload.
    pub fn describe(&self, payload_head: &[u8]) -> Option<String> {
        self.is_described().then(|| numbers::describe(payload_head))?
    }

    /// How far a [`Scratch`] grows, to decode a block of `len` bytes that hufz wrote.
    pub fn decoding_bytes(&self, len: usize) -> usize {
        let may_be_sorted = [&BWT, &NUMBERS, &DIFFERENCE].iter().any(|coding| coding.number == self.number);
        // The arrays of a section, or the lists of a pass, grow with the block up to a limit.
        512 * KIB + (4 * len).min(2048 * KIB) + len * if may_be_sorted { 8 } else { 2 }
    }

    /// Sets every byte of `block` from `payload`, which must be used up exactly.
    pub fn decode(&self, payload: &[u8], block: &mut [u8], scratch: &mut Scratch) -> Result<(), Damage> {
        let mut payload = Cursor::new(payload);
        (self.decode)(&mut payload, block, scratch)?;
        payload.finish()
    }
}

fn copy(payload: &mut Cursor<'_>, block: &mut [u8], _: &mut Scratch) -> Result<(), Damage> {
    block.copy_from_slice(payload.take(block.len())?);
    Ok(())
}
