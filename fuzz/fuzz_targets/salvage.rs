#![no_main]

use hufz_fuzz::{Stream, check_salvage};

libfuzzer_sys::fuzz_target!(|stream: Stream| check_salvage(&stream));
