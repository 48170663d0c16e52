//! Expanding what is written, to compare it with what was read.

use std::hash::Hasher;
use std::io::{self, PipeWriter, Read, Write};
use std::thread;

use hufz::{Error, Result};
use twox_hash::XxHash64;

use crate::args::format::Format;
use crate::commands::formats::Expansion;
use crate::display::size::Sizes;
use crate::files::output::Output;

/// Stands for a stream of bytes, since a pipe cannot be read again. It shares nothing with the
/// format's own checksums, so a fault in those cannot hide behind itself.
#[derive(Default)]
pub struct Digest(XxHash64);

impl Digest {
    /// Takes in the next bytes.
    pub fn add(&mut self, bytes: &[u8]) {
        self.0.write(bytes);
    }
}

impl PartialEq for Digest {
    fn eq(&self, other: &Self) -> bool {
        (self.0.total_len(), self.0.finish()) == (other.0.total_len(), other.0.finish())
    }
}

impl Write for Digest {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.add(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Lets `write` fill `output`, and gives its result and the digest of what the output expands to.
/// A new file is read back afterwards. A stream cannot be, so a copy of it is expanded as it goes out.
pub fn write_and_expand(
    output: &mut Output,
    format: Format,
    expansion: Expansion<'_>,
    write: impl FnOnce(&mut (dyn Write + Send)) -> Result<Sizes>,
) -> Result<(Sizes, Result<Digest>)> {
    if output.is_new_file() {
        let sizes = write(output)?;
        return Ok((sizes, output.read_back().map_err(Error::Read).and_then(|file| digest(file, format, expansion))));
    }
    let (reader, copy) = io::pipe().map_err(Error::Write)?;
    thread::scope(|scope| {
        let expander = thread::Builder::new().spawn_scoped(scope, move || digest(reader, format, expansion));
        let expander = expander.map_err(Error::Write)?;
        let sizes = write(&mut Tee { output, copy })?;
        Ok((sizes, expander.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))))
    })
}

fn digest(compressed: impl Read + Send, format: Format, expansion: Expansion<'_>) -> Result<Digest> {
    let mut digest = Digest::default();
    expansion.expand(format, compressed, &mut digest, |_| {}).map(|_| digest)
}

struct Tee<'a> {
    output: &'a mut Output,
    copy: PipeWriter,
}

impl Write for Tee<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let len = self.output.write(bytes)?;
        // This fails only when the expander has stopped, and its own result says why.
        drop(self.copy.write_all(&bytes[..len]));
        Ok(len)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}
