//! Reading bytes as characters, without ever guessing at an encoding. An error is the cause, in words.

use super::Symbol;
use super::piece::Piece;

/// How much of the start is searched for the zero bytes of unmarked UTF-16.
const SNIFFED_BYTES: usize = 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf16 { big_endian: bool },
}

impl Encoding {
    /// The encoding of a file that begins with `start`, and the length of its byte-order mark.
    pub fn detect(start: &[u8]) -> Result<(Self, usize), String> {
        match start {
            [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => Err("the byte-order mark says UTF-32".into()),
            [0xFF, 0xFE, ..] => Ok((Self::Utf16 { big_endian: false }, 2)),
            [0xFE, 0xFF, ..] => Ok((Self::Utf16 { big_endian: true }, 2)),
            [0xEF, 0xBB, 0xBF, ..] => Ok((Self::Utf8, 3)),
            _ if is_full_of_zeros(start) => {
                Err("the many zero bytes suggest UTF-16 without a byte-order mark, or binary data".into())
            }
            _ => Ok((Self::Utf8, 0)),
        }
    }

    /// Appends the whole characters of `piece`, and returns how many bytes they take.
    pub fn decode(self, piece: Piece<'_>, symbols: &mut Vec<Symbol>) -> Result<usize, String> {
        let used_bytes = match self {
            Self::Utf8 => decode_utf8(piece, symbols)?,
            Self::Utf16 { big_endian } => decode_utf16(piece, big_endian, symbols)?,
        };
        if piece.is_last && used_bytes < piece.bytes.len() {
            let offset = piece.offset + used_bytes as u64;
            let name = if self == Self::Utf8 { "UTF-8" } else { "UTF-16" };
            return Err(format!("it ends inside a {name} character, at byte {offset}"));
        }
        Ok(used_bytes)
    }
}

/// ASCII in UTF-16 is also valid UTF-8, in which every other character is NUL.
fn is_full_of_zeros(start: &[u8]) -> bool {
    let sniffed = &start[..start.len().min(SNIFFED_BYTES)];
    let zeros = sniffed.iter().filter(|&&byte| byte == 0).count();
    zeros >= 2 && 3 * zeros > sniffed.len()
}

fn decode_utf8(piece: Piece<'_>, symbols: &mut Vec<Symbol>) -> Result<usize, String> {
    let valid = piece.bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
    let rest = &piece.bytes[valid.len()..];
    if str::from_utf8(rest).is_err_and(|error| error.error_len().is_some()) {
        let (offset, byte) = (piece.offset + valid.len() as u64, rest[0]);
        return Err(format!(
            "byte {offset} (0x{byte:02X}) is not UTF-8, which suggests a code page such as Latin-1, or binary data"
        ));
    }
    symbols.extend(valid.chars().map(Symbol::from));
    Ok(valid.len())
}

fn decode_utf16(piece: Piece<'_>, big_endian: bool, symbols: &mut Vec<Symbol>) -> Result<usize, String> {
    let code_unit = if big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
    let pairs = piece.bytes.as_chunks().0;
    let mut used_bytes = 0;
    for decoded in char::decode_utf16(pairs.iter().copied().map(code_unit)) {
        match decoded {
            Ok(character) => {
                symbols.push(character.into());
                used_bytes += 2 * character.len_utf16();
            }
            // Its other half may begin the next piece.
            Err(_) if used_bytes / 2 + 1 == pairs.len() => break,
            Err(_) => {
                let offset = piece.offset + used_bytes as u64;
                return Err(format!("the UTF-16 at byte {offset} is half of a surrogate pair"));
            }
        }
    }
    Ok(used_bytes)
}
