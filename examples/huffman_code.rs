//! Builds a Huffman code for the words of standard input, and prints those of the commonest.
//!
//! ```text
//! cargo run --example huffman_code < README.md
//! ```

use std::cmp::Reverse;
use std::error::Error;
use std::io::{self, Write};

use hufz::textbook::{Trie, count};

const SHOWN_WORDS: usize = 10;

fn main() -> Result<(), Box<dyn Error>> {
    let text = io::read_to_string(io::stdin())?;
    let words: Vec<&str> = text.split_whitespace().collect();
    let counts = count(words.iter().copied());
    let trie = Trie::huffman(counts.clone())?;

    let mut table: Vec<_> = trie.codewords().collect();
    table.sort_by_key(|&(word, _)| Reverse(counts[word]));
    let mut out = io::stdout().lock();
    for (word, codeword) in table.iter().take(SHOWN_WORDS) {
        writeln!(out, "{:>8}  {codeword:<12}  {word}", counts[*word])?;
    }

    let bits = trie.encode(words.iter().copied())?;
    let decoded: Vec<&str> = trie.decode(bits.iter(), words.len()).collect::<hufz::Result<_>>()?;
    assert_eq!(decoded, words);
    writeln!(out, "{} words, {} distinct, in {} bits", words.len(), counts.len(), bits.len())?;
    Ok(())
}
