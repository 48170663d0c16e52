//! The type of an array's values.

use std::fmt;
use std::str::FromStr;

use crate::error::Error;

/// The longest record that is modelled field by field.
pub(crate) const MAX_RECORD_BYTES: usize = 64;

/// The type of an array's values, for [`Options::number_type`](crate::Options::number_type).
///
/// It is parsed from a name such as `f32`, `i16be` or `u8x3`, which has up to three parts:
///
/// 1. `u8`, `u16`, `u32`, `u64`, `i8`, `i16`, `i32`, `i64`, `f16`, `bf16`, `f32`, `f64` or `bool`;
/// 2. `be` if the highest byte comes first, or `le`, the default;
/// 3. `x` and a count, for records of several values and of 64 bytes at most.
///
/// ```
/// use hufz::{Method, NumberType, Options};
///
/// let stereo: NumberType = "i16x2".parse()?;
/// let sound: Vec<u8> = (0..20_000i16).flat_map(|time| [time, -time]).flat_map(i16::to_le_bytes).collect();
/// let packed = hufz::compress(&sound, &Options::new().method(Method::Numbers).number_type(stereo))?;
/// assert_eq!(hufz::expand(&packed)?, sound);
/// assert_eq!(stereo.to_string(), "i16x2");
/// assert!("f24".parse::<NumberType>().is_err());
/// # Ok::<(), hufz::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NumberType {
    name: &'static str,
    pub(crate) scalar: Scalar,
    pub(crate) count: u8,
}

/// What the bits of a value mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    Unsigned,
    Signed,
    Float,
}

/// How one value is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Scalar {
    pub kind: Kind,
    /// 1, 2, 4 or 8.
    pub width_bytes: u8,
    pub is_big_endian: bool,
}

const NAMES: [(&str, Kind, u8); 13] = [
    ("u8", Kind::Unsigned, 1),
    ("u16", Kind::Unsigned, 2),
    ("u32", Kind::Unsigned, 4),
    ("u64", Kind::Unsigned, 8),
    ("i8", Kind::Signed, 1),
    ("i16", Kind::Signed, 2),
    ("i32", Kind::Signed, 4),
    ("i64", Kind::Signed, 8),
    ("f16", Kind::Float, 2),
    ("bf16", Kind::Float, 2),
    ("f32", Kind::Float, 4),
    ("f64", Kind::Float, 8),
    ("bool", Kind::Unsigned, 1),
];

impl FromStr for NumberType {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let lowercase = text.to_ascii_lowercase();
        let (value, count) = lowercase.split_once('x').unwrap_or((&lowercase, "1"));
        let found = NAMES.iter().find_map(|&(name, kind, width_bytes)| {
            let order = value.strip_prefix(name).filter(|order| matches!(*order, "" | "le" | "be"))?;
            Some((name, Scalar { kind, width_bytes, is_big_endian: order == "be" && width_bytes > 1 }))
        });
        let Some((name, scalar)) = found else {
            let names = NAMES.map(|(name, ..)| name).join(", ");
            let reason = format!("the type must be one of {names}, as in f32, i16be or u8x3, not {text:?}");
            return Err(Error::InvalidOption { reason });
        };
        let max_count = MAX_RECORD_BYTES as u8 / scalar.width_bytes;
        match count.parse() {
            Ok(count) if (1..=max_count).contains(&count) => Ok(Self { name, scalar, count }),
            _ => Err(Error::InvalidOption {
                reason: format!("a record of {name} must have 1 to {max_count} values, not {count:?}"),
            }),
        }
    }
}

impl fmt::Display for NumberType {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let order = if self.scalar.is_big_endian { "be" } else { "" };
        let count = if self.count > 1 { format!("x{}", self.count) } else { String::new() };
        formatter.pad(&format!("{}{order}{count}", self.name))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_shown_in_their_shortest_spelling() {
        let spellings =
            [("f32", "f32"), ("I16BE", "i16be"), ("u8bex3", "u8x3"), ("bf16lex1", "bf16"), ("boolx64", "boolx64")];
        for (typed, shown) in spellings {
            let number_type: NumberType = typed.parse().unwrap();
            assert_eq!(number_type.to_string(), shown);
            assert_eq!(shown.parse::<NumberType>().unwrap(), number_type);
        }
    }

    #[test]
    fn other_names_are_refused() {
        for name in
            ["", "f", "f8", "u128", "i16b", "be", "x3", "u8x", "u8x0", "u8x65", "f64x9", "u8x3be", "u8x2x2", " f32"]
        {
            assert!(name.parse::<NumberType>().is_err(), "{name}");
        }
    }
}
