//! Where a file is, for the system and for people.

use std::io;
use std::path::{Path, PathBuf};

use crate::display::names;
use crate::platform::{Folder, Links, Status};

/// A path, and the folder that it starts from. A walk holds that folder open, so that a file and its
/// output stay inside it even if the folders above are renamed or swapped for links.
#[derive(Clone)]
pub struct Place {
    pub(super) folder: Folder,
    pub(super) path: PathBuf,
    /// What led to `folder`, which is nothing for the working folder.
    pub(super) folder_path: PathBuf,
}

impl Place {
    /// A path that the user typed.
    pub fn typed(path: &Path) -> Self {
        Self { folder: Folder::default(), path: path.to_owned(), folder_path: PathBuf::new() }
    }

    /// Whether a walk came upon it.
    pub fn is_found(&self) -> bool {
        !self.folder_path.as_os_str().is_empty()
    }

    /// The whole path, as the user knows it. It is only for showing.
    pub fn shown(&self) -> PathBuf {
        self.folder_path.join(&self.path)
    }

    /// What messages call it.
    pub fn name(&self) -> String {
        names::escape(self.shown())
    }

    /// The place whose path `rename` makes from this one's, by changing only its last part.
    pub fn renamed(&self, rename: impl FnOnce(&Path) -> PathBuf) -> Self {
        Self { path: rename(&self.path), ..self.clone() }
    }

    pub(super) fn status(&self, links: Links) -> io::Result<Status> {
        self.folder.status(&self.path, links)
    }

    /// The folder that holds the file, as a path from `folder`. It is never made absolute, since the
    /// working folder may be deleted, or closed to the user after `sudo -u`.
    pub(super) fn parent(&self) -> &Path {
        self.path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
    }
}
