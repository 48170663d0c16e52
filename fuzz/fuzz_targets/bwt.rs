#![no_main]

use hufz::Method;
use hufz_fuzz::{Payload, check_payload};

libfuzzer_sys::fuzz_target!(|payload: Payload| check_payload(&[11], |options| options.method(Method::Bwt), &payload));
