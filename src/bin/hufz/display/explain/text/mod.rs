//! Explanations for people, laid out for a terminal of 80 columns.

pub mod adaptive;
pub mod block_sort;
pub mod code;
mod code_totals;
mod page;
mod sections;
mod steps;
mod table;
mod totals;
pub mod trace;

pub use page::Page;
pub use table::{Align, Table};
use unicode_width::UnicodeWidthStr;

use super::figures::{amount, counted, grouped, percent};
use crate::explanation::{Legend, Symbol};

const EMPTY_INPUT: &str = "The input is empty: there is nothing to code.";

/// The labels of `symbols`, or of as many as fit in `columns` with an ellipsis for the rest.
fn abridged(legend: &Legend, symbols: impl IntoIterator<Item = Symbol>, columns: usize) -> String {
    // No label is narrower than one column.
    let mut shown: Vec<Symbol> = symbols.into_iter().take(columns.saturating_add(1)).collect();
    let mut text = legend.labels(shown.iter().copied());
    while text.width() > columns && shown.len() > 1 {
        shown.pop();
        text = legend.labels(shown.iter().copied()) + "…";
    }
    text
}
