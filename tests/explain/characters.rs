//! Characters as symbols: reading them, lining them up, and keeping them harmless.

use serde_json::json;

use crate::support::*;

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn text_counts_characters_and_a_file_bytes() {
    let report = json(&["--text", "é漢漢"], b"");
    assert_eq!(report["counts"], json!({ "漢": 2, "é": 1 }));
    assert_eq!([&report["original_bits"], &report["symbol_bits"]], [64, 16]);
    assert_eq!(json(&[], "aé".as_bytes())["counts"], json!({ "a": 1, "0xC3": 1, "0xA9": 1 }));
}

#[test]
fn wide_characters_keep_columns_aligned() {
    let table = "  漢          3  0            3\n  é           2  11           4\n";
    assert_contains(&text(&["--text", "漢漢漢ééa"], b""), table);
}

#[test]
fn every_marked_encoding_gives_the_same_counts_wherever_reads_end() {
    for lead in ["", "x", "xx", "xxx"] {
        let original = lead.to_owned() + &"😀".repeat(50_000) + "é漢";
        let marked = format!("\u{FEFF}{original}");
        let expected = json(&["--chars"], original.as_bytes())["counts"].clone();
        assert_eq!([&expected["😀"], &expected["漢"]], [50_000, 1]);
        for file in [utf16(&marked, u16::to_le_bytes), utf16(&marked, u16::to_be_bytes), marked.into_bytes()] {
            assert_eq!(json(&["--chars"], &file)["counts"], expected);
        }
    }
}

#[test]
fn anything_else_gets_its_cause() {
    for (file, cause) in [
        (&b"caf\xE9 au lait"[..], "byte 3 (0xE9) is not UTF-8"),
        (b"caf\xC3", "ends inside a UTF-8 character"),
        (&utf16("plain", u16::to_le_bytes), "without a byte-order mark"),
        (b"\xFF\xFE\0\0a\0\0\0", "UTF-32"),
        (b"\xFF\xFEa\0b", "ends inside a UTF-16 character, at byte 4"),
        (b"\xFF\xFE\0\xD8a\0", "at byte 2 is half of a surrogate pair"),
    ] {
        assert_fails(&["--chars"], file, 1, cause);
        assert_fails(&["--chars", "--json", "-m", "rle"], file, 1, cause);
    }
}

#[test]
fn nothing_reaches_the_terminal_that_it_would_obey() {
    let hostile = "\x1B[2J\x07\r\t\x7F\u{9B}\\ ␣\u{301}\u{A0}";
    for method in METHODS {
        for format in ["--steps", "--json"] {
            let output = text(&["--text", hostile, "-m", method, format], b"");
            assert!(!output.contains(|each: char| each.is_control() && each != '\n'), "{output:?}");
        }
    }
    let output = text(&["--text", &format!("{hostile}\u{202E}")], b"");
    for label in [r"\x1B", r"\r", r"\x7F", r"\u{9B}", r"\\", "␣", r"\u{2423}", r"\u{301}", r"\u{A0}", r"\u{202E}"] {
        assert_contains(&output, &format!("\n  {label} "));
    }
    let counts = &json(&["--text", hostile], b"")["counts"];
    assert!(hostile.chars().all(|each| counts[each.to_string()] == 1), "{counts}");
}
