//! The earlier version that `--base` names. A run only ever reads it.

use std::fs::File;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};

use super::place::Place;
use crate::platform::{self, Links, Status};

/// An open base.
pub struct BaseFile {
    file: Arc<File>,
    name: String,
    status: Status,
}

impl BaseFile {
    /// Opens `path`, which must be readable at any offset.
    pub fn open(path: &Path) -> Result<Self> {
        let place = Place::typed(path);
        let name = place.name();
        let failed = || format!("{name}: cannot open the base");
        // Asked first, since opening a FIFO would wait for its writer.
        let kind = place.status(Links::Follow).with_context(failed)?.kind;
        ensure!(kind.is_storage(), "{name}: a base must be a regular file or a disk");
        let file = place.folder.open_to_read(&place.path, Links::Follow).with_context(failed)?;
        Ok(Self { status: platform::status(&file).with_context(failed)?, file: Arc::new(file), name })
    }

    /// What messages call it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What it was when it was opened.
    pub fn status(&self) -> &Status {
        &self.status
    }

    /// Whether it has been written to since.
    pub fn has_changed(&self) -> bool {
        platform::status(&*self.file).is_ok_and(|now| now.has_changed_since(&self.status))
    }

    /// The base as the library takes it.
    pub fn for_library(&self) -> hufz::Base {
        hufz::Base::new(Arc::clone(&self.file))
    }
}
