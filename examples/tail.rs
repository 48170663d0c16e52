//! Prints the last 1,000 bytes of a `.huf` file's original, without expanding the rest.
//!
//! ```sh
//! cargo run --example tail big.log.huf
//! ```

use std::fs::File;
use std::io::{self, Seek, SeekFrom};

const TAIL_BYTES: u64 = 1000;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args_os().nth(1).ok_or("name a .huf file")?;
    let mut original = hufz::SeekableDecoder::new(File::open(path)?);
    let start = original.original_len()?.saturating_sub(TAIL_BYTES);
    original.seek(SeekFrom::Start(start))?;
    io::copy(&mut original, &mut io::stdout())?;
    Ok(())
}
