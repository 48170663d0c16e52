//! Expanding what is written, to compare it with what was read.

use std::hash::Hasher;
use std::io::{self, PipeWriter, Read, Write};
use std::thread;

use twox_hash::XxHash64;

use crate::cli::args::format::Format;
use crate::cli::files::output::Output;
use crate::{Error, ExpandOptions, Result, Totals};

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
    options: &ExpandOptions,
    write: impl FnOnce(&mut (dyn Write + Send)) -> Result<Totals>,
) -> Result<(Totals, Result<Digest>)> {
    if output.is_new_file() {
        let totals = write(output)?;
        return Ok((totals, output.read_back().map_err(Error::Read).and_then(|file| digest(file, format, options))));
    }
    let (reader, copy) = io::pipe().map_err(Error::Write)?;
    thread::scope(|scope| {
        let expander = thread::Builder::new().spawn_scoped(scope, move || digest(reader, format, options));
        let expander = expander.map_err(Error::Write)?;
        let totals = write(&mut Tee { output, copy })?;
        Ok((totals, expander.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))))
    })
}

fn digest(compressed: impl Read + Send, format: Format, options: &ExpandOptions) -> Result<Digest> {
    let mut digest = Digest::default();
    format.expand(compressed, &mut digest, options, drop).map(|_| digest)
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
