//! Where an output goes, and whether it may go there.

use std::fs::File;
use std::io;
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};

use super::is_standard_stream;
use super::place::Place;
use crate::platform::{self, Kind, Links, Status};

/// Where an output goes.
pub enum Destination {
    /// Standard output.
    Standard,
    /// A path that the user typed. A link to a FIFO, a device or an inherited descriptor is followed.
    Named(Place),
    /// A path made from the input's. Anyone may have put something there, so a link is never
    /// followed, and a FIFO counts as an existing file.
    Derived(Place),
}

/// How an output is to be written.
pub(super) enum Way<'a> {
    /// Into what is there already, which is never renamed over, removed or given attributes.
    InPlace(File),
    /// As a new file that takes this name in the end.
    Anew(&'a Place),
}

impl Destination {
    /// What the value of `-o` stands for.
    pub fn named(path: &Path) -> Self {
        if is_standard_stream(path) { Self::Standard } else { Self::Named(Place::typed(path)) }
    }

    /// What messages call it.
    pub(super) fn name(&self) -> String {
        match self {
            Self::Standard => "standard output".to_owned(),
            Self::Named(place) | Self::Derived(place) => place.name(),
        }
    }

    /// Fails if the destination is `protected`, under any name. `role` says what that is to the run.
    pub fn refuse(&self, protected: &Status, role: &str) -> Result<()> {
        let target = match self {
            _ if !protected.kind.is_storage() => return Ok(()),
            Self::Standard => platform::standard_output_status(),
            Self::Named(place) | Self::Derived(place) => place.status(Links::Follow),
        };
        let is_protected = target.is_ok_and(|target| target.is_same_file(protected));
        ensure!(!is_protected, "{}: is the same file as the {role}; choose another output", self.name());
        Ok(())
    }

    /// Only `force` lets an output replace a file.
    pub(super) fn way(&self, force: bool) -> Result<Way<'_>> {
        let (place, is_named) = match self {
            Self::Standard => return Ok(Way::InPlace(platform::standard_output()?)),
            Self::Named(place) => (place, true),
            Self::Derived(place) => (place, false),
        };
        if is_named && let Some(descriptor) = platform::named_descriptor(&place.path) {
            return open_descriptor(place, descriptor?, force).map(Way::InPlace);
        }
        let entry = match place.status(Links::Stop) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Way::Anew(place)),
            entry => entry.context("cannot create")?,
        };
        let is_link = entry.kind == Kind::Link;
        let target = if is_link { place.status(Links::Follow).ok() } else { Some(entry) };
        let in_place = match target.filter(|_| is_named || (force && !is_link)) {
            Some(target) if target.kind != Kind::File => Some(open_special(place, &target, is_link, force)?),
            // The shell has redirected a standard stream to the file, and the link is a name for that stream.
            Some(target) if is_link => [platform::standard_output, platform::standard_error]
                .into_iter()
                .flat_map(|open| open())
                .find(|stream| platform::status(stream).is_ok_and(|stream| stream.is_same_file(&target))),
            _ => None,
        };
        ensure!(force || in_place.is_some(), already_exists());
        Ok(in_place.map_or(Way::Anew(place), Way::InPlace))
    }
}

/// A pipe or a device that was inherited only for reading can still be opened for writing.
fn open_descriptor(place: &Place, descriptor: File, force: bool) -> Result<File> {
    let target = platform::status(&descriptor)?;
    if target.kind == Kind::File || (!target.kind.is_disk() && platform::is_writable(&descriptor)) {
        return Ok(descriptor);
    }
    open_special(place, &target, true, force)
}

fn open_special(place: &Place, target: &Status, is_link: bool, force: bool) -> Result<File> {
    if target.kind == Kind::Folder {
        bail!("is a directory; the output must be a file");
    }
    ensure!(force || !target.kind.is_disk(), "is a disk; use -f to overwrite what it holds");
    let links = if is_link { Links::Follow } else { Links::Stop };
    let file = place.folder.open_to_write(&place.path, links).context("cannot open")?;
    ensure!(platform::status(&file)?.kind == target.kind, "was replaced while being opened");
    Ok(file)
}

pub(super) fn already_exists() -> anyhow::Error {
    anyhow!("already exists; use -f to replace it")
}
