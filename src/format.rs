//! Telling compressed formats by their first bytes.

use std::fmt;

/// The first bytes of every `.huf` frame. The first is neither ASCII nor the start of a UTF-8 character.
pub const HUF_MAGIC: [u8; 4] = *b"\x8Ehuf";

/// A kind of compressed data. The textbook's [plain](crate::plain) file has no mark, and so is not among them.
///
/// ```
/// use hufz::Format;
///
/// let packed = hufz::compress(b"abracadabra", &hufz::Options::new())?;
/// assert_eq!(Format::detect(&packed), Some(Format::Huf));
/// assert_eq!(Format::detect(b"\xFD7zXZ\0").map(Format::name), Some("xz"));
/// assert_eq!(Format::detect(b"abracadabra"), None);
/// # Ok::<(), hufz::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// hufz's own.
    Huf,
    /// That of Unix `compress`; see [`dot_z`](crate::dot_z).
    DotZ,
    /// See [`gzip`](crate::gzip).
    Gzip,
    /// One that this version cannot read. A later version that can will give it a variant.
    #[non_exhaustive]
    Other {
        /// What people call it.
        name: &'static str,
    },
}

const MAGICS: &[(&[u8], Format)] = &[
    (&HUF_MAGIC, Format::Huf),
    (b"\x1F\x8B", Format::Gzip),
    (b"\x1F\x9D", Format::DotZ),
    (b"\x1F\x1E", Format::Other { name: "Unix pack" }),
    (b"\x1F\xA0", Format::Other { name: "SCO compress" }),
    (b"\x28\xB5\x2F\xFD", Format::Other { name: "zstd" }),
    (b"\xFD7zXZ", Format::Other { name: "xz" }),
    (b"PK\x03\x04", Format::Other { name: "zip" }),
    (b"PK\x05\x06", Format::Other { name: "zip" }),
    (b"\x04\x22\x4D\x18", Format::Other { name: "lz4" }),
    (b"7z\xBC\xAF", Format::Other { name: "7-Zip" }),
];

impl Format {
    /// [`detect`](Self::detect) looks at no more bytes than this, in any version.
    pub const HEAD_BYTES: usize = 16;

    /// The format of data that begins with `head`, if it is a known one.
    pub fn detect(head: &[u8]) -> Option<Self> {
        // Its three letters alone could begin a text.
        let bzip2 = matches!(head, [b'B', b'Z', b'h', b'1'..=b'9', ..]).then_some(Self::Other { name: "bzip2" });
        MAGICS.iter().find(|(magic, _)| head.starts_with(magic)).map(|&(_, format)| format).or(bzip2)
    }

    /// What people call it.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Huf => "hufz (.huf)",
            Self::DotZ => "Unix compress (.Z)",
            Self::Gzip => "gzip",
            Self::Other { name } => name,
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

/// What a file that begins with `head` seems to be, for telling a user who took it for something else.
pub fn looks_like(head: &[u8]) -> Option<&'static str> {
    let is_text = |byte: &u8| !byte.is_ascii_control() || byte.is_ascii_whitespace();
    // `head` may stop inside a character.
    let is_utf8 = str::from_utf8(head).map_or_else(|error| error.error_len().is_none(), |_| true);
    let has_utf16_mark = head.starts_with(b"\xFF\xFE") || head.starts_with(b"\xFE\xFF");
    let text = (has_utf16_mark || (is_utf8 && head.iter().all(is_text))).then_some("plain text");
    Format::detect(head).map(Format::name).or(text)
}
