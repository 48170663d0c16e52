//! Exact probabilities.

use std::fmt;

/// A fraction in its lowest terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fraction {
    pub numerator: u128,
    pub denominator: u128,
}

impl Fraction {
    /// There is none over 0.
    pub fn new(numerator: u128, denominator: u128) -> Option<Self> {
        let divisor = (denominator > 0).then(|| common_divisor(numerator, denominator))?;
        Some(Self { numerator: numerator / divisor, denominator: denominator / divisor })
    }

    pub fn over(self, other: Self) -> Option<Self> {
        Self::new(self.numerator.checked_mul(other.denominator)?, self.denominator.checked_mul(other.numerator)?)
    }

    pub fn approximate(self) -> f64 {
        self.numerator as f64 / self.denominator as f64
    }
}

impl fmt::Display for Fraction {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.denominator {
            1 => write!(formatter, "{}", self.numerator),
            denominator => write!(formatter, "{}/{denominator}", self.numerator),
        }
    }
}

/// The greatest one, by Euclid's algorithm.
pub fn common_divisor(first: u128, second: u128) -> u128 {
    if second == 0 { first } else { common_divisor(second, first % second) }
}

/// How a number is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Decimal,
    Percent,
    Fraction,
}

/// How probabilities are kept as whole weights, and written again as they were given.
#[derive(Clone, Copy)]
pub struct Scale {
    /// The weight of a probability of 1. Unless the style is `Fraction`, it divides a power of ten.
    pub denominator: u128,
    pub style: Style,
}

impl Scale {
    /// Loses no digit.
    pub fn spell(self, weight: u128) -> String {
        match self.style {
            Style::Decimal => self.long_division(weight),
            Style::Percent => self.long_division(100 * weight) + "%",
            Style::Fraction => {
                Fraction::new(weight, self.denominator).map(|exact| exact.to_string()).unwrap_or_default()
            }
        }
    }

    fn long_division(self, weight: u128) -> String {
        let (mut text, mut rest) = (format!("{}.", weight / self.denominator), weight % self.denominator);
        while rest > 0 {
            text += &(10 * rest / self.denominator).to_string();
            rest = 10 * rest % self.denominator;
        }
        text.trim_end_matches('.').to_owned()
    }
}
