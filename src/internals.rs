//! The inner layers, for this repository's benchmarks and fuzzers. They may change in any release.

pub use crate::bits::{BitReader, BitWriter, Buffer, Cursor};
pub use crate::codec::huffman::{Lists, array};
pub use crate::codec::{Coding, Scratch, difference, encode};
pub use crate::frame::header::{BlockHeader, FRAME_START, Header};
pub use crate::frame::index::Index;
pub use crate::kernels::Kernels;
pub use crate::prefix::{code_table, count, decode_table, heap, preorder, regroup, shannon_fano};
