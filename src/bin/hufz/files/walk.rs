//! Going through a tree of folders, and never out of it.
//!
//! Only the folder at hand is held open, so no depth runs out of descriptors. One that is returned to is
//! opened again, and must prove to be the same.

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};

use super::input::Input;
use super::place::Place;
use super::temporary::is_temporary;
use crate::display::names;
use crate::platform::{Folder, Kind, Links, Status};

/// What a walk comes upon.
pub enum Found {
    File(Box<Input>),
    /// A name, and why it was passed over.
    Skipped(String, &'static str),
}

/// Says why a file of this name is not wanted, if it is not.
pub type Filter<'a> = &'a dyn Fn(&Path) -> Option<&'static str>;

/// The regular files under a folder, depth first and in order of their names.
pub struct Walk<'a> {
    filter: Filter<'a>,
    /// That of the last of `levels`, unless it has just been left.
    folder: Folder,
    is_returning: bool,
    levels: Vec<Level>,
}

struct Level {
    path: PathBuf,
    status: Status,
    /// Read to their end beforehand, so that the walk never meets the run's own outputs.
    names: std::vec::IntoIter<OsString>,
}

impl<'a> Walk<'a> {
    /// Starts at `root`, which alone may be a link.
    pub fn new(root: &Path, filter: Filter<'a>) -> Result<Self> {
        let mut walk = Self { filter, folder: Folder::default(), is_returning: false, levels: Vec::new() };
        let place = Place::typed(root);
        walk.enter(&place, Links::Follow).map_err(|error| anyhow!(error).context(place.name()))?;
        Ok(walk)
    }

    fn enter(&mut self, place: &Place, links: Links) -> io::Result<()> {
        let folder = place.folder.open_folder(&place.path, links)?;
        let (status, mut names) = (own_status(&folder)?, folder.names()?);
        names.sort_unstable();
        self.levels.push(Level { path: place.shown(), status, names: names.into_iter() });
        self.folder = folder;
        Ok(())
    }

    /// Opens `level` again: from below, or else by its path, in case the folder below was moved.
    fn reopen(&self, level: &Level) -> Option<Folder> {
        let open = |from: &Folder, path: &Path| {
            let is_same = |folder: &Folder| own_status(folder).is_ok_and(|status| status.is_same_file(&level.status));
            from.open_folder(path, Links::Follow).ok().filter(is_same)
        };
        open(&self.folder, Path::new("..")).or_else(|| open(&Folder::default(), &level.path))
    }

    fn visit(&mut self, place: &Place) -> io::Result<Option<Found>> {
        let reason = match place.status(Links::Stop)?.kind {
            Kind::Folder => return self.enter(place, Links::Stop).map(|()| None),
            Kind::File if is_temporary(&place.path) => "another run's unfinished output",
            Kind::File => match (self.filter)(&place.path) {
                Some(reason) => reason,
                // Something else may have taken the name since it was looked at.
                None => match Input::open_found(place)? {
                    Some(input) => return Ok(Some(Found::File(Box::new(input)))),
                    None => "not a regular file",
                },
            },
            _ => "not a regular file",
        };
        Ok(Some(Found::Skipped(place.name(), reason)))
    }
}

fn own_status(folder: &Folder) -> io::Result<Status> {
    folder.status(Path::new("."), Links::Follow)
}

impl Iterator for Walk<'_> {
    type Item = Result<Found>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let mut level = self.levels.pop()?;
            if self.is_returning {
                match self.reopen(&level) {
                    Some(folder) => (self.folder, self.is_returning) = (folder, false),
                    None if level.names.len() == 0 => continue,
                    None => return Some(Err(anyhow!("{}: was moved during the run", names::escape(level.path)))),
                }
            }
            let Some(name) = level.names.next() else {
                self.is_returning = true;
                continue;
            };
            let place = Place { folder: self.folder.clone(), path: name.into(), folder_path: level.path.clone() };
            self.levels.push(level);
            match self.visit(&place) {
                Ok(None) => {}
                Ok(Some(found)) => return Some(Ok(found)),
                // Such as another run's temporary file or source.
                Err(error) if error.kind() == io::ErrorKind::NotFound => {
                    return Some(Ok(Found::Skipped(place.name(), "gone")));
                }
                Err(error) => return Some(Err(anyhow!(error).context(place.name()))),
            }
        }
    }
}
