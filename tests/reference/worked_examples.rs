//! The document's examples, read from the page itself.

use crate::decoder::conventions::{Input, crc32};
use crate::decoder::features::Features;
use crate::{decoder, verdict, writer};

const PAGE: &str = include_str!("../../docs/format.md");

/// The bytes in backquotes that follow `words` on the page.
fn quoted_after(words: &str) -> Vec<u8> {
    let quoted = PAGE.split_once(words).unwrap().1.split('`').nth(1).unwrap();
    quoted.split(' ').map(|word| u8::from_str_radix(word, 16).unwrap()).collect()
}

/// The bytes of each worked example: the pairs of hex digits that its lines start with.
fn examples() -> Vec<Vec<u8>> {
    let hex = |word: &str| u8::from_str_radix(word, 16).ok().filter(|byte| format!("{byte:02X}") == word);
    let blocks = PAGE.split_once("## Worked examples").unwrap().1.split("```text").skip(1);
    let bytes_of = |block: &str| {
        let lines = block.lines().take_while(|line| *line != "```");
        lines.flat_map(|line| line.split_whitespace().map_while(hex)).collect()
    };
    blocks.map(bytes_of).collect()
}

#[test]
fn the_examples_give_what_the_page_says() {
    let [stored, serial, by_node] = examples().try_into().expect("every example is checked here");
    assert_eq!(stored.len(), 31);
    assert_eq!(verdict(&stored, "stored").unwrap(), b"abracadabra");
    assert_eq!(verdict(&serial, "serial").unwrap(), b"abracadabra".repeat(3));

    let mut input = Input(&by_node);
    assert_eq!(decoder::array(&mut input, 11, &mut Features::default()).unwrap(), b"abracadabra");
    assert!(input.0.is_empty());
    assert_eq!(writer::assert_array(&by_node, 11, "by node"), b"abracadabra");
}

#[test]
fn the_examples_within_sections_give_what_the_page_says() {
    let (tight, met) = (quoted_after("as a tight array is"), &mut Features::default());
    assert_eq!(decoder::tight::array(&mut Input(&tight), 11, met).unwrap(), b"abracadabra");
    let adaptive = quoted_after("`abba` is the payload");
    assert_eq!(crate::payload_verdict(12, &adaptive, 4, "adaptive").unwrap(), b"abba");
}

#[test]
fn the_crc_has_the_standard_check_value() {
    assert_eq!(crc32(b"123456789"), 0xCBF4_3926);
}
