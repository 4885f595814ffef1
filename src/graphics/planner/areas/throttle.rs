//! Limiting the processor time that goes into areas which do not pay.
//!
//! It is a leaky bucket, counted in glass time. Wasted work fills it, and each seed drains it by
//! what its bytes will take to send. So a slow link gets a closer search than a fast one. So does a
//! change with straight lines in it, where areas pay more often than in text.

use crate::graphics::planner::costs::{Cost, SignedCosts};

pub struct Throttle {
    level: Cost,
    drain_per_seed: Cost,
}

impl Throttle {
    /// The waste of a seed from which no area grew that pays.
    pub const FAILED_TRY: Cost = 8000;
    /// That of an area for which a recount of the whole sheet found no room in the budget.
    pub const FAILED_RECOUNT: Cost = 100_000;
    /// Enough for four tries in text on the fastest link.
    const LIMIT: Cost = 20_000;

    /// For a change in which `uniform_quads` have the same wrong dots in each column.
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

    /// Counts a seed that gave no area.
    pub fn add_seed(&mut self, waste: Cost) {
        self.level = (self.level + waste - self.drain_per_seed).max(0);
    }
}
