//! What every system's module speaks in.

/// What a name or an open file is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    File,
    Folder,
    Link,
    /// A pipe, named or not.
    Fifo,
    /// A disk or a partition, which keeps data and can seek.
    #[cfg(unix)]
    Disk,
    /// A terminal, a socket or any other device.
    Other,
}

impl Kind {
    /// Whether it keeps data, at offsets that can be sought.
    pub fn is_storage(self) -> bool {
        !matches!(self, Self::Folder | Self::Link | Self::Fifo | Self::Other)
    }

    /// Whether it keeps data and is no regular file.
    pub fn is_disk(self) -> bool {
        self.is_storage() && self != Self::File
    }
}

/// A file at one moment. The numbers are wide enough for any system's, and are only compared.
#[derive(Clone, Copy)]
pub struct Status {
    pub kind: Kind,
    pub len: u64,
    /// The device, and the file's number on it.
    pub(super) identity: Option<[i128; 2]>,
    pub(super) links: i128,
    pub(super) modified: [i128; 2],
    /// When anything about it last changed. Unlike `modified`, this cannot be set back.
    pub(super) touched: [i128; 2],
}

impl Status {
    /// Whether both are of one file, under whatever names.
    pub fn is_same_file(&self, other: &Self) -> bool {
        self.identity.is_some() && self.identity == other.identity
    }

    /// Whether the file may hold other data than at the time of `earlier`.
    pub fn has_changed_since(&self, earlier: &Self) -> bool {
        // Gaining or losing another name touches a file too.
        let was_touched = self.touched != earlier.touched && self.links == earlier.links;
        (self.len, self.modified) != (earlier.len, earlier.modified) || was_touched
    }
}

/// What to do when the last part of a path is a symbolic link.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Links {
    Follow,
    /// Describe the link itself, and refuse to open it.
    Stop,
}

/// Why a wait for input ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wait {
    /// A read will not block.
    Ready,
    TimedOut,
    /// The alarm's other end was closed.
    Woken,
}
