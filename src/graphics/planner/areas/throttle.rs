//! Limiting the processor time that is spent on searching for area commands without success.
//!
//! The limiter is a leaky bucket, measured in µs of display update time. Each failed search adds to
//! the bucket, and searches are skipped while the bucket is full. For each canvas byte at which a
//! search could start, the bucket drains by the time needed to send 4 columns. So a slow link gets
//! a more thorough search than a fast link. The bucket drains faster if the changes include
//! straight lines, because area commands help more often with lines than with text.

use crate::graphics::planner::costs::{Cost, SignedCosts};

pub struct Throttle {
    level: Cost,
    drain_per_seed: Cost,
}

impl Throttle {
    /// The penalty added to the throttle's `level` when a search from one canvas byte finds no area
    /// command that saves time.
    pub const FAILED_TRY: Cost = 8000;
    /// The penalty added to the throttle's `level` when an area command is rejected for exceeding
    /// the planner's time budget. The penalty is large because that check is slow: it estimates all
    /// the remaining changes again.
    pub const FAILED_RECOUNT: Cost = 100_000;
    /// Searches for area commands are skipped while the throttle's `level` is above this value.
    /// When text is sent over the fastest link, four failed searches are enough to exceed it.
    const LIMIT: Cost = 20_000;

    /// Creates a throttle that starts by allowing searches. `uniform_quads` counts the groups of 4
    /// columns that have identical changes in all 4 columns. Such groups suggest straight lines, so
    /// a higher count allows more searches for area commands.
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

    /// Accounts for a canvas byte that led to no area command. `waste` is the penalty for the
    /// failed search, or 0 if the search was skipped. The throttle's `level` rises by `waste`, and
    /// falls by a fixed amount for the byte.
    pub fn add_seed(&mut self, waste: Cost) {
        self.level = (self.level + waste - self.drain_per_seed).max(0);
    }
}
