//! An output's whole life: the checks before it, its temporary name, its attributes and its rename.

use std::fs::{self, File, FileTimes, Metadata, OpenOptions};
use std::io::{self, IoSlice, IsTerminal, Seek, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};

use super::input::Input;
use super::temporary::TemporaryName;
use super::{folder_of, is_standard_stream};
use crate::cli::display::names;
use crate::platform;

/// Where an output goes.
pub enum Destination {
    /// Standard output.
    Standard,
    /// A path that the user typed. A link to a FIFO or a device, such as `/dev/fd/3`, is followed.
    Named(PathBuf),
    /// A path made from the input's. Anyone may have put something there, so a link is never
    /// followed, and a FIFO counts as an existing file.
    Derived(PathBuf),
}

impl Destination {
    /// What the value of `-o` stands for.
    pub fn named(path: &Path) -> Self {
        if is_standard_stream(path) { Self::Standard } else { Self::Named(path.to_owned()) }
    }
}

/// An unbuffered output. A regular file gets its name from [`Output::finish`], and vanishes if it is
/// dropped before that. A write to a pipe without a reader ends the program, silently.
pub struct Output {
    file: File,
    name: String,
    /// `None` for what is written in place: standard output, a FIFO or a device.
    unfinished: Option<Unfinished>,
}

struct Unfinished {
    temporary_name: TemporaryName,
    path: PathBuf,
    replace: bool,
    source: Option<Metadata>,
}

/// Writes all of `text` to standard output.
pub fn print(text: impl AsRef<[u8]>) -> Result<()> {
    let mut output = Output::standard()?;
    output.write_all(text.as_ref()).with_context(|| format!("{}: cannot write", output.name))
}

impl Output {
    /// Standard output.
    pub fn standard() -> Result<Self> {
        let name = "standard output".to_owned();
        Ok(Self { file: platform::duplicate(io::stdout()).context(name.clone())?, name, unfinished: None })
    }

    /// Opens the output for what is made from `input`. Only `force` lets it replace a file, and
    /// nothing lets it replace the input.
    pub fn open(destination: &Destination, input: Option<&Input>, force: bool) -> Result<Self> {
        Self::open_beside(destination, input, force, true)
    }

    /// The same for what is only about `input`, such as a drawing, and so takes none of its attributes.
    pub fn open_unrelated(destination: &Destination, input: Option<&Input>, force: bool) -> Result<Self> {
        Self::open_beside(destination, input, force, false)
    }

    fn open_beside(destination: &Destination, input: Option<&Input>, force: bool, inherits: bool) -> Result<Self> {
        let source = input.and_then(Input::regular_metadata);
        let (Destination::Named(path) | Destination::Derived(path)) = destination else {
            let output = Self::standard()?;
            refuse_source(output.file.metadata().ok().as_ref(), source).context(output.name.clone())?;
            return Ok(output);
        };
        let name = names::escape(path);
        match open_path(path, matches!(destination, Destination::Named(_)), source, force, inherits) {
            Ok((file, unfinished)) => Ok(Self { file, name, unfinished }),
            Err(error) => Err(error.context(name)),
        }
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
        !self.is_new_file() && self.file.metadata().is_ok_and(|metadata| platform::is_fifo(&metadata))
    }

    /// A new file, from its first byte.
    pub fn read_back(&mut self) -> io::Result<&File> {
        self.file.rewind().map(|()| &self.file)
    }

    /// Gives a new file the source's attributes, and its name.
    pub fn finish(self) -> Result<()> {
        self.publish(false)
    }

    /// As [`Output::finish`], and returns only when a new file and its name are on the disk.
    pub fn finish_durably(self) -> Result<()> {
        self.publish(true)
    }

    fn publish(self, sync: bool) -> Result<()> {
        let Self { file, name, unfinished } = self;
        let Some(Unfinished { temporary_name, path, replace, source }) = unfinished else { return Ok(()) };
        if let Some(source) = source {
            copy_times(&file, &source);
            platform::copy_access(&file, &source);
        }
        if sync {
            file.sync_all().with_context(|| format!("{name}: cannot sync"))?;
        }
        drop(file);
        match temporary_name.rename(&path, replace) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => return Err(already_exists().context(name)),
            result => result.with_context(|| format!("{name}: cannot create"))?,
        }
        if sync {
            platform::sync_folder(folder_of(&path)).with_context(|| format!("{name}: cannot sync its folder"))?;
        }
        Ok(())
    }
}

fn open_path(
    path: &Path,
    is_named: bool,
    source: Option<&Metadata>,
    force: bool,
    inherits: bool,
) -> Result<(File, Option<Unfinished>)> {
    match fs::symlink_metadata(path) {
        Ok(entry) => {
            let target = if entry.is_symlink() { fs::metadata(path).ok() } else { Some(entry.clone()) };
            refuse_source(target.as_ref(), source)?;
            if let Some(target) = target.filter(|_| is_named || (force && !entry.is_symlink()))
                && let Some(file) = open_in_place(path, &entry, &target, force)?
            {
                return Ok((file, None));
            }
            ensure!(force, already_exists());
        }
        Err(error) if error.kind() == io::ErrorKind::NotFound => {}
        Err(error) => return Err(error).context("cannot create"),
    }
    let source = source.filter(|_| inherits);
    let (file, temporary_name) = TemporaryName::create(folder_of(path), source).context("cannot create")?;
    Ok((file, Some(Unfinished { temporary_name, path: path.to_owned(), replace: force, source: source.cloned() })))
}

/// Opens `target`, to which `entry` at `path` leads, if it is something that must not be renamed over.
fn open_in_place(path: &Path, entry: &Metadata, target: &Metadata, force: bool) -> Result<Option<File>> {
    if target.is_dir() {
        bail!("is a directory; the output must be a file");
    }
    if !target.is_file() {
        ensure!(force || !platform::is_disk(target), "is a disk; use -f to overwrite what it holds");
        return OpenOptions::new().write(true).open(path).map(Some).context("cannot open");
    }
    // `/dev/stdout` is a link, which leads to a regular file when the shell has redirected it to one.
    let is_target = |stream: &File| stream.metadata().is_ok_and(|stream| platform::is_same_file(&stream, target));
    let streams = [platform::duplicate(io::stdout()), platform::duplicate(io::stderr())];
    Ok(streams.into_iter().flatten().find(|stream| entry.is_symlink() && is_target(stream)))
}

fn refuse_source(target: Option<&Metadata>, source: Option<&Metadata>) -> Result<()> {
    let is_source = target.zip(source).is_some_and(|(target, source)| platform::is_same_file(target, source));
    ensure!(!is_source, "is the same file as the input; choose another output");
    Ok(())
}

fn already_exists() -> anyhow::Error {
    anyhow!("already exists; use -f to replace it")
}

/// Some file systems keep no times, and the data matters more.
fn copy_times(file: &File, source: &Metadata) {
    if let (Ok(accessed), Ok(modified)) = (source.accessed(), source.modified()) {
        drop(file.set_times(FileTimes::new().set_accessed(accessed).set_modified(modified)));
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes).inspect_err(end_if_reader_left)
    }

    fn write_vectored(&mut self, parts: &[IoSlice<'_>]) -> io::Result<usize> {
        self.file.write_vectored(parts).inspect_err(end_if_reader_left)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Done here and not on the way out, which would wait for a thread that is blocked on the input.
fn end_if_reader_left(error: &io::Error) {
    if error.kind() == io::ErrorKind::BrokenPipe {
        platform::end_by_broken_pipe();
    }
}
