#![no_main]

use hufz_fuzz::{Journey, check_seeking};

libfuzzer_sys::fuzz_target!(|journey: Journey| check_seeking(&journey));
