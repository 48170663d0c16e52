//! The formats, and the names of their files.

use std::path::{Path, PathBuf};

/// A kind of compressed file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    #[default]
    Huf,
    #[value(alias = "gz")]
    Gzip,
    Z,
    Plain,
}

/// What a compressed file's name may end in, its format, and what the original's name has in its place.
const EXTENSIONS: [(&str, Format, &str); 4] =
    [("huf", Format::Huf, ""), ("gz", Format::Gzip, ""), ("tgz", Format::Gzip, "tar"), ("Z", Format::Z, "")];
/// Those of the formats that only other programs write.
const FOREIGN_EXTENSIONS: [&str; 8] = ["7z", "br", "bz2", "lz", "lz4", "xz", "zip", "zst"];

impl Format {
    /// The value of `--format`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Huf => "huf",
            Self::Gzip => "gzip",
            Self::Z => "z",
            Self::Plain => "plain",
        }
    }

    /// What messages call it.
    pub fn title(self) -> &'static str {
        match self {
            Self::Huf => ".huf",
            Self::Z => ".Z",
            Self::Gzip | Self::Plain => self.name(),
        }
    }

    /// The end of its files' names, after the dot.
    pub fn extension(self) -> Option<&'static str> {
        EXTENSIONS.into_iter().find(|&(_, format, _)| format == self).map(|(extension, ..)| extension)
    }

    /// Whether it marks its own end and carries checksums. Files of such a format can be joined, and
    /// damage to them is noticed.
    pub fn is_framed(self) -> bool {
        matches!(self, Self::Huf | Self::Gzip)
    }

    /// The format that `path` is named for, in any letter case.
    pub fn of_name(path: &Path) -> Option<Self> {
        EXTENSIONS.into_iter().find(|(extension, ..)| ends_in(path, extension)).map(|(_, format, _)| format)
    }
}

/// Whether `path` is named like a compressed file of any program's.
pub fn is_named_compressed(path: &Path) -> bool {
    Format::of_name(path).is_some() || FOREIGN_EXTENSIONS.iter().any(|extension| ends_in(path, extension))
}

/// `path` with `extension` after its whole name.
pub fn packed_path(path: &Path, extension: &str) -> PathBuf {
    [path.as_os_str(), extension.as_ref()].join(".".as_ref()).into()
}

/// The path of the original of a file that is named for a format.
pub fn original_path(path: &Path) -> PathBuf {
    let known = EXTENSIONS.into_iter().find(|(extension, ..)| ends_in(path, extension));
    path.with_extension(known.map_or("", |(.., original)| original))
}

fn ends_in(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}
