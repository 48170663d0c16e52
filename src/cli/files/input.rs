//! An input's whole life: opening it, looking at its first bytes, and removing it.

use std::collections::VecDeque;
use std::fs::{self, File, Metadata};
use std::io::{self, IsTerminal, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use indicatif::ProgressBar;

use super::is_standard_stream;
use crate::cli::display::names;
use crate::cli::display::progress::Progress;
use crate::platform;

/// An unbuffered file or standard input. Seeking fails unless it is sure to work, as it is not on a tape.
pub struct Input {
    file: File,
    /// `None` for standard input.
    path: Option<PathBuf>,
    name: String,
    /// As it was before the first read.
    metadata: Metadata,
    can_seek: bool,
    /// The position, once it is kept here and no longer by the system.
    own_position: Option<u64>,
    /// Bytes that were looked at and could not be put back.
    peeked: VecDeque<u8>,
    bar: Option<ProgressBar>,
}

impl Input {
    /// Opens `path`, or standard input for `-`.
    pub fn open(path: &Path) -> Result<Self> {
        let path = (!is_standard_stream(path)).then(|| path.to_owned());
        let name = path.as_ref().map_or_else(|| "standard input".to_owned(), names::escape);
        let file = path.as_ref().map_or_else(|| platform::duplicate(io::stdin()), File::open);
        let (metadata, file) = file.and_then(|file| Ok((file.metadata()?, file))).with_context(|| name.clone())?;
        let can_seek = metadata.is_file() || platform::is_disk(&metadata);
        Ok(Self { file, path, name, metadata, can_seek, own_position: None, peeked: VecDeque::new(), bar: None })
    }

    /// What messages call it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its path, unless it is standard input.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// The attributes of a regular file. Those of a pipe or a device say nothing about the data.
    pub fn regular_metadata(&self) -> Option<&Metadata> {
        self.metadata.is_file().then_some(&self.metadata)
    }

    /// Whether it is a folder, which opens like a file but cannot be read.
    pub fn is_folder(&self) -> bool {
        self.metadata.is_dir()
    }

    /// Whether a person would have to type the bytes.
    pub fn is_terminal(&self) -> bool {
        !self.can_seek && self.file.is_terminal()
    }

    /// From now on, reading moves `progress`.
    pub fn show_on(&mut self, progress: &mut Progress) {
        self.bar = Some(progress.start(&self.name, self.regular_metadata().map(Metadata::len)));
    }

    /// Whether the unread bytes begin with `magic`. They stay unread.
    pub fn starts_with(&mut self, magic: &[u8]) -> io::Result<bool> {
        let mut head = Vec::with_capacity(magic.len());
        (&self.file).take(magic.len() as u64).read_to_end(&mut head)?;
        if !self.can_seek || self.file.seek_relative(-(head.len() as i64)).is_err() {
            self.can_seek = false;
            self.peeked.extend(&head);
        }
        Ok(head == magic)
    }

    /// Lets a pipe be read twice, by moving up to `max_bytes` of it to a file without a name.
    pub fn make_seekable(&mut self, max_bytes: u64) -> io::Result<()> {
        if !self.can_seek {
            let mut copy = tempfile::tempfile()?;
            io::copy(&mut self.by_ref().take(max_bytes), &mut copy)?;
            copy.rewind()?;
            (self.file, self.can_seek) = (copy, true);
        }
        Ok(())
    }

    /// Prepares for a read after each of many seeks, by making the two one system call.
    pub fn expect_hopping(&mut self) -> &mut Self {
        if platform::CAN_READ_AT && self.can_seek && self.own_position.is_none() {
            self.own_position = self.file.stream_position().ok();
        }
        self
    }

    /// A second handle on a regular file that is long enough to be worth reading on several threads.
    pub fn second_handle(&self) -> Option<impl crate::ReadAt + use<>> {
        const MIN_BYTES: u64 = 1 << 20;
        let is_suited =
            platform::CAN_READ_AT && self.can_seek && self.metadata.is_file() && self.metadata.len() >= MIN_BYTES;
        is_suited.then(|| self.file.try_clone().ok()).flatten()
    }

    /// Why removing the file could lose something that was not read, if there is a reason.
    pub fn reason_to_keep(&self) -> Option<&'static str> {
        let Ok(now) = fs::symlink_metadata(self.path.as_ref()?) else { return Some("it was moved while being read") };
        let version = |metadata: &Metadata| (metadata.len(), metadata.modified().ok());
        if !now.is_file() {
            Some("it is not a regular file")
        } else if !platform::is_same_file(&now, &self.metadata) || version(&now) != version(&self.metadata) {
            Some("it changed while being read")
        } else {
            None
        }
    }

    /// Removes the file. Standard input has no name to remove.
    pub fn remove(self) -> Result<()> {
        drop(self.file);
        self.path.map_or(Ok(()), fs::remove_file).with_context(|| format!("{}: cannot remove", self.name))
    }

    /// The path beside which an output can go, which rules out devices and names like `/dev/fd/63`.
    pub fn path_for_output(&self) -> Result<Option<&Path>> {
        let Some(path) = self.path() else { return Ok(None) };
        let is_fifo = || fs::symlink_metadata(path).is_ok_and(|entry| platform::is_fifo(&entry));
        ensure!(self.metadata.is_file() || is_fifo(), "{}: is not a regular file; use -o FILE or -c", self.name);
        Ok(Some(path))
    }
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = match &mut self.own_position {
            Some(position) => platform::read_at(&self.file, buffer, *position).inspect(|&len| *position += len as u64),
            None if self.peeked.is_empty() => self.file.read(buffer),
            None => self.peeked.read(buffer),
        }?;
        if let Some(bar) = &self.bar {
            bar.inc(len as u64);
        }
        Ok(len)
    }
}

impl Seek for Input {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        if !self.can_seek {
            return Err(io::ErrorKind::NotSeekable.into());
        }
        let position = match (self.own_position, to) {
            (Some(position), SeekFrom::Current(distance)) => {
                position.checked_add_signed(distance).ok_or(io::ErrorKind::InvalidInput)?
            }
            _ => self.file.seek(to)?,
        };
        self.own_position = self.own_position.and(Some(position));
        if let Some(bar) = &self.bar {
            bar.set_position(position);
        }
        Ok(position)
    }
}
