//! Running the program, and inputs that several tests use.

use assert_cmd::Command;
use serde_json::Value;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_hufz");
pub const METHODS: [&str; 7] = ["huffman", "shannon-fano", "rle", "lzw", "lz77", "adaptive", "bwt"];

/// `hufz explain` with these arguments, and with `input` on standard input.
pub fn explain(arguments: &[&str], input: &[u8]) -> Command {
    let mut command = Command::new(PROGRAM);
    command.arg("explain").args(arguments).write_stdin(input);
    command
}

/// What a command prints that must succeed, and say nothing on standard error.
#[track_caller]
pub fn printed(command: &mut Command) -> String {
    String::from_utf8(command.assert().success().stderr("").get_output().stdout.clone()).unwrap()
}

#[track_caller]
pub fn text(arguments: &[&str], input: &[u8]) -> String {
    printed(&mut explain(arguments, input))
}

#[track_caller]
pub fn json(arguments: &[&str], input: &[u8]) -> Value {
    serde_json::from_str(&printed(explain(arguments, input).arg("--json"))).unwrap()
}

/// Checks that `hufz explain` prints nothing, and exits with `status` and one line that holds `words`.
#[track_caller]
pub fn assert_fails(arguments: &[&str], input: &[u8], status: i32, words: &str) {
    let outcome = explain(arguments, input).assert().code(status).stdout("");
    let message = String::from_utf8_lossy(&outcome.get_output().stderr);
    assert!(message.contains(words) && message.lines().count() == 1, "{arguments:?}: {message}");
}

#[track_caller]
pub fn assert_contains(output: &str, words: &str) {
    assert!(output.contains(words), "no {words:?} in:\n{output}");
}

pub fn items(array: &Value) -> &[Value] {
    array.as_array().unwrap()
}

/// An array of symbols as one string.
pub fn joined(symbols: &Value) -> String {
    items(symbols).iter().map(|symbol| symbol.as_str().unwrap()).collect()
}

pub fn number(value: &Value) -> usize {
    value.as_u64().unwrap() as usize
}

pub fn canterbury() -> String {
    std::env::var("HUFZ_CORPUS").expect("HUFZ_CORPUS names the corpus folder") + "/canterbury"
}

pub fn every_byte() -> Vec<u8> {
    (0..=u8::MAX).collect()
}

/// Letters with Fibonacci counts, whose Huffman trie has this depth.
pub fn deep(depth: u8) -> Vec<u8> {
    let counts = std::iter::successors(Some((1, 1)), |&(count, next)| Some((next, count + next)));
    (b'a'..=b'a' + depth).zip(counts).flat_map(|(letter, (count, _))| vec![letter; count]).collect()
}

/// Words in random order, so that there are both repeats and literals.
pub fn prose(len: usize) -> Vec<u8> {
    let words = ["the ", "trie ", "of ", "a ", "code ", "grows ", "leaf ", "by ", "bits.\n", "zzzzzz "];
    let mut random = fastrand::Rng::with_seed(7);
    std::iter::repeat_with(|| words[random.usize(..words.len())]).flat_map(str::bytes).take(len).collect()
}

pub fn noise(len: usize) -> Vec<u8> {
    let mut bytes = vec![0; len];
    fastrand::Rng::with_seed(7).fill(&mut bytes);
    bytes
}
