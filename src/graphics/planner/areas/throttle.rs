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
    /// Added to the bucket when the search from one byte finds no area command that saves time.
    pub const FAILED_TRY: Cost = 8000;
    /// Added to the bucket when an area is rejected by the cost limit, which takes a slow new
    /// estimate of all that is left to send.
    pub const FAILED_RECOUNT: Cost = 100_000;
    /// The bucket level above which searches are skipped. It allows four failed searches in text on
    /// the fastest link.
    const LIMIT: Cost = 20_000;

    /// Creates an empty bucket. `uniform_quads` counts the groups of 4 columns that have the same
    /// changed dots in each column. They suggest straight lines, so they make the bucket drain
    /// faster.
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

    /// Updates the bucket after a starting byte that gave no area: adds `waste`, and drains one
    /// share.
    pub fn add_seed(&mut self, waste: Cost) {
        self.level = (self.level + waste - self.drain_per_seed).max(0);
    }
}
