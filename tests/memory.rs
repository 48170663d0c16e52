//! What the library does to its host's memory. The allocator counts for the whole process, so there is one test.

use std::alloc::System;
use std::io::{self, Read, Write};

use cap::Cap;
use hufz::{Base, Compressor, Decoder, Encoder, Error, ExpandOptions, Expander, Method, Options};

#[path = "golden/originals.rs"]
#[expect(dead_code, reason = "the golden files use the rest")]
mod originals;

#[global_allocator]
static HEAP: Cap<System> = Cap::new(System, usize::MAX);

const MIB: usize = 1 << 20;

#[test]
fn the_library_is_a_good_guest() {
    let kinds =
        [originals::words(700_000), originals::floats(150_000), originals::ramp(70_000, 8), originals::runs(900)];
    one_call_keeps_a_few_mebibytes_at_most(&kinds.concat().repeat(3));
    a_warm_context_allocates_nothing(&kinds);
    a_lack_of_memory_is_an_error(&kinds.concat());
    #[cfg(target_os = "linux")]
    no_page_stays_marked_as_huge(&kinds.concat());
}

fn one_call_keeps_a_few_mebibytes_at_most(original: &[u8]) {
    let before = HEAP.allocated();
    for &method in Method::ALL {
        assert!(hufz::expand(&hufz::compress(original, &Options::new().method(method)).unwrap()).unwrap() == original);
        assert!(HEAP.allocated() < before + 7 * MIB, "{method}: {} bytes", HEAP.allocated() - before);
    }
}

fn a_warm_context_allocates_nothing(originals: &[Vec<u8>]) {
    let (mut packed, mut back) = (Vec::with_capacity(MIB), Vec::with_capacity(MIB));
    let with_method = |&method| [3, 7].map(|level| (Options::new().method(method).level(level), Vec::new()));
    let with_base = (Options::new().rsyncable(true), [&originals[1][..300_000], &originals[0]].concat());
    for (options, base) in Method::ALL.iter().flat_map(with_method).chain([with_base]) {
        let (mut compressor, mut expander) = (Compressor::new(&options).unwrap(), Expander::new(&ExpandOptions::new()));
        if !base.is_empty() {
            let base = Base::from_bytes(base);
            (compressor, expander) = (compressor.with_base(base.clone()), expander.with_base(base));
        }
        let mut round = || {
            let before = HEAP.total_allocated();
            for original in originals.iter().flat_map(|original| [&original[..], &original[..3000]]) {
                packed.clear();
                back.clear();
                compressor.compress_to_vec(original, &mut packed).unwrap();
                expander.expand_to_vec(&packed, &mut back).unwrap();
                assert!(back == original);
            }
            HEAP.total_allocated() - before
        };
        // Buffers that trade places each have to have met the longest block.
        round();
        round();
        assert_eq!(round(), 0, "{options:?}");
    }
}

/// An allocation that fails unforeseen aborts the test.
fn a_lack_of_memory_is_an_error(original: &[u8]) {
    let with_method = |&method| [1, 7].map(|level| Options::new().method(method).level(level));
    for options in Method::ALL.iter().flat_map(with_method) {
        let packed = hufz::compress(original, &options).unwrap();
        let jobs: [&(dyn Fn() -> io::Result<()> + Sync); 6] = [
            &|| Ok(hufz::compress(original, &options).map(drop)?),
            &|| Ok(hufz::compress_stream(original, io::sink(), &options).map(drop)?),
            &|| {
                Encoder::new(io::sink(), &options)
                    .map_err(io::Error::from)
                    .and_then(|mut encoder| encoder.write_all(original).and_then(|()| encoder.flush()))
            },
            &|| Ok(hufz::expand(&packed).map(drop)?),
            &|| Ok(hufz::expand_stream(&packed[..], io::sink(), &ExpandOptions::new()).map(drop)?),
            &|| Decoder::new(&packed[..]).read_exact(&mut [0]),
        ];
        for job in jobs {
            let refusals =
                (0..).map(|step| 100_000 + step * MIB / 2).take_while(|&room_bytes| is_refused(job, room_bytes));
            assert!(refusals.count() > 0, "{options:?}");
        }
    }
}

/// Runs `job` on a thread that has no warm memory.
fn is_refused(job: &(dyn Fn() -> io::Result<()> + Sync), room_bytes: usize) -> bool {
    HEAP.set_limit(HEAP.allocated() + room_bytes).unwrap();
    let result = std::thread::scope(|scope| scope.spawn(job).join().unwrap());
    HEAP.set_limit(usize::MAX).unwrap();
    result.is_err_and(|error| matches!(error.downcast().unwrap(), Error::OutOfMemory))
}

#[cfg(target_os = "linux")]
fn no_page_stays_marked_as_huge(original: &[u8]) {
    for method in [Method::Huffman, Method::Lz77, Method::Bwt] {
        let (options, mut packed) = (Options::new().method(method).threads(2), Vec::new());
        hufz::compress_stream(original, &mut packed, &options).unwrap();
        hufz::expand_stream(&packed[..], io::sink(), &ExpandOptions::new().threads(2)).unwrap();
        for len in [original.len(), 600_000] {
            hufz::expand(&hufz::compress(&original[..len], &options).unwrap()).unwrap();
            let mappings = std::fs::read_to_string("/proc/self/smaps").unwrap();
            let flags = mappings.lines().filter(|line| line.starts_with("VmFlags:"));
            assert_eq!(flags.filter(|line| line.split(' ').any(|flag| flag == "hg")).count(), 0, "{method}, {len}");
        }
    }
}
