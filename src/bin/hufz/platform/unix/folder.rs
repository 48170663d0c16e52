//! A folder that is held open, so that its files are found in it whatever becomes of its path.

use std::ffi::{CString, OsStr, OsString};
use std::fs::File;
use std::io;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::sync::Arc;

use rustix::fs::{self, AtFlags, CWD, Dir, FileType, Mode, OFlags, Stat};
use rustix::io::Errno;

use super::access::Access;
use crate::platform::types::{Kind, Links, Status};

/// Where paths start from. The default is the working folder.
#[derive(Clone, Default)]
pub struct Folder(Option<Arc<OwnedFd>>);

impl Folder {
    /// Opens the folder at `path`.
    pub fn open_folder(&self, path: &Path, links: Links) -> io::Result<Self> {
        Ok(Self(Some(Arc::new(self.open(path, OFlags::RDONLY | OFlags::DIRECTORY, links)?.into()))))
    }

    /// The names of all that it holds.
    pub fn names(&self) -> io::Result<Vec<OsString>> {
        let mut names = Vec::new();
        for entry in Dir::read_from(self.descriptor())? {
            match entry?.file_name().to_bytes() {
                b"." | b".." => {}
                name => names.push(OsStr::from_bytes(name).to_owned()),
            }
        }
        Ok(names)
    }

    /// What is at `path`.
    pub fn status(&self, path: &Path, links: Links) -> io::Result<Status> {
        let flags = if links == Links::Stop { AtFlags::SYMLINK_NOFOLLOW } else { AtFlags::empty() };
        Ok(describe(&fs::statat(self.descriptor(), path, flags)?))
    }

    /// Opens `path` for reading. With [`Links::Stop`] it does not wait for a FIFO's writer either.
    pub fn open_to_read(&self, path: &Path, links: Links) -> io::Result<File> {
        let at_once = if links == Links::Stop { OFlags::NONBLOCK } else { OFlags::empty() };
        match self.open(path, OFlags::RDONLY | at_once, links) {
            // A file server holds a lease on the file, and has been told to give it up.
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => self.open(path, OFlags::RDONLY, links),
            result => result,
        }
    }

    /// Opens what exists at `path` for writing, and leaves its data alone.
    pub fn open_to_write(&self, path: &Path, links: Links) -> io::Result<File> {
        self.open(path, OFlags::WRONLY, links)
    }

    /// Creates a file for writing and reading, no more open than `access`. Nothing may have its name yet.
    pub fn create(&self, path: &Path, access: Option<&Access>) -> io::Result<File> {
        let flags = OFlags::RDWR | OFlags::CREATE | OFlags::EXCL | OFlags::CLOEXEC;
        let mode = Mode::from_raw_mode(Access::creation_mode(access) as fs::RawMode);
        Ok(fs::openat(self.descriptor(), path, flags, mode)?.into())
    }

    /// Renames in one step, over whatever is at `to`.
    pub fn rename(&self, from: &Path, to: &Path) -> io::Result<()> {
        Ok(fs::renameat(self.descriptor(), from, self.descriptor(), to)?)
    }

    /// Renames in one step unless `to` exists. It also fails where the system has no such call.
    pub fn rename_exclusively(&self, from: &Path, to: &Path) -> io::Result<()> {
        #[cfg(any(target_os = "linux", target_os = "android", target_os = "macos"))]
        return Ok(fs::renameat_with(self.descriptor(), from, self.descriptor(), to, fs::RenameFlags::NOREPLACE)?);
        #[cfg(not(any(target_os = "linux", target_os = "android", target_os = "macos")))]
        {
            let _ = (from, to);
            Err(io::ErrorKind::Unsupported.into())
        }
    }

    /// Gives a file a second name.
    pub fn link(&self, from: &Path, to: &Path) -> io::Result<()> {
        Ok(fs::linkat(self.descriptor(), from, self.descriptor(), to, AtFlags::empty())?)
    }

    /// Removes a file's name.
    pub fn remove(&self, path: &Path) -> io::Result<()> {
        Ok(fs::unlinkat(self.descriptor(), path, AtFlags::empty())?)
    }

    /// Puts the name of the file at `path`, which lies in `parent`, on the disk.
    pub fn sync_name(&self, parent: &Path, path: &Path) -> io::Result<()> {
        let result = match self.open(parent, OFlags::RDONLY | OFlags::DIRECTORY, Links::Follow) {
            // A drop box can be written and not read, and only what can be opened can be synced by itself.
            Err(error) if error.kind() == io::ErrorKind::PermissionDenied => {
                sync_file_system(self.open_to_read(path, Links::Stop))
            }
            parent => parent?.sync_all(),
        };
        match result {
            // The file system has no way to be asked.
            Err(error) if matches!(error.kind(), io::ErrorKind::InvalidInput | io::ErrorKind::Unsupported) => Ok(()),
            result => result,
        }
    }

    fn open(&self, path: &Path, flags: OFlags, links: Links) -> io::Result<File> {
        let no_link = if links == Links::Stop { OFlags::NOFOLLOW } else { OFlags::empty() };
        let flags = flags | no_link | OFlags::CLOEXEC | OFlags::NOCTTY;
        Ok(rustix::io::retry_on_intr(|| fs::openat(self.descriptor(), path, flags, Mode::empty()))?.into())
    }

    fn descriptor(&self) -> BorrowedFd<'_> {
        self.0.as_deref().map_or(CWD, AsFd::as_fd)
    }
}

/// Syncs the file system that holds `member`, or failing that all of them.
fn sync_file_system(member: io::Result<File>) -> io::Result<()> {
    #[cfg(target_os = "linux")]
    if let Ok(member) = &member {
        return Ok(fs::syncfs(member)?);
    }
    drop(member);
    fs::sync();
    Ok(())
}

/// The removal of one file, made ready so that a signal handler can do it.
pub struct Removal(Folder, CString);

impl Removal {
    /// That of `path` in `folder`.
    pub fn new(folder: &Folder, path: &Path) -> io::Result<Self> {
        Ok(Self(folder.clone(), CString::new(path.as_os_str().as_bytes()).map_err(|_| Errno::INVAL)?))
    }

    /// Removes the file, without allocating.
    pub fn run(&self) -> io::Result<()> {
        Ok(fs::unlinkat(self.0.descriptor(), self.1.as_c_str(), AtFlags::empty())?)
    }
}

/// What an open file is.
pub fn status(file: impl AsFd) -> io::Result<Status> {
    Ok(describe(&fs::fstat(file)?))
}

fn describe(stat: &Stat) -> Status {
    let kind = match FileType::from_raw_mode(stat.st_mode) {
        FileType::RegularFile => Kind::File,
        FileType::Directory => Kind::Folder,
        FileType::Symlink => Kind::Link,
        FileType::Fifo => Kind::Fifo,
        FileType::BlockDevice => Kind::Disk,
        _ => Kind::Other,
    };
    Status {
        kind,
        len: stat.st_size as u64,
        identity: Some([stat.st_dev.into(), stat.st_ino.into()]),
        links: stat.st_nlink.into(),
        modified: [stat.st_mtime.into(), stat.st_mtime_nsec.into()],
        touched: [stat.st_ctime.into(), stat.st_ctime_nsec.into()],
    }
}
