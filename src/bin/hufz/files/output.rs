//! An output's whole life: its temporary name, its bytes, its attributes, its closing and its rename.

use std::fs::{File, FileTimes};
use std::io::{self, IoSlice, IsTerminal, Seek, Write};

use anyhow::{Context, Result};

pub use super::destination::Destination;
use super::destination::{Way, already_exists};
use super::holes::{self, Run};
use super::input::Input;
use super::place::Place;
use super::temporary::TemporaryName;
use crate::platform::{self, Access, Kind};

/// An unbuffered output, which is whole only once [`Output::finish`] says so. A regular file gets its
/// name then, and vanishes if it is dropped before. A write to a pipe without a reader ends the
/// program, silently.
pub struct Output {
    file: File,
    name: String,
    /// `None` for what is written in place: a descriptor, a FIFO or a device.
    unfinished: Option<Unfinished>,
    /// The position in the file, while runs of zeros are being left out.
    sparse_position: Option<u64>,
}

struct Unfinished {
    temporary_name: TemporaryName,
    place: Place,
    replace: bool,
    attributes: Option<Attributes>,
}

/// What an output takes over from its source.
struct Attributes {
    access: Access,
    times: Option<FileTimes>,
}

/// Writes all of `text` to standard output.
pub fn print(text: impl AsRef<[u8]>) -> Result<()> {
    let mut output = Output::open(&Destination::Standard, None, false)?;
    output.write_all(text.as_ref()).with_context(|| format!("{}: cannot write", output.name))?;
    output.finish()
}

impl Output {
    /// Opens the output for what is made from `input`. Only `force` lets it replace a file, and
    /// nothing lets it replace the input.
    pub fn open(destination: &Destination, input: Option<&Input>, force: bool) -> Result<Self> {
        Self::open_like(destination, input, force, input.and_then(Input::regular_file))
    }

    /// The same for what is only about `input`, such as a drawing, and so takes none of its attributes.
    pub fn open_unrelated(destination: &Destination, input: Option<&Input>, force: bool) -> Result<Self> {
        Self::open_like(destination, input, force, None)
    }

    fn open_like(destination: &Destination, input: Option<&Input>, force: bool, model: Option<&File>) -> Result<Self> {
        input.map_or(Ok(()), |input| destination.refuse(input.status(), "input"))?;
        let name = destination.name();
        let (file, unfinished) = match destination.way(force).with_context(|| name.clone())? {
            Way::InPlace(file) => (file, None),
            Way::Anew(place) => create(place, model, force).with_context(|| format!("{name}: cannot create"))?,
        };
        Ok(Self { file, name, unfinished, sparse_position: None })
    }

    /// What messages call it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether it is a regular file of this run's own making, which can be read back and synced.
    pub fn is_new_file(&self) -> bool {
        self.unfinished.is_some()
    }

    /// Whether a person would see the bytes.
    pub fn is_terminal(&self) -> bool {
        !self.is_new_file() && self.file.is_terminal()
    }

    /// Whether another program takes the bytes, and may be using the terminal.
    pub fn is_pipe(&self) -> bool {
        !self.is_new_file() && self.is(Kind::Fifo)
    }

    fn is(&self, kind: Kind) -> bool {
        platform::status(&self.file).is_ok_and(|status| status.kind == kind)
    }

    /// From now on, runs of zeros at the end of a regular file become holes.
    pub fn keep_holes(&mut self) {
        if self.is(Kind::File) && platform::allows_holes(&self.file) {
            self.sparse_position = self.file.stream_position().ok();
        }
    }

    /// A new file, from its first byte.
    pub fn read_back(&mut self) -> io::Result<&File> {
        self.file.rewind().map(|()| &self.file)
    }

    /// Closes it, and gives a new file the source's attributes and its name.
    pub fn finish(self) -> Result<()> {
        self.publish(false, drop)
    }

    /// The same. With `sync` it returns only when a new file and its name are on the disk. `warn` hears of
    /// an attribute that was lost to a fault, and not to a mere lack of rights or of support.
    pub fn publish(self, sync: bool, warn: impl FnOnce(io::Error)) -> Result<()> {
        let Self { file, name, unfinished, .. } = self;
        let failed = |action: &str| format!("{name}: cannot {action}");
        let Some(Unfinished { temporary_name, place, replace, attributes }) = unfinished else {
            return platform::close(file).with_context(|| failed("close"));
        };
        let fault = attributes.and_then(|attributes| attributes.give_to(&file));
        // A network file system writes the data out before it sets an attribute, so the fault may be the data's.
        if sync || fault.is_some() {
            file.sync_all().with_context(|| failed("sync"))?;
        }
        platform::close(file).with_context(|| failed("close"))?;
        match temporary_name.rename(&place, replace) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => return Err(already_exists().context(name)),
            result => result.with_context(|| failed("create"))?,
        }
        if sync {
            place.folder.sync_name(place.parent(), &place.path).with_context(|| failed("sync its folder"))?;
        }
        if let Some(fault) = fault {
            warn(fault);
        }
        Ok(())
    }

    fn write_parts(&self, parts: &[IoSlice<'_>]) -> io::Result<usize> {
        platform::write(&self.file, parts).inspect_err(|error| {
            if error.kind() == io::ErrorKind::BrokenPipe {
                platform::end_by_broken_pipe();
            }
        })
    }
}

fn create(place: &Place, model: Option<&File>, replace: bool) -> io::Result<(File, Option<Unfinished>)> {
    let attributes = model.map(Attributes::of).transpose()?;
    let (file, temporary_name) = TemporaryName::create(place, attributes.as_ref().map(|model| &model.access))?;
    Ok((file, Some(Unfinished { temporary_name, place: place.clone(), replace, attributes })))
}

impl Attributes {
    fn of(file: &File) -> io::Result<Self> {
        let metadata = file.metadata()?;
        let times = metadata.accessed().ok().zip(metadata.modified().ok());
        let times = times.map(|(accessed, modified)| FileTimes::new().set_accessed(accessed).set_modified(modified));
        Ok(Self { access: Access::of(file, &metadata), times })
    }

    /// Gives the first error that is no refusal. Many file systems keep no owners, modes or times.
    fn give_to(&self, file: &File) -> Option<io::Error> {
        use io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
        let mut errors = Vec::from_iter(self.times.and_then(|times| file.set_times(times).err()));
        self.access.give_to(file, |error| errors.push(error));
        errors.into_iter().find(|error| !matches!(error.kind(), InvalidInput | PermissionDenied | Unsupported))
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let Some(position) = self.sparse_position else { return self.write_parts(&[IoSlice::new(bytes)]) };
        let len = match holes::first_run(bytes, position) {
            Run::Zeros(len) if holes::append_hole(&self.file, len)? => len,
            Run::Zeros(len) | Run::Data(len) => self.write_parts(&[IoSlice::new(&bytes[..len])])?,
        };
        self.sparse_position = Some(position + len as u64);
        Ok(len)
    }

    fn write_vectored(&mut self, parts: &[IoSlice<'_>]) -> io::Result<usize> {
        match self.sparse_position {
            Some(_) => self.write(parts.iter().find(|part| !part.is_empty()).map_or(&[], |part| part)),
            None => self.write_parts(parts),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
