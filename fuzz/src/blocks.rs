//! The codecs, behind the container's checksum.

use arbitrary::Arbitrary;
use hufz::Options;
use hufz::internals::{Buffer, Coding, Kernels, Scratch, encode};

use crate::golden;
use crate::inputs::{Content, Edit, Settings, edited};

/// A payload that needs no encoder: made from nothing, or from a golden one.
#[derive(Arbitrary, Debug)]
pub enum Given {
    Raw { choice: u8, original_length: u16, bytes: Vec<u8> },
    Golden { choice: u8, edits: Vec<Edit> },
}

/// The same, or one made from what the encoder writes.
#[derive(Arbitrary, Debug)]
pub enum Payload {
    Given(Given),
    Edited { settings: Settings, edits: Vec<Edit>, content: Content },
}

/// Checks a payload of one of the methods with these `numbers`. `adjust` turns any options into ones that lead to the
/// first of them.
pub fn check_payload(numbers: &[u8], adjust: impl Fn(Options) -> Options, payload: &Payload) {
    match payload {
        Payload::Given(given) => check_given(numbers, given),
        Payload::Edited { settings, edits, content } => {
            let (block, mut coded, mut scratch) = (content.bytes(), Buffer::default(), Scratch::default());
            encode(&block, &adjust(settings.options()), &mut scratch, &mut coded);
            decode_alike(numbers[0], &edited(coded.to_vec(), edits), block.len(), scratch);
        }
    }
}

/// The same with no encoder. A golden payload that is not edited must give its block.
pub fn check_given(numbers: &[u8], given: &Given) {
    match *given {
        Given::Raw { choice, original_length, ref bytes } => {
            let number = numbers[usize::from(choice) % numbers.len()];
            decode_alike(number, bytes, 1 + usize::from(original_length), Scratch::default());
        }
        Given::Golden { choice, ref edits } => {
            let (header, payload) = golden::block(numbers, choice);
            let payload = edited(payload.clone(), edits);
            let block = decode_alike(header.coding.number, &payload, header.original_length, Scratch::default());
            assert!(!edits.is_empty() || block.is_some_and(|block| header.is_checksum_of(&block)));
        }
    }
}

/// Every instruction set must give the same verdict and bytes, whatever its buffers held before.
fn decode_alike(number: u8, payload: &[u8], len: usize, mut scratch: Scratch) -> Option<Vec<u8>> {
    let coding = Coding::numbered(number).expect("a known method");
    let decode = |scratch: &mut Scratch, old_byte: u8| {
        let mut block = vec![old_byte; len];
        coding.decode(payload, &mut block, scratch).map(|()| block)
    };
    let expected = decode(&mut Scratch::default(), 0);
    for kernels in Kernels::available() {
        assert!(kernels.force(|| decode(&mut scratch, 0xFF)) == expected, "{} differs", kernels.name());
    }
    expected.ok()
}

/// Every instruction set must write the same bytes, within the stated growth, and read them back.
pub fn check_round_trip(settings: &Settings, content: &Content) {
    let (options, original) = (settings.options(), content.bytes());
    let packed = hufz::compress(&original, &options).expect("valid options");
    assert!(packed.len() <= original.len() + 24 + original.len() / 10_000);
    for kernels in Kernels::available() {
        kernels.force(|| {
            assert!(
                hufz::compress(&original, &options).expect("valid options") == packed,
                "{} differs",
                kernels.name()
            );
            assert!(hufz::expand(&packed).expect("an intact frame") == original, "{} differs", kernels.name());
        });
    }
}
