//! Property tests of the canvas and of the flush plans, which check the result dot by dot.

mod drawing;
mod glass;
mod plans;

use proptest::test_runner::{Config, RngSeed};

/// Whether to run every case, as `.ci/run` does. A plain `cargo test` compiles and runs a sample.
const FULL_SWEEPS: bool = option_env!("FULL_SWEEPS").is_some();

fn seeded(cases: u32) -> Config {
    Config { rng_seed: RngSeed::Fixed(600), failure_persistence: None, ..Config::with_cases(cases) }
}
