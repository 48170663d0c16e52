//! Counts and probabilities as people write them, read exactly.

use crate::explanation::fraction::{Fraction, Style};

/// What may stand between the thousands of a number, whichever mark its decimals have.
const GROUP_MARKS: [char; 7] = [' ', '\u{A0}', '\u{2009}', '\u{202F}', '\'', '’', '_'];

/// A number's two readings, of which it has one at least. They differ only for the likes of `1,234`.
#[derive(Clone, Copy)]
pub struct Number {
    pub with_decimal_point: Option<Fraction>,
    pub with_decimal_comma: Option<Fraction>,
    pub style: Style,
}

impl Number {
    /// Reads `45`, `1,234`, `0.4`, `0,4`, `4E-01`, `40%` or `2/5`.
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim();
        let text = text.strip_prefix('+').unwrap_or(text);
        let (style, above, below) = match (text.strip_suffix('%'), text.split_once(['/', '⁄'])) {
            (Some(share), _) => (Style::Percent, share, "100"),
            (None, Some((above, below))) => (Style::Fraction, above, below),
            (None, None) => (Style::Decimal, text, "1"),
        };
        let value = |mark, group_mark| {
            let group_mark = (style != Style::Percent).then_some(group_mark);
            decimal(above.trim(), mark, group_mark)?.over(decimal(below.trim(), mark, group_mark)?)
        };
        let number = Self { with_decimal_point: value('.', ','), with_decimal_comma: value(',', '.'), style };
        number.with_decimal_point.or(number.with_decimal_comma).map(|_| number)
    }
}

fn decimal(text: &str, mark: char, group_mark: Option<char>) -> Option<Fraction> {
    let (text, exponent, group_mark) = match text.split_once(['e', 'E']) {
        Some((digits, exponent)) => (digits, exponent.parse::<i16>().ok()?, None),
        None => (text, 0, group_mark),
    };
    let (whole, part) = text.split_once(mark).unwrap_or((text, ""));
    let groups: Vec<&str> = whole.split(|each| Some(each) == group_mark || GROUP_MARKS.contains(&each)).collect();
    let is_grouped_well = match &groups[..] {
        [first, rest @ ..] if !rest.is_empty() => {
            (1..=3).contains(&first.len()) && !first.starts_with('0') && rest.iter().all(|group| group.len() == 3)
        }
        _ => true,
    };
    let part = part.trim_end_matches('0');
    let digits = format!("0{}{part}", groups.concat());
    let is_number = is_grouped_well && text.ends_with(|last: char| last.is_ascii_digit());
    let value: u128 = digits.parse().ok().filter(|_| is_number)?;
    let shift = i64::from(exponent) - part.len() as i64;
    let power = 10u128.checked_pow(shift.unsigned_abs().try_into().ok()?)?;
    if shift < 0 { Fraction::new(value, power) } else { Fraction::new(value.checked_mul(power)?, 1) }
}
