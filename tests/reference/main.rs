//! Holds docs/format.md and hufz to each other, through a second decoder that was written from the document alone.

#[path = "../golden/built.rs"]
mod built;
#[path = "../golden/cases/mod.rs"]
mod cases;
mod decoder;
mod mutations;
mod odd_numbers;
mod odd_parts;
mod odd_streams;
#[path = "../golden/originals.rs"]
mod originals;
mod parts;
mod rare_paths;
mod round_trips;
mod worked_examples;
mod writer;

use std::sync::LazyLock;

use decoder::Refusal;
use decoder::features::Features;

static BASE: LazyLock<Vec<u8>> = LazyLock::new(cases::base);

fn expand(file: &[u8]) -> hufz::Result<Vec<u8>> {
    cases::expand_against(file, &BASE)
}

/// The original that both decoders give for `file`, or the refusal that they share.
#[track_caller]
fn verdict(file: &[u8], what: &str) -> Result<Vec<u8>, Refusal> {
    let reference = decoder::frame::file(file, &BASE, &mut Features::default());
    match (&reference, expand(file)) {
        (Ok(original), Ok(expanded)) => assert!(*original == expanded, "{what}: the decoders give different bytes"),
        (Ok(_), Err(error)) => panic!("{what}: only hufz refuses: {error}"),
        (Err(refusal), Ok(_)) => panic!("{what}: only the reference refuses: {refusal:?}"),
        (Err(refusal), Err(error)) => {
            let says_newer = error.to_string().contains("newer");
            assert_eq!(*refusal == Refusal::Newer, says_newer, "{what}: {refusal:?}, but hufz says: {error}");
        }
    }
    reference
}

/// The same for a file of one block with this payload.
///
/// A refused payload has no right checksum, so hufz would refuse the file even if it took the payload. That is told
/// apart by the error.
#[track_caller]
fn payload_verdict(method: u8, payload: &[u8], length: usize, what: &str) -> Result<Vec<u8>, Refusal> {
    let reference = decoder::frame::payload(method, payload, length, &BASE, &mut Features::default());
    let original = reference.as_ref().map_or_else(|_| vec![0; length], Vec::clone);
    let file = writer::one_block(method, payload, &original);
    if let (Err(refusal), Err(error)) = (&reference, expand(&file)) {
        assert!(!error.to_string().contains("checksum"), "{what}: hufz takes the payload despite {refusal:?}");
    }
    verdict(&file, what)
}
