//! The first bytes of a frame, and of the formats that users mistake for one.

/// The first bytes of every frame. The first is neither ASCII nor the start of a UTF-8 character.
pub const MAGIC: [u8; 4] = *b"\x8Ehuf";
/// The byte after the magic number.
pub const VERSION: u8 = 1;

const OTHER_FORMATS: [(&[u8], &str); 11] = [
    (b"\x1F\x8B", "gzip"),
    (b"\x1F\x9D", "Unix compress (.Z)"),
    (b"\x1F\x1E", "Unix pack"),
    (b"\x1F\xA0", "SCO compress"),
    (b"\x28\xB5\x2F\xFD", "zstd"),
    (b"\xFD7zXZ", "xz"),
    (b"BZh", "bzip2"),
    (b"PK\x03\x04", "zip"),
    (b"PK\x05\x06", "zip"),
    (b"\x04\x22\x4D\x18", "lz4"),
    (b"7z\xBC\xAF", "7-Zip"),
];

/// What a file that begins with `head`, and is no frame, seems to be.
pub fn looks_like(head: &[u8]) -> Option<&'static str> {
    let is_text = |byte: &u8| !byte.is_ascii_control() || byte.is_ascii_whitespace();
    // `head` may stop inside a character.
    let is_utf8 = str::from_utf8(head).map_or_else(|error| error.error_len().is_none(), |_| true);
    let has_utf16_mark = head.starts_with(b"\xFF\xFE") || head.starts_with(b"\xFE\xFF");
    let known = OTHER_FORMATS.iter().find(|(magic, _)| head.starts_with(magic)).map(|&(_, name)| name);
    known.or((has_utf16_mark || (is_utf8 && head.iter().all(is_text))).then_some("plain text"))
}
