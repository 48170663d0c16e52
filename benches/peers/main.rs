//! hufz beside other compressors, on one thread: the figures of docs/benchmarks.md.
//!
//! For each sample it prints Markdown tables: of whole `processes`, with a chart, and of calls in `memory`. Either word
//! as an argument selects that part. With `--huff0` it is itself the filter for huff0, which has no program of its own.

mod chart;
#[path = "../common/mod.rs"]
mod common;
#[path = "../common/huff0.rs"]
mod huff0;
mod memory;
mod processes;
mod rounds;

use std::fs::{self, File};
use std::io;
use std::os::fd::AsFd;
use std::path::Path;

use rounds::Row;

fn print_table(title: &str, rows: &[Row]) {
    println!("\n{title}\n\n| | size | compress, MB/s | expand, MB/s |\n| --- | ---: | ---: | ---: |");
    for Row { label, size_percent, compress_mb_per_second, expand_mb_per_second } in rows {
        println!("| `{label}` | {size_percent:.1}% | {compress_mb_per_second:.0} | {expand_mb_per_second:.0} |");
    }
}

fn main() -> io::Result<()> {
    let has_argument = |word: &str| std::env::args().any(|argument| argument == word);
    if has_argument("--huff0") {
        let (input, output) = (io::stdin().as_fd().try_clone_to_owned()?, io::stdout().as_fd().try_clone_to_owned()?);
        let filter = if has_argument("-d") { huff0::expand } else { huff0::compress };
        return filter(File::from(input), File::from(output));
    }
    let wants_all = !has_argument("processes") && !has_argument("memory");
    for (name, original) in common::samples() {
        if wants_all || has_argument("processes") {
            let rows = processes::measure(&original)?;
            print_table(&format!("{name}, {} bytes, whole processes", original.len()), &rows);
            let chart_path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}.svg"));
            fs::write(&chart_path, chart::draw(&rows))?;
            println!("\nchart: {}", chart_path.display());
        }
        if wants_all || has_argument("memory") {
            for piece_kib in memory::PIECES_KIB {
                let title = format!("{name}, in memory, calls of {piece_kib} KiB, zstd {}", memory::zstd_version());
                print_table(&title, &memory::measure(&original, piece_kib * 1024)?);
            }
        }
    }
    Ok(())
}
