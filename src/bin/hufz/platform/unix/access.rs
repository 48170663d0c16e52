//! Who may use a file: its owner, group, mode and access control list.

use std::fs::{File, Metadata, Permissions};
use std::io;
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};

const OWNER_BITS: u32 = 0o700;

/// Who may use a source, to be given to its output.
pub struct Access {
    owner: u32,
    group: u32,
    mode: u32,
    list: Option<Vec<u8>>,
}

impl Access {
    /// That of `file`, which `metadata` describes.
    pub fn of(file: &File, metadata: &Metadata) -> Self {
        let (mode, list) = match list::read(file) {
            Ok(list) => (metadata.mode() & 0o777, list),
            // A list that cannot be read may shut out anyone.
            Err(_) => (metadata.mode() & OWNER_BITS, None),
        };
        Self { owner: metadata.uid(), group: metadata.gid(), mode, list }
    }

    /// Keeps a new file from all but its owner until it is given `access`. Without one, the umask decides.
    pub(super) fn creation_mode(access: Option<&Self>) -> u32 {
        access.map_or(0o666, |access| access.mode & 0o600)
    }

    /// Gives it to `file` as far as the user and the file system allow, and never gives more.
    /// `note` gets the error of each call that fails.
    pub fn give_to(&self, file: &File, mut note: impl FnMut(io::Error)) {
        let mut succeeds = |result: io::Result<()>| result.map_err(&mut note).is_ok();
        // A service's seccomp filter often kills on `fchown`, so it is called only for a change.
        let (owner, group) = file.metadata().map_or((None, None), |new| (Some(new.uid()), Some(new.gid())));
        let has_group = (owner != Some(self.owner) && succeeds(fchown(file, Some(self.owner), Some(self.group))))
            || group == Some(self.group)
            || succeeds(fchown(file, None, Some(self.group)));
        // Having no list takes a call too: the folder may have passed one on, which the mode would bring to life.
        let has_list = (has_group || self.list.is_none()) && succeeds(list::write(file, self.list.as_deref()));
        let mode = if !has_list {
            self.mode & OWNER_BITS
        } else if has_group {
            self.mode
        } else {
            // In another group, anyone may have changed class: both get only what both had.
            let shared = (self.mode >> 3) & self.mode & 0o7;
            (self.mode & OWNER_BITS) | (shared << 3) | shared
        };
        succeeds(file.set_permissions(Permissions::from_mode(mode)));
    }
}

#[cfg(target_os = "linux")]
mod list {
    use std::fs::File;
    use std::io;

    use rustix::fs::{XattrFlags, fgetxattr, fremovexattr, fsetxattr};
    use rustix::io::Errno;

    const NAME: &str = "system.posix_acl_access";
    /// Room for a thousand entries. A longer list counts as one that cannot be read.
    const MAX_BYTES: usize = 8 << 10;

    pub fn read(file: &File) -> io::Result<Option<Vec<u8>>> {
        let mut list = [0; MAX_BYTES];
        match fgetxattr(file, NAME, &mut list) {
            Err(Errno::NODATA | Errno::NOTSUP | Errno::NOSYS) => Ok(None),
            len => Ok(Some(list[..len?].to_vec())),
        }
    }

    pub fn write(file: &File, list: Option<&[u8]>) -> io::Result<()> {
        match list {
            Some(list) => Ok(fsetxattr(file, NAME, list, XattrFlags::empty())?),
            None if read(file)?.is_some() => Ok(fremovexattr(file, NAME)?),
            None => Ok(()),
        }
    }
}

/// Other systems keep their lists where `rustix` does not reach.
#[cfg(not(target_os = "linux"))]
mod list {
    use std::fs::File;
    use std::io;

    pub fn read(_: &File) -> io::Result<Option<Vec<u8>>> {
        Ok(None)
    }

    pub fn write(_: &File, _: Option<&[u8]>) -> io::Result<()> {
        Ok(())
    }
}
