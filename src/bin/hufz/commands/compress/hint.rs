//! Telling a person who took the default method when `--method auto` would do much better.

use hufz::{Method, Options};

/// Longer pieces show more of the repeats that LZ77 would find, and take longer to try.
const PIECE_BYTES: usize = 64 << 10;
const MAX_PIECES: usize = 16;
/// The default's result is poor if it leaves more than this share of the original.
const POOR_RATIO: f64 = 0.25;
/// `auto` is worth a mention if it leaves at most this share of what the default leaves,
const WORTHWHILE_RATIO: f64 = 0.8;
/// and if it saves a block of the disk.
const WORTHWHILE_BYTES: usize = 4096;

/// Evenly spread pieces of a run's input, whose length is not known beforehand.
#[derive(Default)]
pub struct Sample {
    pieces: Vec<Vec<u8>>,
    /// One read in `2^thinnings` gives a piece.
    thinnings: u32,
    reads: u64,
}

impl Sample {
    /// Sees the bytes of one read.
    pub fn offer(&mut self, bytes: &[u8]) {
        if bytes.is_empty() {
            return;
        }
        if self.reads.trailing_zeros() >= self.thinnings {
            if self.pieces.len() == MAX_PIECES {
                self.pieces = self.pieces.drain(..).step_by(2).collect();
                self.thinnings += 1;
            }
            // From the end, since a file's first bytes are often a header unlike the rest.
            self.pieces.push(bytes[bytes.len().saturating_sub(PIECE_BYTES)..].to_vec());
        }
        self.reads += 1;
    }

    /// The hint, if the sample bears it out for a run with `options`.
    pub fn advice(&self, options: &Options) -> Option<String> {
        let size_with = |options: Options| -> Option<usize> {
            self.pieces.iter().map(|piece| hufz::compress(piece, &options).ok().map(|packed| packed.len())).sum()
        };
        let original_bytes: usize = self.pieces.iter().map(Vec::len).sum();
        let default_bytes =
            size_with(options.clone()).filter(|&bytes| bytes as f64 > POOR_RATIO * original_bytes as f64)?;
        let auto_bytes = size_with(Options::new().method(Method::Auto))?;
        let ratio = auto_bytes as f64 / default_bytes as f64;
        (ratio <= WORTHWHILE_RATIO && auto_bytes + WORTHWHILE_BYTES <= default_bytes).then(|| {
            format!("hint: on a sample, --method auto made the output {:.0}% smaller", (100.0 * (1.0 - ratio)).floor())
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sample_stays_small_and_evenly_spread() {
        let mut sample = Sample::default();
        (0..=255).for_each(|read| sample.offer(&[read]));
        assert_eq!(sample.pieces.concat(), (0..=255).step_by(16).collect::<Vec<u8>>());
    }
}
