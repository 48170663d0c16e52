#![no_main]

use hufz_fuzz::{Given, check_given};

// hufz reads these methods, and has no encoder for them.
libfuzzer_sys::fuzz_target!(|given: Given| check_given(&[6, 7], &given));
