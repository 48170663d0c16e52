//! Sizes, as people read them.

use hufz::Totals;

const UNITS: [&str; 7] = ["B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"];

/// The lengths of a file in its two forms, or of several files together.
#[derive(Clone, Copy, Default)]
pub struct Sizes {
    pub original_bytes: u64,
    pub compressed_bytes: u64,
}

impl From<Totals> for Sizes {
    fn from(totals: Totals) -> Self {
        Self { original_bytes: totals.original_bytes(), compressed_bytes: totals.compressed_bytes() }
    }
}

impl Sizes {
    /// These and `other` together.
    pub fn plus(self, other: Self) -> Self {
        Self {
            original_bytes: self.original_bytes.saturating_add(other.original_bytes),
            compressed_bytes: self.compressed_bytes.saturating_add(other.compressed_bytes),
        }
    }
}

/// A size for reading, such as `512 B` or `1.5 MiB`.
pub fn format(bytes: u64) -> String {
    let (mut value, mut unit) = (bytes as f64, 0);
    // Just short of 1024, so that nothing is rounded up to "1024.0".
    while value >= 1023.95 {
        (value, unit) = (value / 1024.0, unit + 1);
    }
    if unit == 0 { format!("{bytes} B") } else { format!("{value:.1} {}", UNITS[unit]) }
}

/// The compressed size as a share of the original, such as `57.1%`.
pub fn ratio(compressed_bytes: u64, original_bytes: u64) -> String {
    match original_bytes {
        0 => "-".to_owned(),
        _ => format!("{:.1}%", 100.0 * compressed_bytes as f64 / original_bytes as f64),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_shown_in_the_nearest_unit() {
        let shown = [0, 1023, 1024, (1 << 20) - 1, 3 << 29, u64::MAX].map(format);
        assert_eq!(shown, ["0 B", "1023 B", "1.0 KiB", "1.0 MiB", "1.5 GiB", "16.0 EiB"]);
    }
}
