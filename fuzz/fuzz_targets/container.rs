#![no_main]

use hufz_fuzz::{Stream, check_container};

libfuzzer_sys::fuzz_target!(|stream: Stream| check_container(&stream));
