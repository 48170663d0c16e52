//! The codecs, behind the container's checksum.

use arbitrary::Arbitrary;
use hufz::Options;
use hufz::internals::{Buffer, Coding, Kernels, Scratch, encode};

use crate::inputs::{Content, Edit, Settings, edited};

/// A payload made from nothing, or from a valid one.
#[derive(Arbitrary, Debug)]
pub enum Payload {
    Raw { original_length: u16, bytes: Vec<u8> },
    Edited { settings: Settings, edits: Vec<Edit>, content: Content },
}

/// Every instruction set must give the same verdict and bytes, whatever its buffers held before.
/// `adjust` turns any options into ones that lead to the method with this `number`.
pub fn check_payload(number: u8, adjust: impl Fn(Options) -> Options, payload: &Payload) {
    let mut scratch = Scratch::default();
    let (len, bytes) = match payload {
        Payload::Raw { original_length, bytes } => (1 + usize::from(*original_length), bytes.clone()),
        Payload::Edited { settings, edits, content } => {
            let (block, mut coded) = (content.bytes(), Buffer::default());
            encode(&block, &adjust(settings.options()), &mut scratch, &mut coded);
            (block.len(), edited(coded.to_vec(), edits))
        }
    };
    let coding = Coding::numbered(number).expect("a known method");
    let decode = |scratch: &mut Scratch, old_byte: u8| {
        let mut block = vec![old_byte; len];
        coding.decode(&bytes, &mut block, scratch).map(|()| block)
    };
    let expected = decode(&mut Scratch::default(), 0);
    for kernels in Kernels::available() {
        assert!(kernels.force(|| decode(&mut scratch, 0xFF)) == expected, "{} differs", kernels.name());
    }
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
