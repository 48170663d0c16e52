//! The loops of LZ77: finding matches, reading distances, and copying.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod batch;
mod choice;
mod copy;
mod distances;
mod lanes;
#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
mod neon;
mod rung;
mod search;
#[cfg(test)]
mod tests;

pub use batch::{BATCH_SEQUENCES, Batch, LONG_BYTES};
pub use choice::Prices;
pub use copy::{Literals, PlainLiterals};
pub use distances::{RECENT_CODES, Shape, raw_room_bytes};
pub(super) use lanes::{Lanes, Portable};
pub use rung::Rung;
pub use search::{CHUNK_BYTES, MAX_CHUNK_SEQUENCES, Search};

/// Some literals, then a copy of earlier bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Sequence {
    /// How many bytes are taken as they are.
    pub literal_bytes: u32,
    /// How many bytes are then copied; they may overlap their source.
    pub match_bytes: u32,
    /// How far back the copy starts.
    pub distance: u32,
}
