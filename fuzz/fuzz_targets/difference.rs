#![no_main]

use hufz_fuzz::{Versions, check_difference};

libfuzzer_sys::fuzz_target!(|versions: Versions| check_difference(&versions));
