//! hufz beside other compressors, as whole processes on one thread: the figures of docs/benchmarks.md.
//!
//! For each sample it prints a Markdown table and draws a chart. With `--huff0` it is itself the
//! filter for huff0, which has no program of its own.

mod chart;
#[path = "../common/mod.rs"]
mod common;
#[path = "../common/huff0.rs"]
mod huff0;

use std::fs::{self, File};
use std::io;
use std::os::fd::AsFd;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

/// Each round runs every command once, so that a machine whose speed drifts treats all alike.
const ROUNDS: usize = 15;
/// A slow command sits out the rounds that remain once it has had this long.
const TIME_PER_COMMAND: Duration = Duration::from_secs(10);

/// A label, then the commands to compress and to expand.
const TOOLS: [(&str, &str, &str); 19] = [
    ("hufz --fast", "hufz compress -T1 --fast", "hufz expand -T1"),
    ("hufz", "hufz compress -T1", "hufz expand -T1"),
    ("hufz --best", "hufz compress -T1 --best", "hufz expand -T1"),
    ("hufz, AVX2 only", "env HUFZ_SIMD=avx2 hufz compress -T1", "env HUFZ_SIMD=avx2 hufz expand -T1"),
    ("hufz, no SIMD", "env HUFZ_SIMD=off hufz compress -T1", "env HUFZ_SIMD=off hufz expand -T1"),
    ("huff0", "self --huff0", "self --huff0 -d"),
    ("pigz -H", "pigz -p1 -H", "pigz -p1 -d"),
    ("hufz -m rle", "hufz compress -T1 -m rle", "hufz expand -T1"),
    ("lz4 -1", "lz4 -1", "lz4 -d"),
    ("hufz -m lzw", "hufz compress -T1 -m lzw", "hufz expand -T1"),
    ("compress", "compress -f", "compress -d"),
    ("hufz -m lz77 --fast", "hufz compress -T1 -m lz77 --fast", "hufz expand -T1"),
    ("zstd -1", "zstd -1 --single-thread", "zstd -d"),
    ("hufz -m lz77", "hufz compress -T1 -m lz77", "hufz expand -T1"),
    ("hufz -m auto", "hufz compress -T1 -m auto", "hufz expand -T1"),
    ("zstd -3", "zstd -3 --single-thread", "zstd -d"),
    ("gzip -6", "gzip -6", "gzip -d"),
    ("hufz -m lz77 --best", "hufz compress -T1 -m lz77 --best", "hufz expand -T1"),
    ("zstd -19", "zstd -19 --single-thread", "zstd -d"),
];

/// One tool's results on one sample.
struct Row {
    label: &'static str,
    size_percent: f64,
    compress_mb_per_second: f64,
    expand_mb_per_second: f64,
}

/// One command on one input, and how long it has taken each time.
struct Job {
    line: &'static str,
    input: PathBuf,
    times: Vec<Duration>,
}

impl Job {
    fn run(&self, output: impl Into<Stdio>) -> io::Result<Duration> {
        let own_path = std::env::current_exe()?;
        let mut words = self.line.split(' ').map(|word| match word {
            "hufz" => Path::new(env!("CARGO_BIN_EXE_hufz")),
            "self" => &own_path,
            _ => Path::new(word),
        });
        let mut command = Command::new(words.next().expect("a command has a first word"));
        command.args(words).stdin(File::open(&self.input)?).stdout(output);
        let start = Instant::now();
        if command.status()?.success() {
            Ok(start.elapsed())
        } else {
            Err(io::Error::other(format!("`{}` failed", self.line)))
        }
    }

    fn median_mb_per_second(&mut self, original_bytes: usize) -> f64 {
        self.times.sort();
        original_bytes as f64 / 1e6 / self.times[self.times.len() / 2].as_secs_f64()
    }
}

fn measure(original: &[u8]) -> io::Result<Vec<Row>> {
    let folder = tempfile::tempdir()?;
    let (source, back) = (folder.path().join("original"), folder.path().join("back"));
    fs::write(&source, original)?;
    let mut tools = Vec::new();
    for (index, (label, compress, expand)) in TOOLS.into_iter().enumerate() {
        let packed = folder.path().join(index.to_string());
        let jobs = [(compress, &source), (expand, &packed)].map(|(line, input)| Job {
            line,
            input: input.clone(),
            times: Vec::new(),
        });
        match jobs[0].run(File::create(&packed)?) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                eprintln!("{label} is left out: it is not installed")
            }
            result => {
                result?;
                jobs[1].run(File::create(&back)?)?;
                assert!(fs::read(&back)? == original, "{label} does not round-trip");
                tools.push((label, packed.metadata()?.len(), jobs));
            }
        }
    }
    for _ in 0..ROUNDS {
        for job in tools.iter_mut().flat_map(|(_, _, jobs)| jobs) {
            if job.times.iter().sum::<Duration>() < TIME_PER_COMMAND {
                job.times.push(job.run(Stdio::null())?);
            }
        }
    }
    let rows = tools.into_iter().map(|(label, packed_bytes, [mut compress, mut expand])| Row {
        label,
        size_percent: 100.0 * packed_bytes as f64 / original.len() as f64,
        compress_mb_per_second: compress.median_mb_per_second(original.len()),
        expand_mb_per_second: expand.median_mb_per_second(original.len()),
    });
    Ok(rows.collect())
}

fn main() -> io::Result<()> {
    let has_flag = |flag: &str| std::env::args().any(|argument| argument == flag);
    if has_flag("--huff0") {
        let (input, output) = (io::stdin().as_fd().try_clone_to_owned()?, io::stdout().as_fd().try_clone_to_owned()?);
        let filter = if has_flag("-d") { huff0::expand } else { huff0::compress };
        return filter(File::from(input), File::from(output));
    }
    for (name, original) in common::samples() {
        let rows = measure(&original)?;
        println!(
            "\n{name}, {} bytes\n\n| | size | compress, MB/s | expand, MB/s |\n| --- | ---: | ---: | ---: |",
            original.len()
        );
        for Row { label, size_percent, compress_mb_per_second, expand_mb_per_second } in &rows {
            println!("| `{label}` | {size_percent:.1}% | {compress_mb_per_second:.0} | {expand_mb_per_second:.0} |");
        }
        let chart_path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}.svg"));
        fs::write(&chart_path, chart::draw(&rows))?;
        println!("\nchart: {}", chart_path.display());
    }
    Ok(())
}
