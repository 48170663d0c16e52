#![no_main]

use hufz_fuzz::{Content, Settings, check_round_trip};

libfuzzer_sys::fuzz_target!(|input: (Settings, Content)| check_round_trip(&input.0, &input.1));
