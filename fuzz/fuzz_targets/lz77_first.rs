#![no_main]

use hufz_fuzz::{Payload, check_payload};

// hufz does not write this format, so an edited payload of any other method is only a start.
libfuzzer_sys::fuzz_target!(|payload: Payload| check_payload(6, |options| options.level(1), &payload));
