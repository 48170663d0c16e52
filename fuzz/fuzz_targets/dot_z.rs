#![no_main]

use hufz_fuzz::{Bare, check_dot_z};

libfuzzer_sys::fuzz_target!(|bare: Bare| check_dot_z(&bare));
