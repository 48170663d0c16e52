//! `hufz compare`.

mod sample;
mod trials;

use std::ffi::OsStr;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use sample::Sample;
use serde_json::json;
use trials::{Comparison, Trial, WORTHWHILE_SAVING};

use crate::display::explain::json::write_value;
use crate::display::explain::text::Align::{Left, Right};
use crate::display::explain::text::{Page, Table};
use crate::display::failure::{self, Reported, usage};
use crate::display::{names, size};
use crate::files::input::Input;
use crate::files::output;
use hufz::Method;

/// The end of the subcommand's help.
pub const EXAMPLES: &str = "\
Examples:
  hufz compare notes.txt                          See which method suits a file
  tar -cf - src | hufz compare                    The same for a folder
  hufz compare --json *.log | jq -r .recommended  Get only the advice";

/// The length of the bar for a ratio of 100%.
const BAR_COLUMNS: usize = 16;
/// The flag for the smallest file, which has a row beside the methods.
const BEST: &str = "--best";

/// The arguments of `hufz compare`.
#[derive(clap::Args)]
pub struct Args {
    /// The files to try; none, or `-`, is standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Print a JSON object for each file, one to a line
    #[arg(long)]
    json: bool,
}

/// Tries every method on each input, and goes on after one that fails.
pub fn run(mut args: Args) -> Result<()> {
    if args.files.is_empty() {
        args.files.push("-".into());
        if Input::open(&args.files[0])?.is_terminal() {
            return Err(usage("nothing to compare; name a file: hufz compare FILE..."));
        }
    }
    let (mut has_failed, mut separator) = (false, "");
    for path in &args.files {
        match measure(path) {
            Ok((name, comparison)) => {
                let mut report = Vec::new();
                if args.json {
                    write_json(path, &comparison, &mut report)?;
                } else {
                    report.extend(std::mem::replace(&mut separator, "\n").bytes());
                    write_text(&name, path, &comparison, &mut Page::new(&mut report))?;
                }
                output::print(report)?;
            }
            Err(error) => {
                failure::say(failure::describe(&error));
                has_failed = true;
            }
        }
    }
    if has_failed { Err(Reported.into()) } else { Ok(()) }
}

fn measure(path: &Path) -> Result<(String, Comparison)> {
    let mut input = Input::open(path)?;
    let name = input.name().to_owned();
    ensure!(!input.is_folder(), "{name}: is a directory; name files, or pipe `tar -cf -` into `hufz compare`");
    let sample = Sample::take(&mut input).context(name.clone())?;
    let comparison = Comparison::of(&sample).context(name.clone())?;
    Ok((name, comparison))
}

fn write_text(name: &str, path: &Path, comparison: &Comparison, page: &mut Page<'_>) -> io::Result<()> {
    let original_bytes = comparison.original_bytes;
    page.heading(&format!("{name}: {}", size::format(original_bytes)))?;
    if let Some(sampled) = comparison.sampled_bytes.map(size::format) {
        page.paragraph(&format!("The sizes are estimates, from evenly spread samples of {sampled} in all."))?;
        page.gap()?;
    }
    let sizes = |label: &str, bytes: u64| {
        [label.to_owned(), size::format(bytes), size::ratio(bytes, original_bytes), bar(bytes, original_bytes)]
    };
    let speed = |bytes_per_second: f64| format!("{}/s", size::format(bytes_per_second as u64));
    let mut table = Table::new(&[
        ("method", Left),
        ("size", Right),
        ("ratio", Right),
        ("", Left),
        ("compress", Right),
        ("expand", Right),
    ]);
    let methods = comparison.trials.iter().map(|trial| (trial.method.name(), trial));
    for (label, trial) in methods.chain([(BEST, &comparison.best)]) {
        let speeds = [trial.compress_bytes_per_second, trial.expand_bytes_per_second].map(speed);
        table.push(sizes(label, trial.compressed_bytes).into_iter().chain(speeds));
    }
    table.push(sizes("(entropy)", comparison.entropy_bytes()));
    table.write(page)?;
    page.gap()?;
    page.paragraph(&format!(
        "The ratio is compressed / original size, and speeds are for one thread. Every round trip was checked. \
         The order-0 entropy, {:.3} bits a byte, is the limit for one code that takes each byte by itself.",
        comparison.entropy_bits_per_byte
    ))?;
    if let Some(found) = comparison.numbers_found() {
        page.gap()?;
        page.paragraph(&format!("The numbers method found an array: {found}."))?;
    }
    write_advice(path, comparison, page)
}

