//! A slow, obvious decoder of `.huf` files, with one module for each part of docs/format.md.
//!
//! It follows the document and shares no code with hufz. Start reading at `frame::file`.

mod adaptive;
mod array;
mod block_sorting;
mod calls;
mod columns;
pub mod conventions;
mod difference;
pub mod features;
pub mod frame;
mod index;
mod lz77;
mod lz77_second;
mod lzw;
mod numbers;
mod planes;
mod predictors;
mod prefix;
mod recall;
mod residuals;
mod run_lengths;
mod runs;
mod sorted;
mod symbol_rows;
pub mod tight;
mod trie;

pub use array::array;

/// Why a file has no original.
#[derive(Debug, PartialEq)]
pub enum Refusal {
    /// It breaks this rule of the document.
    Broken(&'static str),
    /// A later hufz made it.
    Newer,
}

pub type Result<T> = std::result::Result<T, Refusal>;

/// The document's "must".
fn must(holds: bool, rule: &'static str) -> Result<()> {
    if holds { Ok(()) } else { Err(Refusal::Broken(rule)) }
}
