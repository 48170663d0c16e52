//! An input's whole life: opening it, looking at its first bytes, and removing it.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, IsTerminal, PipeReader, Read, Seek, SeekFrom};
use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use hufz::ReadAt;
use indicatif::ProgressBar;

use super::place::Place;
use super::shared::Shared;
use super::temporary::is_temporary;
use super::tether::Tethered;
use super::{ending, is_standard_stream};
use crate::display::report::Reporter;
use crate::platform::{self, Kind, Links, Status, Wait};

/// An unbuffered file or standard input. Seeking fails unless it is sure to work, as it is not on a tape.
pub struct Input {
    file: File,
    /// `None` for standard input.
    place: Option<Place>,
    name: String,
    /// As it was before the first read.
    status: Status,
    can_seek: bool,
    /// The position, once it is kept here and no longer by the system.
    own_position: Option<u64>,
    /// Bytes that were looked at and could not be put back.
    peeked: VecDeque<u8>,
    /// Ends a wait for data, once its other end is closed.
    alarm: Option<PipeReader>,
    /// A descriptor that cannot be read never gets ready, so the first read is not waited for.
    has_given_data: bool,
    bar: Option<ProgressBar>,
}

impl Input {
    /// Opens `path`, or standard input for `-`.
    pub fn open(path: &Path) -> Result<Self> {
        let place = (!is_standard_stream(path)).then(|| Place::typed(path));
        let name = place.as_ref().map_or_else(|| "standard input".to_owned(), Place::name);
        let file = place.as_ref().map_or_else(platform::standard_input, open_typed);
        file.and_then(|file| Self::new(file, place, name.clone())).context(name)
    }

    /// Opens what a walk found, if it is a regular file.
    pub(super) fn open_found(place: &Place) -> io::Result<Option<Self>> {
        let input = Self::new(place.folder.open_to_read(&place.path, Links::Stop)?, Some(place.clone()), place.name())?;
        Ok((input.status.kind == Kind::File).then_some(input))
    }

    fn new(file: File, place: Option<Place>, name: String) -> io::Result<Self> {
        ending::blame(&name);
        let status = platform::status(&file)?;
        let (can_seek, peeked) = (status.kind.is_storage(), VecDeque::new());
        let (own_position, alarm, bar) = (None, None, None);
        Ok(Self { file, place, name, status, can_seek, own_position, peeked, alarm, has_given_data: false, bar })
    }

    /// What messages call it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Where it is, unless it is standard input.
    pub fn place(&self) -> Option<&Place> {
        self.place.as_ref()
    }

    /// What it was when it was opened.
    pub fn status(&self) -> &Status {
        &self.status
    }

    /// A regular file, for its attributes. Those of a pipe or a device say nothing about the data.
    pub(super) fn regular_file(&self) -> Option<&File> {
        (self.status.kind == Kind::File).then_some(&self.file)
    }

    /// Whether it is a folder, which opens like a file but cannot be read.
    pub fn is_folder(&self) -> bool {
        self.status.kind == Kind::Folder
    }

    /// Whether a person would have to type the bytes.
    pub fn is_terminal(&self) -> bool {
        !self.can_seek && self.file.is_terminal()
    }

    /// Whether a read may have to wait for another program.
    pub fn can_stall(&self) -> bool {
        !self.status.kind.is_storage()
    }

    /// From now on, reading moves the progress bar, if anyone is watching.
    pub fn show_progress(&mut self, reporter: &mut Reporter) {
        if reporter.is_watched() && !self.is_terminal() {
            self.bar = reporter.follow(&self.name, self.regular_file().map(|_| self.status.len));
        }
    }

    /// The first `len` unread bytes, or all if there are fewer. They stay unread.
    pub fn peek(&mut self, len: usize) -> Result<Vec<u8>> {
        let mut head = Vec::with_capacity(len);
        let result = self.by_ref().take(len as u64).read_to_end(&mut head);
        result.with_context(|| format!("{}: cannot read", self.name))?;
        if self.seek_relative(-(head.len() as i64)).is_err() {
            self.can_seek = false;
            head.iter().rev().for_each(|&byte| self.peeked.push_front(byte));
        }
        Ok(head)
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
        if self.can_seek && self.own_position.is_none() {
            self.own_position = self.file.stream_position().ok();
        }
        self
    }

