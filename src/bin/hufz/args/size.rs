//! Sizes, as people type them.

use std::ops::Range;

/// More digits after the point than this could overflow the arithmetic.
const MAX_DECIMALS: usize = 18;

/// Reads `4096`, `1M`, `1m`, `1MiB` or `1.5G`. As in GNU's tools, `M` and `MiB` are 1024², and `MB` is 1000².
pub fn parse(text: &str) -> Result<u64, String> {
    let malformed = || "expected a size such as 4096, 64K, 1MiB or 1.5G".to_owned();
    let text = text.trim().to_ascii_lowercase();
    let (number, unit) = text.split_at(text.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(text.len()));
    let unit_bytes = unit_bytes(unit.trim_start()).ok_or_else(malformed)?;
    let (whole, decimals) = number.split_once('.').unwrap_or((number, ""));
    if decimals.len() > MAX_DECIMALS || (unit_bytes == 1 && !decimals.is_empty()) {
        return Err(malformed());
    }
    let digits: u128 = format!("{whole}{decimals}").parse().map_err(|_| malformed())?;
    let bytes = digits.checked_mul(unit_bytes).map(|scaled| scaled / 10u128.pow(decimals.len() as u32));
    bytes.and_then(|bytes| bytes.try_into().ok()).ok_or_else(|| "a size must be under 16 EiB".to_owned())
}

fn unit_bytes(unit: &str) -> Option<u128> {
    if matches!(unit, "" | "b") {
        return Some(1);
    }
    let (prefix, rest) = unit.split_at_checked(1)?;
    let power = "kmgtpe".find(prefix)? as u32 + 1;
    match rest {
        "" | "i" | "ib" => Some(1024u128.pow(power)),
        "b" => Some(1000u128.pow(power)),
        _ => None,
    }
}

/// Reads `START:LENGTH`. Without a length, the range runs to the end.
pub fn parse_range(text: &str) -> Result<Range<u64>, String> {
    let (start, length) = text.split_once(':').ok_or("expected START:LENGTH, such as 0:100 or 1G:4K")?;
    let (start, length) = (parse(start)?, if length.is_empty() { u64::MAX } else { parse(length)? });
    Ok(start..start.saturating_add(length))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_read_as_people_type_them() {
        for text in ["1M", "1m", "1MiB", "1 mib", "1Mi", "1024K", "1048576", "1048576B", "1.0M"] {
            assert_eq!(parse(text), Ok(1 << 20), "{text}");
        }
        assert_eq!(parse("1.5G"), Ok(3 << 29));
        assert_eq!(parse(".5k"), Ok(512));
        assert_eq!(parse("2MB"), Ok(2_000_000));
        assert_eq!(parse("18446744073709551615"), Ok(u64::MAX));
    }

    #[test]
    fn other_text_is_no_size() {
        for text in ["", "M", ".", "-1", "1.5", "1,5M", "1.2.3M", "1X", "1MM", "1é", "16E", "1e3", &"9".repeat(50)] {
            assert!(parse(text).is_err(), "{text}");
        }
    }

    #[test]
    fn a_range_may_be_open_or_too_long() {
        assert_eq!(parse_range("1K:10"), Ok(1024..1034));
        assert_eq!(parse_range("5:"), Ok(5..u64::MAX));
        assert_eq!(parse_range("15E:15E"), Ok(15 << 60..u64::MAX));
        assert!(parse_range("5").is_err() && parse_range(":5").is_err());
    }
}
