//! Each stage of Huffman coding on one segment, with every instruction set that this CPU has.

mod common;

use criterion::measurement::WallTime;
use criterion::{BenchmarkGroup, Criterion, Throughput};
use hufz::Options;
use hufz::internals::*;

const SEGMENT_BYTES: usize = 128 * 1024;

fn written(buffer: &mut Buffer, write: impl FnOnce(&mut BitWriter<'_>)) {
    buffer.clear();
    let mut writer = BitWriter::new(buffer);
    write(&mut writer);
    writer.finish();
}

fn textbook_stages(group: &mut BenchmarkGroup<'_, WallTime>, segment: &[u8]) {
    let frequencies = count::frequencies(&count::count_bytes(segment));
    let trie = heap::build(&frequencies);
    group.bench_function("build/heap", |bencher| bencher.iter(|| heap::build(&frequencies)));
    group.bench_function("build/shannon-fano", |bencher| bencher.iter(|| shannon_fano::build(&frequencies)));
    group.bench_function("code-table", |bencher| bencher.iter(|| code_table::codewords(&trie)));

    let mut bits = Buffer::default();
    let write_trie = |writer: &mut BitWriter<'_>| preorder::write(&trie, u8::BITS, writer);
    group.bench_function("preorder/write", |bencher| bencher.iter(|| written(&mut bits, write_trie)));
    written(&mut bits, write_trie);
    group.bench_function("preorder/read", |bencher| {
        bencher.iter(|| preorder::read(u8::BITS, &mut BitReader::new(&bits)))
    });

    let table = code_table::PackedTable::new(&trie, u8::BITS);
    let write_codewords =
        |writer: &mut BitWriter<'_>| segment.iter().for_each(|&byte| table.write(byte.into(), writer));
    group.bench_function("serial/write", |bencher| bencher.iter(|| written(&mut bits, write_codewords)));
    written(&mut bits, write_codewords);
    group.bench_function("serial/read", |bencher| {
        bencher.iter(|| {
            let (table, mut reader) = (decode_table::DecodeTable::new(&trie, segment.len()), BitReader::new(&bits));
            segment.iter().map(|_| table.read(&mut reader)).sum::<u32>()
        });
    });
}

fn vector_stages(group: &mut BenchmarkGroup<'_, WallTime>, segment: &[u8], kernels: Kernels) {
    let name = |stage: &str| format!("{stage}/simd-{}", kernels.name());
    let (mut lists, mut payload, mut out) = (Lists::default(), Buffer::default(), vec![0; segment.len()]);
    let mut encode = |payload: &mut Buffer| {
        payload.clear();
        array::encode(segment, array::Style::of(&Options::new()), &mut lists, payload);
    };
    group.bench_function(name("count"), |bencher| bencher.iter(|| count::count_bytes(segment)));
    group.bench_function(name("by-node/encode"), |bencher| bencher.iter(|| encode(&mut payload)));
    encode(&mut payload);
    group.bench_function(name("by-node/decode"), |bencher| {
        bencher.iter(|| array::decode(&mut Cursor::new(&payload), &mut out, &mut lists).unwrap());
    });
    for width_bytes in [2, 4, 8] {
        let len = segment.len() / width_bytes * width_bytes;
        group.bench_function(name(&format!("planes/split-{width_bytes}")), |bencher| {
            bencher.iter(|| kernels.split_planes(&segment[..len], width_bytes, 1, &mut out[..len]));
        });
        group.bench_function(name(&format!("planes/join-{width_bytes}")), |bencher| {
            bencher.iter(|| kernels.join_planes(&segment[..len], width_bytes, 1, &mut out[..len]));
        });
    }
}

fn main() {
    let mut criterion = Criterion::default().sample_size(30).configure_from_args();
    for (name, bytes) in common::samples() {
        let segment = &bytes[..bytes.len().min(SEGMENT_BYTES)];
        let mut group = criterion.benchmark_group(name);
        group.throughput(Throughput::Bytes(segment.len() as u64));
        textbook_stages(&mut group, segment);
        for kernels in Kernels::available() {
            kernels.force(|| vector_stages(&mut group, segment, kernels));
        }
        group.bench_function("checksum", |bencher| bencher.iter(|| checksum(0, segment)));
    }
    criterion.final_summary();
}
