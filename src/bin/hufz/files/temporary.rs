//! The temporary name of an unfinished output, which is removed on an error or a signal.

use std::fs::File;
use std::hash::{BuildHasher, RandomState};
use std::io;
use std::path::Path;

use anyhow::anyhow;

use super::ending::with_temporary_file;
use super::place::Place;
use crate::display::failure;
use crate::platform::{Access, Links, Removal};

// The name is not made from the output's, which may be as long as a name can be.
const PREFIX: &str = ".hufz-";
const RANDOM_CHARACTERS: usize = 6;
const SUFFIX: &str = ".tmp";
const ALPHABET: &[u8] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
/// More names than this are taken only on a file system that says so of every name.
const MAX_ATTEMPTS: usize = 100;

/// Whether `path` is named as some run's unfinished output is.
pub fn is_temporary(path: &Path) -> bool {
    let random = path.file_name().and_then(|name| name.to_str()?.strip_prefix(PREFIX)?.strip_suffix(SUFFIX));
    random.is_some_and(|random| random.len() == RANDOM_CHARACTERS && random.bytes().all(|c| ALPHABET.contains(&c)))
}

fn random_name() -> String {
    let character = |index| char::from(ALPHABET[RandomState::new().hash_one(index) as usize % ALPHABET.len()]);
    format!("{PREFIX}{}{SUFFIX}", String::from_iter((0..RANDOM_CHARACTERS).map(character)))
}

/// Stands for the one temporary name that exists at a time. Dropping it removes the file.
pub struct TemporaryName(Place);

impl TemporaryName {
    /// Creates an empty file beside `output`, no more open than `access`.
    pub fn create(output: &Place, access: Option<&Access>) -> io::Result<(File, Self)> {
        for _ in 0..MAX_ATTEMPTS {
            let place = output.renamed(|_| output.parent().join(random_name()));
            let removal = Removal::new(&place.folder, &place.path)?;
            let created = with_temporary_file(|pending| {
                debug_assert!(pending.is_none(), "outputs are written one at a time");
                place.folder.create(&place.path, access).inspect(|_| *pending = Some(removal))
            });
            match created {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
                created => return created.map(|file| (file, Self(place))),
            }
        }
        Err(io::Error::other("every temporary name is taken"))
    }

    /// Gives the file the name of `output`, in one step. Without `replace`, a file of that name is an error.
    pub fn rename(self, output: &Place, replace: bool) -> io::Result<()> {
        with_temporary_file(|pending| {
            if replace { self.0.folder.rename(&self.0.path, &output.path) } else { self.rename_unless_taken(output) }
                .map(|()| *pending = None)
        })
    }

    /// Tries the ways that leave no gap for another file to appear in. NFS has only the second, and some
    /// FUSE file systems have neither.
    fn rename_unless_taken(&self, output: &Place) -> io::Result<()> {
        let Place { folder, path, .. } = &self.0;
        if folder.rename_exclusively(path, &output.path).is_ok() {
            return Ok(());
        } else if folder.link(path, &output.path).is_ok() {
            return folder.remove(path);
        }
        match output.status(Links::Stop) {
            Ok(_) => Err(io::ErrorKind::AlreadyExists.into()),
            Err(error) if error.kind() == io::ErrorKind::NotFound => folder.rename(path, &output.path),
            Err(error) => Err(error),
        }
    }
}

impl Drop for TemporaryName {
    fn drop(&mut self) {
        if let Some(Err(error)) = with_temporary_file(|pending| pending.take().as_ref().map(Removal::run))
            && error.kind() != io::ErrorKind::NotFound
        {
            failure::say(failure::describe(&anyhow!(error).context(format!("{}: cannot remove", self.0.name()))));
        }
    }
}
