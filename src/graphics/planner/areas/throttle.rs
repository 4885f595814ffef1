//! Limiting the processor time that is spent on searching for area commands without success.
//!
//! The limiter is a leaky bucket, measured in µs of display update time. Each failed search fills
//! it. Each starting byte (*seed*) that is visited drains it by the time that its 4 columns would
//! take to send. So a slow link gets a more thorough search than a fast one. The bucket also drains
//! faster if the change has straight lines, as area commands help more often there than in text.

use crate::graphics::planner::costs::{Cost, SignedCosts};

pub struct Throttle {
    level: Cost,
    drain_per_seed: Cost,
}

impl Throttle {
    /// The penalty added to `level` when the search from one starting byte finds no area command
    /// that saves time.
    pub const FAILED_TRY: Cost = 8000;
    /// The penalty added to `level` when an area would exceed the planner's cost limit. It is large
    /// because finding that out takes a slow new estimate of all that is left to send.
    pub const FAILED_RECOUNT: Cost = 100_000;
    /// Searches are skipped while `level` is above this. On the fastest link, in text, it is
    /// exceeded after four failed searches.
    const LIMIT: Cost = 20_000;

    /// Creates a throttle with `level` at 0. `uniform_quads` counts the groups of 4 columns that
    /// have identical changes in all 4 columns. Such groups suggest straight lines, so they make
    /// `level` fall faster, which allows more searches.
    pub fn new(costs: &SignedCosts, uniform_quads: usize) -> Self {
        let bonus = 400 * uniform_quads.min(10) as Cost;
        Self { level: 0, drain_per_seed: costs.strips(8, 4) + bonus }
    }

    pub fn reset(&mut self) {
        self.level = 0;
    }

    pub fn allows_a_try(&self) -> bool {
        self.level <= Self::LIMIT
    }

    /// Updates `level` after a starting byte that gave no area command: adds the penalty `waste`,
    /// and subtracts `drain_per_seed`.
    pub fn add_seed(&mut self, waste: Cost) {
        self.level = (self.level + waste - self.drain_per_seed).max(0);
    }
}
