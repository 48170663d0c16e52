//! Reading from a source that may deliver its bytes in any pieces.

use std::io::{self, Read};

use crate::error::{Error, Result};

/// Reads at least one byte into a non-empty `buffer`, or none at the end of the input.
pub fn read_some(input: &mut impl Read, buffer: &mut [u8]) -> Result<usize> {
    loop {
        match input.read(buffer) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => return result.map_err(Error::Read),
        }
    }
}

/// Fills `buffer`. It returns a shorter length only at the end of the input.
pub fn read_full(input: &mut impl Read, buffer: &mut [u8]) -> Result<usize> {
    let mut filled = 0;
    while filled < buffer.len() {
        match read_some(input, &mut buffer[filled..])? {
            0 => break,
            len => filled += len,
        }
    }
    Ok(filled)
}
