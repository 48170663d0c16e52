#![no_main]

use hufz_fuzz::{Bare, check_plain};

libfuzzer_sys::fuzz_target!(|bare: Bare| check_plain(&bare));
