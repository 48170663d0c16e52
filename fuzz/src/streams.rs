//! The container, salvage, and the formats of other programs.

use std::io::{Cursor, Write};

use arbitrary::Arbitrary;
use hufz::internals::{BlockHeader, Coding, FRAME_START, Header};
use hufz::{Encoder, Error, ExpandOptions, dot_z, plain};

use crate::frames::write_frame;
use crate::inputs::{Content, Edit, Settings, edited};

const LIMIT: ExpandOptions = ExpandOptions::new().max_output(4 << 20);

/// Forged headers pass their check, which no mutation of bytes would.
#[derive(Arbitrary, Debug)]
enum Piece {
    Frame { settings: Settings, blocks: Vec<Vec<u8>> },
    Indexed { blocks: Vec<Vec<u8>> },
    Start,
    Stored { position: u64, shift: u8, frame_id: u32, bytes: Vec<u8> },
    Forged { method: u8, position: u64, shift: u8, original_length: u32, coded_length: u16, frame_id: u32 },
    End { position: u64, shift: u8 },
    Bytes(Vec<u8>),
}

/// Parts of `.huf` files in any order, then damaged.
#[derive(Arbitrary, Debug)]
pub struct Stream {
    edits: Vec<Edit>,
    range: (u16, u16),
    pieces: Vec<Piece>,
}

impl Stream {
    fn bytes(&self) -> Vec<u8> {
        let mut stream = Vec::new();
        let coding = |method: u8| Coding::numbered(method % 14).expect("a known method");
        let scaled = |position: u64, shift: u8| position.checked_shr(shift.into()).unwrap_or(0);
        for piece in &self.pieces {
            match *piece {
                Piece::Frame { ref settings, ref blocks } => {
                    let mut encoder = Encoder::new(&mut stream, &settings.options().level(3)).expect("valid options");
                    for block in blocks {
                        encoder.write_all(block).and_then(|()| encoder.flush()).expect("a vector takes all");
                    }
                    encoder.finish().expect("a vector takes all");
                }
                Piece::Indexed { ref blocks } => {
                    // Salvage trusts any index that has its frame's id, so each frame gets an id of its own.
                    let first = stream.len().to_le_bytes();
                    let others = blocks.iter().map(Vec::as_slice).filter(|block| !block.is_empty());
                    let blocks = std::iter::once(&first[..]).chain(others).map(|block| (block, coding(0), block));
                    write_frame(blocks, Some(&[]), &mut stream);
                }
                Piece::Start => stream.extend(FRAME_START),
                Piece::Stored { position, shift, frame_id, ref bytes } => {
                    let header = BlockHeader { frame_id, ..BlockHeader::stored(scaled(position, shift), bytes) };
                    Header::Block(header).write(&mut stream);
                    stream.extend(bytes);
                }
                Piece::Forged { method, position, shift, original_length, coded_length, frame_id } => {
                    let (position, original_length, coded_length) =
                        (scaled(position, shift), original_length as usize, coded_length.into());
                    Header::Block(BlockHeader {
                        coding: coding(method),
                        position,
                        original_length,
                        coded_length,
                        frame_id,
                        checksum: frame_id,
                    })
                    .write(&mut stream);
                }
                Piece::End { position, shift } => Header::End { position: scaled(position, shift) }.write(&mut stream),
                Piece::Bytes(ref bytes) => stream.extend(bytes),
            }
        }
        edited(stream, &self.edits)
    }
}

/// The bytes that an ordinary expand writes, and whether it succeeds.
fn expanded(packed: &[u8]) -> (Vec<u8>, bool) {
    let mut output = Vec::new();
    let is_intact = hufz::expand_stream(packed, &mut output, &LIMIT).is_ok();
    (output, is_intact)
}

/// Of a file that expands, `info` must give the length and a range the same bytes.
pub fn check_container(stream: &Stream) {
    let packed = stream.bytes();
    let (original, is_intact) = expanded(&packed);
    let summary = hufz::info(Cursor::new(&packed));
    let (start, len, mut part) = (usize::from(stream.range.0), usize::from(stream.range.1), Vec::new());
    let ranged =
        hufz::Expander::new(&LIMIT).expand_range(Cursor::new(&packed), &mut part, start as u64..(start + len) as u64);
    if is_intact {
        assert_eq!(summary.expect("intact headers").totals().original_bytes(), original.len() as u64);
        assert!(ranged.is_ok() && part.iter().eq(original.iter().skip(start).take(len)));
    }
}

/// Salvage must get at least what an ordinary expand gets, and find fault exactly when that does.
pub fn check_salvage(stream: &Stream) {
    let packed = stream.bytes();
    let (original, is_intact) = expanded(&packed);
    let (mut output, mut findings) = (Vec::new(), 0);
    let result = hufz::Expander::new(&LIMIT).salvage(&packed[..], &mut output, |_| findings += 1);
    assert!(output.starts_with(&original));
    assert_eq!(result.is_ok() && findings == 0, is_intact);
}

/// A `.Z` or plain file made from nothing, or from a valid one.
#[derive(Arbitrary, Debug)]
pub enum Bare {
    Raw(Vec<u8>),
    Edited { settings: Settings, edits: Vec<Edit>, content: Content },
}

type Convert = fn(&[u8], &mut Vec<u8>, &hufz::Options) -> Result<hufz::Totals, Error>;

fn check_bare(bare: &Bare, magic: &[u8], compress: Convert, expand: impl Fn(&[u8], &mut Vec<u8>) -> bool) {
    let mut output = Vec::new();
    match bare {
        Bare::Raw(bytes) => drop(expand(&[magic, bytes].concat(), &mut output)),
        Bare::Edited { settings, edits, content } => {
            let (original, mut packed) = (content.bytes(), Vec::new());
            compress(&original, &mut packed, &settings.options()).expect("valid options");
            let is_accepted = expand(&edited(packed, edits), &mut output);
            assert!(!edits.is_empty() || (is_accepted && output == original));
        }
    }
    assert!(output.len() <= 4 << 20);
}

pub fn check_dot_z(bare: &Bare) {
    let compress: Convert = |original, packed, options| dot_z::compress_stream(original, packed, options);
    check_bare(bare, &[0x1F, 0x9D], compress, |packed, output| {
        dot_z::expand_stream(packed, output, &LIMIT, drop).is_ok()
    });
}

pub fn check_plain(bare: &Bare) {
    let compress: Convert = |original, packed, options| plain::compress_stream(Cursor::new(original), packed, options);
    check_bare(bare, &[], compress, |packed, output| plain::expand_stream(packed, output, &LIMIT).is_ok());
}
