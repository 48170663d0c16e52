//! Each stage of Huffman coding on one segment, with every instruction set that this CPU has.

mod common;

use criterion::measurement::WallTime;
use criterion::{BenchmarkGroup, Criterion, Throughput};
use hufz::Options;
use hufz::internals::*;

const SEGMENT_BYTES: usize = 128 * 1024;
const SHORT_ARRAY_BYTES: usize = 512;

fn written(buffer: &mut Buffer, write: impl FnOnce(&mut BitWriter<'_>)) {
    buffer.clear();
    let mut writer = BitWriter::new(buffer);
    write(&mut writer);
    writer.finish();
}

fn textbook_stages(group: &mut BenchmarkGroup<'_, WallTime>, segment: &[u8]) {
    let frequencies = Vec::from_iter(count::occurring(&count::count_bytes(segment)));
    let trie = heap::build(&frequencies);
    group.bench_function("build/heap", |bencher| bencher.iter(|| heap::build(&frequencies)));
    group.bench_function("build/shannon-fano", |bencher| bencher.iter(|| shannon_fano::build(&frequencies)));
    let mut table = code_table::CodeTable::default();
    table.fill(&trie, u8::BITS);
    group.bench_function("code-table", |bencher| bencher.iter(|| table.fill(&trie, u8::BITS)));

    let mut bits = Buffer::default();
    let write_trie = |writer: &mut BitWriter<'_>| preorder::write(&trie, u8::BITS, writer);
    group.bench_function("preorder/write", |bencher| bencher.iter(|| written(&mut bits, write_trie)));
    written(&mut bits, write_trie);
    group.bench_function("preorder/read", |bencher| {
        let mut memory = preorder::Reading::default();
        bencher.iter(|| preorder::read(u8::BITS, &mut BitReader::new(&bits), &mut memory).is_ok())
    });

    let write_codewords =
        |writer: &mut BitWriter<'_>| segment.iter().for_each(|&byte| table.write(byte.into(), writer));
    group.bench_function("serial/write", |bencher| bencher.iter(|| written(&mut bits, write_codewords)));
    written(&mut bits, write_codewords);
    group.bench_function("serial/read", |bencher| {
        bencher.iter(|| {
            let (mut table, mut reader) = (decode_table::DecodeTable::default(), BitReader::new(&bits));
            table.fill(&trie, segment.len());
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
        group.bench_function(name(&format!("planes/extract-{width_bytes}")), |bencher| {
            bencher.iter(|| kernels.extract_plane(&segment[..len], width_bytes, 1, 0, &mut out));
        });
        group.bench_function(name(&format!("planes/join-{width_bytes}")), |bencher| {
            let planes = Vec::from_iter(segment[..len].chunks((len / width_bytes).max(1)));
            bencher.iter(|| kernels.join_scattered_planes(&planes, 1, &mut out[..len]));
        });
    }
}

/// The segment as arrays so short that building and spelling their codes takes most of the time.
fn short_arrays(group: &mut BenchmarkGroup<'_, WallTime>, segment: &[u8], kernels: Kernels) {
    let name = |stage: &str| format!("short-arrays/{stage}/simd-{}", kernels.name());
    let (mut lists, mut payload, mut out) = (Lists::default(), Buffer::default(), vec![0; segment.len()]);
    let mut encode = |payload: &mut Buffer| {
        payload.clear();
        for bytes in segment.chunks(SHORT_ARRAY_BYTES) {
            array::tight::encode(bytes, array::Style::of(&Options::new()), &mut lists, payload);
        }
    };
    group.bench_function(name("encode"), |bencher| bencher.iter(|| encode(&mut payload)));
    encode(&mut payload);
    group.bench_function(name("decode"), |bencher| {
        bencher.iter(|| {
            let mut payload = Cursor::new(&payload);
            out.chunks_mut(SHORT_ARRAY_BYTES)
                .try_for_each(|bytes| array::tight::decode(&mut payload, bytes, &mut lists))
                .unwrap();
        });
    });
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
            kernels.force(|| short_arrays(&mut group, segment, kernels));
        }
        group.bench_function("checksum", |bencher| bencher.iter(|| BlockHeader::stored(0, segment).checksum));
    }
    criterion.final_summary();
}
