//! Evenly spread pieces of an input that is too long to try whole.

use std::io::{Read, Seek, SeekFrom};

use hufz::{Error, Result};

/// Long enough for a dictionary to pay off. Pieces begin at its multiples, so that they join in step for
/// values of any width, records of up to six of them, and rows of a power of two.
const PIECE_BYTES: usize = 15 << 16;
/// More gives a better estimate and a longer wait.
const MAX_SAMPLE_BYTES: usize = 16 << 20;
const MAX_PIECES: u64 = (MAX_SAMPLE_BYTES / PIECE_BYTES) as u64;

/// All of an input, or pieces of it joined together.
pub struct Sample {
    pub bytes: Vec<u8>,
    /// The length of the whole input.
    pub original_bytes: u64,
}

impl Sample {
    /// Seeks from piece to piece where the input can, and otherwise reads it through.
    pub fn take(mut input: impl Read + Seek) -> Result<Self> {
        let Ok(start) = input.stream_position() else { return Self::of_stream(input) };
        let original_bytes = input.seek(SeekFrom::End(0)).map_or(0, |end| end.saturating_sub(start));
        if original_bytes <= MAX_SAMPLE_BYTES as u64 {
            // A short length proves nothing: a device, or a file that the kernel makes up, reports 0.
            input.seek(SeekFrom::Start(start)).map_err(Error::Read)?;
            return Self::of_stream(input);
        }
        let (last_piece, mut bytes) = (original_bytes / PIECE_BYTES as u64 - 1, Vec::new());
        for piece in (0..MAX_PIECES).map(|taken| taken * last_piece / (MAX_PIECES - 1)) {
            input.seek(SeekFrom::Start(start + piece * PIECE_BYTES as u64)).map_err(Error::Read)?;
            append_piece(&mut input, &mut bytes)?;
        }
        Ok(Self { bytes, original_bytes })
    }

    /// Keeps every piece at first. Whenever that makes too many, it drops every other one, and from
    /// then on keeps half as many.
    fn of_stream(mut input: impl Read) -> Result<Self> {
        let (mut bytes, mut original_bytes, mut stride_pieces) = (Vec::new(), 0, 1);
        for piece in 0u64.. {
            let len = append_piece(&mut input, &mut bytes)?;
            original_bytes += len as u64;
            if piece % stride_pieces != 0 {
                bytes.truncate(bytes.len() - len);
            } else if bytes.len() > MAX_SAMPLE_BYTES {
                bytes = bytes.chunks(PIECE_BYTES).step_by(2).collect::<Vec<_>>().concat();
                stride_pieces *= 2;
            }
            if len < PIECE_BYTES {
                break;
            }
        }
        Ok(Self { bytes, original_bytes })
    }

    /// Whether part of the input is left out.
    pub fn is_partial(&self) -> bool {
        (self.bytes.len() as u64) < self.original_bytes
    }

    /// What a figure for the sample comes to for the whole input.
    pub fn scaled(&self, figure: u64) -> u64 {
        let whole = u128::from(figure) * u128::from(self.original_bytes);
        whole.checked_div(self.bytes.len() as u128).map_or(figure, |scaled| scaled as u64)
    }
}

fn append_piece(input: &mut impl Read, bytes: &mut Vec<u8>) -> Result<usize> {
    input.take(PIECE_BYTES as u64).read_to_end(bytes).map_err(Error::Read)
}
