//! Properties of the canvas and of the plans, checked dot by dot.

mod drawing;
mod glass;
mod plans;

use proptest::test_runner::{Config, RngSeed};

fn seeded(cases: u32) -> Config {
    Config { rng_seed: RngSeed::Fixed(600), failure_persistence: None, ..Config::with_cases(cases) }
}
