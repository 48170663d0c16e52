//! `--flush-timeout`: compressing a slow stream so that no byte waits long in memory.

use std::io::{Read, Write};
use std::time::{Duration, Instant};

use super::observed::Observed;
use crate::display::size::Sizes;
use hufz::{Base, Encoder, Error, Options, Result};

/// More than a pipe usually holds.
const CHUNK_BYTES: usize = 256 << 10;

/// Compresses all of `source` to one frame, and ends a block whenever its first byte has waited for `timeout`.
pub fn relay(
    source: &mut Observed<'_>,
    output: impl Write + Send,
    (options, base): (&Options, Option<Base>),
    timeout: Duration,
) -> Result<Sizes> {
    let mut encoder = base.into_iter().fold(Encoder::new(output, options)?, Encoder::with_base);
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
