//! A column of numbers as whole weights.

use super::number::Number;
use super::sheet::Entry;
use crate::explanation::fraction::{Fraction, Scale, Style, common_divisor};
use crate::explanation::quoted;

/// What a trie of the textbook can hold.
const WEIGHT_LIMIT: u128 = 1 << 96;
/// Under this total, any number of bits that counts lead to fits in 64 bits.
const COUNT_LIMIT: u128 = 10u128.pow(16);
const TOO_FINE: &str = "the probabilities are too fine to compute exactly; round them to 20 decimals";

pub struct Weights {
    pub values: Vec<u128>,
    /// There is none if the numbers are all whole, and so are counts.
    pub scale: Option<Scale>,
    /// Says how the likes of `1,234` were read, where no other number settled it.
    doubt: Option<String>,
}

impl Weights {
    pub fn of(entries: &[Entry], is_comma_separated: bool) -> Result<Self, String> {
        let numbers: Vec<Number> = entries.iter().map(number).collect::<Result<_, _>>()?;
        let (fractions, doubt) = settle(entries, &numbers, is_comma_separated);
        let multiple = |least: u128, each: &Fraction| {
            let multiple = least.checked_mul(each.denominator / common_divisor(least, each.denominator));
            multiple.filter(|&multiple| multiple < WEIGHT_LIMIT)
        };
        let denominator = fractions.iter().try_fold(1, multiple).ok_or(TOO_FINE)?;
        let weight = |each: &Fraction| each.numerator.saturating_mul(denominator / each.denominator).min(WEIGHT_LIMIT);
        let has = |style| numbers.iter().any(|number| number.style == style);
        let style = [Style::Fraction, Style::Decimal].into_iter().find(|&style| has(style)).unwrap_or(Style::Percent);
        let are_counts = denominator == 1 && !has(Style::Fraction) && !has(Style::Percent);
        let scale = (!are_counts).then_some(Scale { denominator, style });
        Ok(Self { values: fractions.iter().map(weight).collect(), scale, doubt })
    }

    /// What the reader should know of these weights. It fails if they make no code.
    pub fn notes(self) -> Result<Vec<String>, String> {
        let (total, mut notes) = (self.values.iter().sum(), Vec::from_iter(self.doubt));
        match self.scale {
            _ if total == 0 => return Err("no symbol has a count above 0; write entries like a=45,b=13".into()),
            None if total >= COUNT_LIMIT => return Err("the counts must add up to less than 10^16".into()),
            Some(_) if total >= WEIGHT_LIMIT => return Err(TOO_FINE.into()),
            Some(scale) if total != scale.denominator => {
                let (sum, whole) = (scale.spell(total), scale.spell(scale.denominator));
                notes.push(format!(
                    "The probabilities do not add up to {whole} but to {sum}. Each is taken as its share of that sum."
                ));
            }
            _ => {}
        }
        Ok(notes)
    }
}

fn number(entry: &Entry) -> Result<Number, String> {
    let text = entry.number.trim();
    Number::parse(text).ok_or_else(|| {
        let cause = if text.strip_prefix(['-', '−']).and_then(Number::parse).is_some() {
            "is negative"
        } else if text.parse::<f64>().is_ok_and(|value| value.is_finite()) && !text.ends_with('.') {
            "has too many digits to compute with exactly"
        } else {
            "is not a count or a probability; write it like 45, 0.4, 40% or 2/5"
        };
        entry.fault(&format!("for {}, {} {cause}", quoted(entry.symbol.trim()), quoted(text)))
    })
}

/// Gives each number one of its readings. Those that have only one show which mark the decimals have.
fn settle(entries: &[Entry], numbers: &[Number], is_comma_separated: bool) -> (Vec<Fraction>, Option<String>) {
    let read = |pick: &dyn Fn(Fraction, Fraction) -> Fraction| -> Vec<Fraction> {
        let one = |number: &Number| match (number.with_decimal_point, number.with_decimal_comma) {
            (Some(with_point), Some(with_comma)) => Some(pick(with_point, with_comma)),
            (with_point, with_comma) => with_point.or(with_comma),
        };
        numbers.iter().filter_map(one).collect()
    };
    let (with_point, with_comma) = (read(&|with_point, _| with_point), read(&|_, with_comma| with_comma));
    let Some(open) = with_point.iter().zip(&with_comma).position(|(one, other)| one != other) else {
        return (with_point, None);
    };
    let needs_point = numbers.iter().any(|number| number.with_decimal_comma.is_none());
    let needs_comma = numbers.iter().any(|number| number.with_decimal_point.is_none());
    let written = entries[open].number.trim();
    if needs_point != needs_comma {
        return (if needs_point { with_point } else { with_comma }, None);
    } else if is_comma_separated && written.contains('.') {
        return (with_point, None);
    }
    // These numbers are 1 or more, so with decimals they would have to be percentages.
    let decimals = read(&|one, other| if one.approximate() < other.approximate() { one } else { other });
    let (fractions, role) = if (99.0..=101.0).contains(&decimals.iter().map(|each| each.approximate()).sum::<f64>()) {
        (decimals, "begin the decimals")
    } else {
        (read(&|one, other| if one.approximate() < other.approximate() { other } else { one }), "set off thousands")
    };
    (fractions, Some(format!("The mark in {} is taken to {role}.", quoted(written))))
}