    /// The rest of a regular file that is long enough to be worth reading on several threads.
    pub fn share(&self) -> Option<Shared<'_>> {
        const MIN_BYTES: u64 = 1 << 20;
        let mut file = self.regular_file().filter(|_| self.can_seek && self.status.len >= MIN_BYTES)?;
        let start = file.stream_position().ok()?;
        Some(Shared { file, start, bar: self.bar.as_ref() })
    }

    /// Moves on to the end of a regular file, for whoever shares standard input.
    pub fn skip_to_end(&mut self) -> io::Result<()> {
        self.seek(SeekFrom::End(0)).map(drop)
    }

    /// Ties the input to `output`: once that fails or is dropped, a read that waits for data fails too.
    /// Without two descriptors to spare, it goes on waiting.
    pub fn tether<W>(&mut self, output: W) -> Tethered<W> {
        let (alarm, cord) = self.can_stall().then(io::pipe).and_then(Result::ok).unzip();
        self.alarm = alarm;
        Tethered { output, cord }
    }

    /// Whether there is something to read, or the input has ended, before `deadline`.
    pub fn is_ready_before(&self, deadline: Instant) -> io::Result<bool> {
        Ok(Instant::now() < deadline && platform::wait_for_input(&self.file, None, Some(deadline))? == Wait::Ready)
    }

    /// Whether it is a regular file that has been written to since it was opened.
    pub fn has_changed(&self) -> bool {
        let now = self.regular_file().map(platform::status);
        now.is_some_and(|now| now.is_ok_and(|now| now.has_changed_since(&self.status)))
    }

    /// Why removing the file could lose something that was not read, if there is a reason.
    pub fn reason_to_keep(&self) -> Option<&'static str> {
        let place = self.place.as_ref()?;
        let Ok(now) = place.status(Links::Stop) else { return Some("it was moved while being read") };
        if now.kind != Kind::File {
            Some("it is not a regular file")
        } else if is_temporary(&place.path) {
            Some("it may be another run's unfinished output")
        } else if !now.is_same_file(&self.status) || now.has_changed_since(&self.status) {
            Some("it changed while being read")
        } else {
            None
        }
    }

    /// Removes the file. Standard input has no name to remove.
    pub fn remove(self) -> Result<()> {
        drop(self.file);
        let removed = self.place.map_or(Ok(()), |place| place.folder.remove(&place.path));
        removed.with_context(|| format!("{}: cannot remove", self.name))
    }

    /// The place beside which an output can go, which rules out devices and names like `/dev/fd/63`.
    pub fn place_for_output(&self) -> Result<Option<&Place>> {
        let Some(place) = self.place() else { return Ok(None) };
        let is_fifo = || place.status(Links::Stop).is_ok_and(|entry| entry.kind == Kind::Fifo);
        ensure!(self.status.kind == Kind::File || is_fifo(), "{}: is not a regular file; use -o FILE or -c", self.name);
        Ok(Some(place))
    }

    fn read_from_system(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.alarm.is_some()
            && self.has_given_data
            && platform::wait_for_input(&self.file, self.alarm.as_ref(), None)? == Wait::Woken
        {
            return Err(io::Error::other("the output has failed"));
        }
        platform::read(&self.file, buffer).inspect(|&len| self.has_given_data = len > 0)
    }
}

/// A name like `/dev/stdin` opens `/dev/null` if the descriptor was closed, and nothing if it is a socket
/// or another user's pipe.
fn open_typed(place: &Place) -> io::Result<File> {
    match place.folder.open_to_read(&place.path, Links::Follow) {
        Ok(file) if platform::status(&file)?.kind != Kind::Other => Ok(file),
        Ok(file) => platform::named_descriptor(&place.path).transpose().map(|_| file),
        Err(error) => platform::named_descriptor(&place.path).unwrap_or(Err(error)),
    }
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = match &mut self.own_position {
            Some(position) => self.file.read_at(buffer, *position).inspect(|&len| *position += len as u64),
            None if self.peeked.is_empty() => self.read_from_system(buffer),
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
