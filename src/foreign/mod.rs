//! The formats of other programs. Neither has blocks or a checksum.

pub mod dot_z;
pub mod gzip;
pub mod plain;
#[cfg(test)]
mod tests;

use std::io::Write;

use crate::bits::Buffer;
use crate::error::{Error, Result};

/// How much input is taken at a time.
const CHUNK_BYTES: usize = 128 * 1024;

/// Writes and empties `bytes`, and adds their number to `total_bytes`.
fn drain(bytes: &mut Buffer, output: &mut impl Write, total_bytes: &mut u64) -> Result<()> {
    output.write_all(bytes).map_err(Error::Write)?;
    *total_bytes += bytes.len() as u64;
    bytes.clear();
    Ok(())
}
