//! The golden files of adaptive.

use hufz::Method;

use super::{Case, huf, with};
use crate::originals::{sparse, story};

pub fn cases() -> Vec<Case> {
    let every_byte = [(0..=255).collect(), sparse(1500, 5), (0..=255).rev().step_by(5).collect()].concat();
    [("adaptive-text", story()), ("adaptive-one-symbol", vec![b'a'; 200]), ("adaptive-every-byte", every_byte)]
        .map(|(stem, original)| huf(stem, original, with(Method::Adaptive)))
        .into()
}