fn write_advice(path: &Path, comparison: &Comparison, page: &mut Page<'_>) -> io::Result<()> {
    let mut advise = |aim: &str, flags: &str| page.heading(aim).and_then(|()| page.line(&command(path, flags)));
    let recommended = method_flag(comparison.recommended());
    if !comparison.is_compressible() {
        return advise("No method makes this much smaller. To give it checksums all the same:", &recommended);
    }
    let percent = 100.0 * WORTHWHILE_SAVING;
    advise(&format!("For the fastest method within {percent}% of the smallest, at the default level:"), &recommended)?;
    if let Some(saving) = comparison.saving_of_best() {
        advise(&format!("For a file {:.0}% smaller than that, in more time:", 100.0 * saving), BEST)?;
    }
    if let Some(method) = comparison.quicker_to_expand() {
        advise("For a larger file that expands several times as fast as with bwt:", &method_flag(method))?;
    }
    Ok(())
}

/// As long as the share of the original that is left, to an eighth of a column.
fn bar(bytes: u64, original_bytes: u64) -> String {
    const PART_COLUMNS: [&str; 8] = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];
    let share = bytes.min(original_bytes) as f64 / original_bytes.max(1) as f64;
    let eighths = (share * (8 * BAR_COLUMNS) as f64).ceil() as usize;
    format!("{:BAR_COLUMNS$}", "█".repeat(eighths / 8) + PART_COLUMNS[eighths % 8])
}

fn write_json(path: &Path, comparison: &Comparison, out: &mut dyn Write) -> io::Result<()> {
    let method = |trial: &Trial| {
        json!({
            "method": trial.method.name(),
            "compressed_bytes": trial.compressed_bytes,
            "ratio": trial.ratio,
            "compress_bytes_per_second": trial.compress_bytes_per_second as u64,
            "expand_bytes_per_second": trial.expand_bytes_per_second as u64,
        })
    };
    let object = json!({
        "file": names::to_unicode(path),
        "original_bytes": comparison.original_bytes,
        "sampled": comparison.sampled_bytes.is_some(),
        "tried_bytes": comparison.sampled_bytes.unwrap_or(comparison.original_bytes),
        "entropy_bits_per_byte": comparison.entropy_bits_per_byte,
        "methods": comparison.trials.iter().map(method).collect::<Vec<_>>(),
        "best": method(&comparison.best),
        "numbers_found": comparison.numbers_found(),
        "recommended": comparison.recommended().name(),
        "command": command(path, &method_flag(comparison.recommended())),
    });
    write_value(&object, out)?;
    writeln!(out)
}

fn method_flag(method: Method) -> String {
    format!("--method {method}")
}

/// A line that can be pasted into a shell.
fn command(path: &Path, flags: &str) -> String {
    let command = format!("hufz compress {flags}");
    match path.as_os_str().as_encoded_bytes() {
        b"-" => command,
        [b'-', ..] => format!("{command} -- {}", shell_word(path.as_os_str())),
        _ => format!("{command} {}", shell_word(path.as_os_str())),
    }
}

fn shell_word(name: &OsStr) -> String {
    let shown = names::escape(name);
    if name != shown.as_str() {
        // Only dollar quotes can spell a control or a stray byte without holding it.
        return format!("$'{}'", name.as_encoded_bytes().escape_ascii());
    } else if shown.chars().all(|character| character.is_alphanumeric() || "_-./+,:@".contains(character)) {
        return shown;
    }
    format!("'{}'", shown.replace('\'', r"'\''"))
}
