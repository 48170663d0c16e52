//! Every method in both directions, in memory. With `--features unstable-peers`, huff0 beside them.

mod common;
#[cfg(feature = "unstable-peers")]
#[path = "common/huff0.rs"]
mod huff0;

use std::io::sink;

use criterion::{Criterion, Throughput};
use hufz::{ExpandOptions, Method, Options};

fn main() {
    let method = |method: Method| Options::new().method(method);
    let cases = [
        ("huffman", Options::new()),
        ("huffman-fast", Options::new().level(1)),
        ("huffman-16-bit", Options::new().symbol_bits(16)),
        ("shannon-fano", method(Method::ShannonFano)),
        ("rle", method(Method::Rle)),
        ("lzw", method(Method::Lzw)),
        ("lz77-fast", method(Method::Lz77).level(1)),
        ("lz77", method(Method::Lz77)),
        ("numbers", method(Method::Numbers)),
        ("bwt", method(Method::Bwt)),
        ("auto", method(Method::Auto)),
    ];
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    for (sample_name, original) in common::samples() {
        let mut group = criterion.benchmark_group(sample_name);
        group.throughput(Throughput::Bytes(original.len() as u64));
        for (name, options) in &cases {
            let packed = hufz::compress(&original, options).unwrap();
            group.bench_function(format!("compress/{name}"), |bencher| {
                bencher.iter(|| hufz::compress_stream(&original[..], sink(), options).unwrap());
            });
            group.bench_function(format!("expand/{name}"), |bencher| {
                bencher.iter(|| hufz::expand_stream(&packed[..], sink(), &ExpandOptions::new()).unwrap());
            });
        }
        #[cfg(feature = "unstable-peers")]
        {
            let mut packed = Vec::new();
            huff0::compress(&original[..], &mut packed).unwrap();
            group.bench_function("compress/huff0", |bencher| {
                bencher.iter(|| huff0::compress(&original[..], sink()).unwrap())
            });
            group
                .bench_function("expand/huff0", |bencher| bencher.iter(|| huff0::expand(&packed[..], sink()).unwrap()));
        }
    }
    criterion.final_summary();
}
