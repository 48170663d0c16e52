#![no_main]

use hufz::Method;
use hufz_fuzz::{Payload, check_payload};

libfuzzer_sys::fuzz_target!(|payload: Payload| check_payload(
    &[3, 9],
    |options| options.method(Method::Huffman).symbol_bits(8),
    &payload
));
