//! The input as symbols, a piece at a time, so that its length does not matter.

use std::io::Read;

use super::characters::Encoding;
use super::piece::Piece;
use super::{Error, Result, Symbol, Unit};

/// A multiple of every symbol width from 1 to 16 bits, so that only the last piece can end inside a symbol.
const PIECE_BYTES: usize = 2 * 9 * 5 * 7 * 11 * 13;

/// How bytes become symbols.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reading {
    /// As values of this many bits.
    Packed(u32),
    /// As the digits 0 and 1, each standing for a bit. White space is skipped.
    BinaryDigits,
    /// As characters. Without an encoding, the first bytes tell it.
    Characters(Option<Encoding>),
}

impl Reading {
    pub fn unit(self) -> Unit {
        match self {
            Self::Packed(bits) => Unit::Bits(bits),
            Self::BinaryDigits => Unit::BIT,
            Self::Characters(_) => Unit::Character,
        }
    }
}

/// Something to explain.
pub struct Source<'a> {
    pub bytes: &'a mut dyn Read,
    pub reading: Reading,
}

/// How much a [`Source`] held.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    pub unit: Unit,
    pub symbols: u64,
    pub original_bits: u64,
    /// The bits that hold any one of its symbols uncoded.
    pub symbol_bits: u32,
}

impl Source<'_> {
    pub fn unit(&self) -> Unit {
        self.reading.unit()
    }

    /// Hands all the symbols to `take`, in pieces that are not empty.
    pub fn read(mut self, mut take: impl FnMut(&[Symbol]) -> Result<()>) -> Result<Extent> {
        let (mut buffer, mut symbols) = (Vec::with_capacity(PIECE_BYTES), Vec::new());
        let (mut offset, mut symbol_count, mut largest) = (0, 0, 0);
        loop {
            let room_bytes = (PIECE_BYTES - buffer.len()) as u64;
            (&mut self.bytes).take(room_bytes).read_to_end(&mut buffer).map_err(hufz::Error::Read)?;
            let piece = Piece { bytes: &buffer, offset, is_last: buffer.len() < PIECE_BYTES };
            symbols.clear();
            let used_bytes = self.decode(piece, &mut symbols)?;
            offset += used_bytes as u64;
            if let Some(most) = symbols.iter().copied().max() {
                (symbol_count, largest) = (symbol_count + symbols.len() as u64, most.max(largest));
                take(&symbols)?;
            }
            if piece.is_last {
                let original_bits = if self.reading == Reading::BinaryDigits { symbol_count } else { 8 * offset };
                let unit = self.unit();
                return Ok(Extent {
                    unit,
                    symbols: symbol_count,
                    original_bits,
                    symbol_bits: unit.symbol_bits(largest),
                });
            }
            buffer.drain(..used_bytes);
        }
    }

    /// Returns how many bytes it used. The rest begin a character that the next piece completes.
    fn decode(&mut self, piece: Piece<'_>, symbols: &mut Vec<Symbol>) -> Result<usize> {
        match self.reading {
            Reading::Packed(u8::BITS) => symbols.extend(piece.bytes.iter().copied().map(Symbol::from)),
            Reading::Packed(bits) => unpack(piece.bytes, bits, symbols),
            Reading::BinaryDigits => binary_digits(piece, symbols)?,
            Reading::Characters(Some(encoding)) => return encoding.decode(piece, symbols).map_err(unreadable),
            Reading::Characters(None) => {
                let (encoding, mark_bytes) = Encoding::detect(piece.bytes).map_err(unreadable)?;
                self.reading = Reading::Characters(Some(encoding));
                let after_mark = Piece { bytes: &piece.bytes[mark_bytes..], offset: mark_bytes as u64, ..piece };
                return Ok(mark_bytes + encoding.decode(after_mark, symbols).map_err(unreadable)?);
            }
        }
        Ok(piece.bytes.len())
    }
}

fn unreadable(cause: String) -> Error {
    Error::Input(format!("cannot count characters: {cause}; convert it to UTF-8, or leave out --chars to count bytes"))
}

/// The symbols of `symbol_bits` bits in `bytes`, highest bit first. Zeros complete the last one.
fn unpack(bytes: &[u8], symbol_bits: u32, symbols: &mut Vec<Symbol>) {
    let (mut held, mut held_bits, mask) = (0u32, 0, (1 << symbol_bits) - 1);
    for &byte in bytes {
        (held, held_bits) = (held << u8::BITS | u32::from(byte), held_bits + u8::BITS);
        while held_bits >= symbol_bits {
            held_bits -= symbol_bits;
            symbols.push(held >> held_bits & mask);
        }
    }
    symbols.extend((held_bits > 0).then(|| held << (symbol_bits - held_bits) & mask));
}

fn binary_digits(piece: Piece<'_>, symbols: &mut Vec<Symbol>) -> Result<()> {
    for (offset, &byte) in (piece.offset..).zip(piece.bytes).filter(|(_, byte)| !byte.is_ascii_whitespace()) {
        if !matches!(byte, b'0' | b'1') {
            let found = Unit::BYTE.label(byte.into());
            return Err(Error::Input(format!(
                "--bits takes only 0 and 1, but byte {offset} is '{found}'; for the data's own bits use --symbol-bits 1"
            )));
        }
        symbols.push(Symbol::from(byte - b'0'));
    }
    Ok(())
}
