//! Explanations for people, laid out for a terminal of 80 columns.

pub mod code;
mod page;
mod steps;
mod table;
mod totals;
pub mod trace;

pub use page::Page;
pub use table::{Align, Table};
use unicode_width::UnicodeWidthStr;

use crate::cli::explanation::{Symbol, Unit};

const EMPTY_INPUT: &str = "The input is empty: there is nothing to code.";

/// A number with commas between its thousands.
pub fn grouped(number: u64) -> String {
    indicatif::HumanCount(number).to_string()
}

/// A number and a regular noun that agrees with it.
pub fn counted(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { "s" })
}

/// A ratio as a percentage.
pub fn percent(ratio: f64) -> String {
    format!("{:.1}%", 100.0 * ratio)
}

/// The labels of `symbols`, or of as many as fit in `columns` with an ellipsis for the rest.
fn abridged(unit: Unit, symbols: impl IntoIterator<Item = Symbol>, columns: usize) -> String {
    // No label is narrower than one column.
    let mut shown: Vec<Symbol> = symbols.into_iter().take(columns.saturating_add(1)).collect();
    let mut text = unit.labels(shown.iter().copied());
    while text.width() > columns && shown.len() > 1 {
        shown.pop();
        text = unit.labels(shown.iter().copied()) + "…";
    }
    text
}
