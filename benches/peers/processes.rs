//! hufz beside other programs, as whole processes from a cached file to `/dev/null`.

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use crate::rounds::{Job, Rival, Row, race, timed};

const TIME_PER_JOB: Duration = Duration::from_secs(1);

const EXPAND: &str = "hufz expand -T1";
const EXPAND_WITH_AVX2: &str = "env HUFZ_SIMD=avx2 hufz expand -T1";

/// A label, then the commands to compress and to expand.
const TOOLS: &[(&str, &str, &str)] = &[
    ("hufz --fast", "hufz compress -T1 --fast", EXPAND),
    ("hufz", "hufz compress -T1", EXPAND),
    ("hufz -m huffman --best", "hufz compress -T1 -m huffman --best", EXPAND),
    ("hufz, AVX2 only", "env HUFZ_SIMD=avx2 hufz compress -T1", EXPAND_WITH_AVX2),
    ("hufz, no SIMD", "env HUFZ_SIMD=off hufz compress -T1", "env HUFZ_SIMD=off hufz expand -T1"),
    ("huff0", "self --huff0", "self --huff0 -d"),
    ("pigz -H", "pigz -p1 -H", "pigz -p1 -d"),
    ("hufz -m numbers", "hufz compress -T1 -m numbers", EXPAND),
    ("hufz -m rle", "hufz compress -T1 -m rle", EXPAND),
    ("lz4 -1", "lz4 -1", "lz4 -d"),
    ("hufz -m lzw", "hufz compress -T1 -m lzw", EXPAND),
    ("compress", "compress -f", "compress -d"),
    ("hufz -m lz77 --fast", "hufz compress -T1 -m lz77 --fast", EXPAND),
    ("zstd -1", "zstd -1 --single-thread", "zstd -d"),
    ("hufz -m lz77", "hufz compress -T1 -m lz77", EXPAND),
    ("hufz -m lz77, AVX2 only", "env HUFZ_SIMD=avx2 hufz compress -T1 -m lz77", EXPAND_WITH_AVX2),
    ("hufz -m auto", "hufz compress -T1 -m auto", EXPAND),
    ("zstd -3", "zstd -3 --single-thread", "zstd -d"),
    ("hufz --format gzip", "hufz compress -T1 --format gzip", EXPAND),
    ("libdeflate -6", "libdeflate-gzip -c -6", "libdeflate-gzip -dc"),
    ("gzip -6", "gzip -6", "gzip -d"),
    ("hufz -m bwt", "hufz compress -T1 -m bwt", EXPAND),
    ("bzip2 -9", "bzip2 -9", "bzip2 -d"),
    ("hufz -m lz77 --best", "hufz compress -T1 -m lz77 --best", EXPAND),
    ("zstd -19", "zstd -19 --single-thread", "zstd -d"),
    ("hufz --best", "hufz compress -T1 --best", EXPAND),
    ("xz -6", "xz -6 -T1", "xz -d -T1"),
];

fn run(line: &str, input: &Path, output: impl Into<Stdio>) -> io::Result<()> {
    let own_path = std::env::current_exe()?;
    let mut words = line.split(' ').map(|word| match word {
        "hufz" => Path::new(env!("CARGO_BIN_EXE_hufz")),
        "self" => &own_path,
        _ => Path::new(word),
    });
    let mut command = Command::new(words.next().expect("a command has a first word"));
    let status = command.args(words).stdin(File::open(input)?).stdout(output).status()?;
    if status.success() { Ok(()) } else { Err(io::Error::other(format!("`{line}` failed"))) }
}

pub fn measure(original: &[u8]) -> io::Result<Vec<Row>> {
    let folder = tempfile::tempdir()?;
    let (source, back) = (&folder.path().join("original"), folder.path().join("back"));
    fs::write(source, original)?;
    let mut rivals = Vec::new();
    for (index, &(label, compress, expand)) in TOOLS.iter().enumerate() {
        let packed = folder.path().join(index.to_string());
        let ((), compress_time) = match timed(|| run(compress, source, File::create(&packed)?)) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                eprintln!("{label} is left out: it is not installed");
                continue;
            }
            result => result?,
        };
        let ((), expand_time) = timed(|| run(expand, &packed, File::create(&back)?))?;
        assert!(fs::read(&back)? == original, "{label} does not round-trip");
        let packed_bytes = packed.metadata()?.len() as usize;
        let jobs = [
            Job::new(compress_time, move || run(compress, source, Stdio::null())),
            Job::new(expand_time, move || run(expand, &packed, Stdio::null())),
        ];
        rivals.push(Rival { label, packed_bytes, jobs });
    }
    race(rivals, original.len(), TIME_PER_JOB)
}
