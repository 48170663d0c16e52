//! Sizes, as people read them.

use crate::Totals;

const UNITS: [&str; 7] = ["B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"];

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

/// The sizes of two files together.
pub fn sum(a: Totals, b: Totals) -> Totals {
    Totals {
        original_bytes: a.original_bytes.saturating_add(b.original_bytes),
        compressed_bytes: a.compressed_bytes.saturating_add(b.compressed_bytes),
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
