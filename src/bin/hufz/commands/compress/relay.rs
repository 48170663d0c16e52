//! `--flush-timeout`: compressing a slow stream so that no byte waits long in memory.

use std::io::{Read, Write};
use std::time::{Duration, Instant};

use hufz::{Encoder, Error, Result};

use super::observed::Observed;
use crate::display::size::Sizes;

/// More than a pipe usually holds.
const CHUNK_BYTES: usize = 256 << 10;

/// Compresses all of `source` to one frame, and ends a block whenever its first byte has waited for `timeout`.
pub fn relay(source: &mut Observed<'_>, mut encoder: Encoder<impl Write>, timeout: Duration) -> Result<Sizes> {
    let (mut chunk, mut deadline) = (vec![0; CHUNK_BYTES], None);
    loop {
        if let Some(due) = deadline
            && !source.input.is_ready_before(due).map_err(Error::Read)?
        {
            encoder.flush().map_err(Error::Write)?;
            deadline = None;
        }
        let len = source.read(&mut chunk).map_err(Error::Read)?;
        if len == 0 {
            return encoder.try_finish().map(|()| encoder.totals().into());
        }
        deadline = deadline.or_else(|| Instant::now().checked_add(timeout));
        encoder.write_all(&chunk[..len]).map_err(Error::Write)?;
    }
}
