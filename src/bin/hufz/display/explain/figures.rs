//! Numbers and names that tables and pictures share.

use crate::explanation::Legend;

/// What books call the escape of an adaptive trie: "not yet transmitted".
pub const ESCAPE: &str = "NYT";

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

/// A count with commas between its thousands, or a probability in the manner in which it was given.
pub fn amount(legend: &Legend, weight: u128) -> String {
    u64::try_from(weight).ok().filter(|_| legend.scale.is_none()).map_or_else(|| legend.weight(weight), grouped)
}
