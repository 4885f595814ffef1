//! Limiting the processor time that goes into areas which do not pay.
//!
//! Patience is counted in glass time. It is earned by what the bytes passed over will take to
//! send, so a slow link gets a closer search than a fast one. So does a change with straight lines
//! in it, where areas pay more often than in text.

use crate::graphics::planner::prices::{Micros, Prices};

/// What went into a seed that gave no area.
#[derive(Clone, Copy)]
pub enum Effort {
    Skip,
    /// No area that pays grew from it.
    Try,
    /// One did, but an audit of the whole sheet found no room for it in the budget.
    Audit,
}

pub struct Patience {
    left: Micros,
    /// What each seed earns.
    wage: Micros,
}

impl Patience {
    /// Enough for four tries in text on the fastest link.
    const FULL: Micros = 20_000;

    /// For a change in which `straight_quads` have the same wrong dots in each column.
    pub fn new(prices: &Prices, straight_quads: usize) -> Self {
        let bonus = 400 * straight_quads.min(10) as Micros;
        Self { left: Self::FULL, wage: prices.strips(8, 4) + bonus }
    }

    pub fn restore(&mut self) {
        self.left = Self::FULL;
    }

    pub fn is_spent(&self) -> bool {
        self.left < 0
    }

    /// Accounts for a seed that gave no area.
    pub fn pass(&mut self, effort: Effort) {
        let spent = match effort {
            Effort::Skip => 0,
            Effort::Try => 8000,
            Effort::Audit => 100_000,
        };
        self.left = Self::FULL.min(self.left + self.wage - spent);
    }
}
