//! Differences from a base, behind the container's checksum.

use arbitrary::Arbitrary;
use hufz::internals::{Buffer, Kernels, Scratch, difference};

use crate::inputs::{Content, Edit, Settings, edited};

/// Adds `step` to `count` bytes that lie `stride` apart.
#[derive(Arbitrary, Debug)]
struct Change {
    place: u16,
    stride: u8,
    count: u16,
    step: u8,
}

/// A base, how a block differs from it, and damage to the payload.
#[derive(Arbitrary, Debug)]
pub struct Versions {
    settings: Settings,
    uncovered_bytes: u8,
    edits: Vec<Edit>,
    changes: Vec<Change>,
    content: Content,
}

/// A sound payload must give its block. Of any other, every instruction set must give the same verdict and bytes.
pub fn check_difference(versions: &Versions) {
    let mut block = versions.content.bytes();
    let base = block[..block.len().saturating_sub(versions.uncovered_bytes.into())].to_vec();
    for change in versions.changes.iter().take(20) {
        let bytes = block.iter_mut().skip(change.place.into()).step_by(1 + usize::from(change.stride));
        bytes.take(change.count.into()).for_each(|byte| *byte = byte.wrapping_add(change.step));
    }
    let (mut scratch, mut payload) = (Scratch::default(), Buffer::default());
    let coding = difference::encode(&block, &base, &versions.settings.options().level(3), &mut scratch, &mut payload);
    if !coding.needs_base() {
        return;
    }
    let payload = edited(payload.to_vec(), &versions.edits);
    let decode = |scratch: &mut Scratch, old_byte: u8| {
        let mut output = base.clone();
        output.resize(block.len(), old_byte);
        coding.decode(&payload, &mut output, scratch).map(|()| output)
    };
    let expected = decode(&mut Scratch::default(), 0);
    assert!(!versions.edits.is_empty() || expected.as_ref() == Ok(&block));
    for kernels in Kernels::available() {
        assert!(kernels.force(|| decode(&mut scratch, 0xFF)) == expected, "{} differs", kernels.name());
    }
}
