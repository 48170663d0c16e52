//! Warnings about runs that succeed, and that the user probably did not mean.

use std::path::Path;

use super::formats;
use crate::args::format::{self, Format};
use crate::files::input::Input;

/// About compressing `input`, which begins with `head`. A walk takes whatever it finds.
pub fn compressed_twice(input: &Input, head: &[u8]) -> Option<String> {
    if input.place().is_some_and(|place| place.is_found()) {
        return None;
    }
    let by_name = || input.place().and_then(|place| Format::of_name(&place.shown()));
    let evidence = match formats::known_by(head) {
        Some(format) => format!("it was a {} file already", format.title()),
        None => format!("it is named like a {} file", by_name()?.title()),
    };
    Some(format!("{evidence}, and has been compressed again; to expand, use -d"))
}

/// About writing `format` to `path`.
pub fn misnamed_packing(path: &Path, format: Format) -> Option<String> {
    let holds = format!("it holds the {} format, whatever its name", format.title());
    match Format::of_name(path) {
        Some(named) => {
            (named != format).then(|| format!("{holds}; for {}, use --format {}", named.title(), named.name()))
        }
        None => format::is_named_compressed(path).then_some(holds),
    }
}

/// About writing the original of `input` to `path`.
pub fn misnamed_original(input: &Input, path: &Path) -> Option<&'static str> {
    // The original of `a.gz.huf` is a compressed file.
    let is_nested = input.place().is_none_or(|place| format::is_named_compressed(&place.shown().with_extension("")));
    (format::is_named_compressed(path) && !is_nested).then_some("it holds expanded data, whatever its name")
}
