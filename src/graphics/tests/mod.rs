//! Property tests of the canvas and of the flush plans, which check the result dot by dot.

mod drawing;
mod glass;
mod plans;

use proptest::test_runner::{Config, RngSeed};

fn seeded(cases: u32) -> Config {
    Config { rng_seed: RngSeed::Fixed(600), failure_persistence: None, ..Config::with_cases(cases) }
}
