//! Files and folders on Windows, where a folder is known only by its path.

use std::ffi::OsString;
use std::fs::{self, File, Metadata, Permissions};
use std::io;
use std::os::windows::fs::{MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};

use crate::platform::types::{Kind, Links, Status};

/// `FILE_FLAG_BACKUP_SEMANTICS`, without which a folder cannot be opened.
const FOLDERS_TOO: u32 = 0x0200_0000;
/// `FILE_FLAG_OPEN_REPARSE_POINT`.
const LINK_ITSELF: u32 = 0x0020_0000;

pub struct Access(Permissions);

impl Access {
    pub fn of(_: &File, metadata: &Metadata) -> Self {
        Self(metadata.permissions())
    }

    pub fn give_to(&self, file: &File, note: impl FnMut(io::Error)) {
        file.set_permissions(self.0.clone()).unwrap_or_else(note);
    }
}

#[derive(Clone, Default)]
pub struct Folder(PathBuf);

impl Folder {
    pub fn open_folder(&self, path: &Path, links: Links) -> io::Result<Self> {
        match self.status(path, links)?.kind {
            Kind::Folder => Ok(Self(std::path::absolute(self.0.join(path))?)),
            _ => Err(io::ErrorKind::NotADirectory.into()),
        }
    }

    pub fn names(&self) -> io::Result<Vec<OsString>> {
        fs::read_dir(&self.0)?.map(|entry| Ok(entry?.file_name())).collect()
    }

    pub fn status(&self, path: &Path, links: Links) -> io::Result<Status> {
        let flags = FOLDERS_TOO | if links == Links::Stop { LINK_ITSELF } else { 0 };
        status(&File::options().access_mode(0).custom_flags(flags).open(self.0.join(path))?)
    }

    pub fn open_to_read(&self, path: &Path, _: Links) -> io::Result<File> {
        File::options().read(true).custom_flags(FOLDERS_TOO).open(self.0.join(path))
    }

    pub fn open_to_write(&self, path: &Path, _: Links) -> io::Result<File> {
        File::options().write(true).open(self.0.join(path))
    }

    pub fn create(&self, path: &Path, _: Option<&Access>) -> io::Result<File> {
        File::create_new(self.0.join(path))
    }

    pub fn rename(&self, from: &Path, to: &Path) -> io::Result<()> {
        fs::rename(self.0.join(from), self.0.join(to))
    }

    pub fn rename_exclusively(&self, _: &Path, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub fn link(&self, from: &Path, to: &Path) -> io::Result<()> {
        fs::hard_link(self.0.join(from), self.0.join(to))
    }

    pub fn remove(&self, path: &Path) -> io::Result<()> {
        fs::remove_file(self.0.join(path))
    }

    pub fn sync_name(&self, _: &Path, _: &Path) -> io::Result<()> {
        Ok(())
    }
}

pub struct Removal(PathBuf);

impl Removal {
    pub fn new(folder: &Folder, path: &Path) -> io::Result<Self> {
        Ok(Self(folder.0.join(path)))
    }

    pub fn run(&self) -> io::Result<()> {
        fs::remove_file(&self.0)
    }
}

/// The handle's type comes first: the metadata of a pipe says that it is a regular file, seeking one
/// succeeds and does nothing, and all pipes look alike.
pub fn status(file: &File) -> io::Result<Status> {
    let handle_type = winapi_util::file::typ(file)?;
    if !handle_type.is_disk() {
        let kind = if handle_type.is_pipe() { Kind::Fifo } else { Kind::Other };
        return Ok(Status { kind, len: 0, identity: None, links: 0, modified: [0; 2], touched: [0; 2] });
    }
    let (metadata, information) = (file.metadata()?, winapi_util::file::information(file)?);
    let kind = match metadata.file_type() {
        file_type if file_type.is_symlink() => Kind::Link,
        file_type if file_type.is_dir() => Kind::Folder,
        _ => Kind::File,
    };
    Ok(Status {
        kind,
        len: metadata.len(),
        identity: Some([information.volume_serial_number().into(), information.file_index().into()]),
        links: information.number_of_links().into(),
        modified: [metadata.last_write_time().into(), 0],
        touched: [0; 2],
    })
}
