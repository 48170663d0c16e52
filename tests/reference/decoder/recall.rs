//! "Recall": the filter of method 11 that names recent words by their age.

use std::collections::VecDeque;

use super::conventions::Input;
use super::features::Features;
use super::{Refusal, Result, must};

pub const FEATURES: &[&str] = &[
    "recall: FF",
    "recall: a whole word",
    "recall: a word's first bytes",
    "recall: a recalled word goes on",
    "recall: a word too short to keep",
    "recall: a word is forgotten",
];

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || b"-.:_".contains(&byte)
}

pub fn undo(text: &[u8], part_bytes: usize, met: &mut Features) -> Result<Vec<u8>> {
    let mut text = Input(text);
    let mut kept: VecDeque<Vec<u8>> = VecDeque::new();
    let mut output = Vec::new();
    while !text.0.is_empty() {
        let of_age = |age: u8| kept.get(usize::from(age)).ok_or(Refusal::Broken("a recalled word exists"));
        let (read_bytes, beginning) = match *text.0 {
            [0xFF, 0xFF, ..] => {
                met.name("recall: FF");
                output.push(text.bytes(2)?[0]);
                continue;
            }
            [0xFF, code @ 0x80..=0x8F, ..] => {
                met.name("recall: a whole word");
                (2, &of_age(code - 0x80)?[..])
            }
            [0xFF, code @ 0x90..=0x9F, count @ 0x80..=0xFF, ..] => {
                met.name("recall: a word's first bytes");
                let (word, k) = (of_age(code - 0x90)?, usize::from(count - 0x80));
                must((1..=word.len()).contains(&k), "k is 1 to the word's length")?;
                (3, &word[..k])
            }
            [0xFF, ..] => return Err(Refusal::Broken("FF begins one of three codes")),
            [b'0'..=b'9', ..] => (0, &[][..]),
            _ => {
                output.push(text.byte()?);
                continue;
            }
        };
        text.bytes(read_bytes)?;
        let added = text.bytes(text.0.iter().take_while(|&&byte| is_word_byte(byte)).count())?;
        met.name_if(read_bytes > 0 && !added.is_empty(), "recall: a recalled word goes on");
        let word = [beginning, added].concat();
        output.extend(&word);
        must(output.len() <= part_bytes, "words stay inside the part")?;
        met.name_if(word.len() < 7, "recall: a word too short to keep");
        if word.len() >= 7 {
            met.name_if(kept.len() == 16, "recall: a word is forgotten");
            kept.push_front(word);
            kept.truncate(16);
        }
    }
    must(output.len() == part_bytes, "the output has part_bytes bytes")?;
    Ok(output)
}
