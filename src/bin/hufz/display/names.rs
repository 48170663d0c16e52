//! Showing file names safely.

use std::ffi::OsStr;
use std::fmt::Write;

/// `name` as Unicode, in which each byte that is not UTF-8 is spelled like `\xFF`.
pub fn to_unicode(name: impl AsRef<OsStr>) -> String {
    let mut text = String::new();
    for chunk in name.as_ref().as_encoded_bytes().utf8_chunks() {
        text.push_str(chunk.valid());
        for byte in chunk.invalid() {
            let _ = write!(text, "\\x{byte:02X}");
        }
    }
    text
}

/// `name` on one line, with nothing in it that a terminal would obey.
pub fn escape(name: impl AsRef<OsStr>) -> String {
    let mut text = String::new();
    for character in to_unicode(name).chars() {
        match character {
            '\n' | '\r' | '\t' => text.extend(character.escape_default()),
            _ if character.is_ascii_control() => drop(write!(text, "\\x{:02X}", u32::from(character))),
            // These break the line, or reverse the direction of what follows.
            '\u{80}'..='\u{9F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' => {
                text.extend(character.escape_unicode());
            }
            _ => text.push(character),
        }
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_a_terminal_would_obey_is_escaped() {
        assert_eq!(escape("naïve 名前's.txt"), "naïve 名前's.txt");
        assert_eq!(escape("a\n\x1B[2J\x7F\u{9B}\u{202E}"), r"a\n\x1B[2J\x7F\u{9b}\u{202e}");
    }
}
