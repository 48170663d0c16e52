//! Seeded data for the unit tests.

use proptest::test_runner::{Config, RngSeed};

/// Settings that make a property test try the same cases on every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1952), failure_persistence: None, ..Config::default() }
}

/// Evenly distributed bytes.
pub fn noise(len: usize, seed: u64) -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(seed);
    (0..len).map(|_| rng.u8(..)).collect()
}
