//! Limiting the processor time that goes into areas which do not pay.
//!
//! Patience is counted in glass time. It is earned by what the bytes passed over will take to
//! send, so a slow link gets a closer search than a fast one.

use crate::graphics::planner::prices::{Micros, Prices};

/// What went into a seed that gave no area.
#[derive(Clone, Copy)]
pub enum Effort {
    Skip,
    /// Nothing large enough grew from it.
    Look,
    /// An area grew and did not pay.
    Price,
    /// An area paid, but an audit of the whole sheet found no room for it in the budget.
    Audit,
}

pub struct Patience(Micros);

impl Patience {
    /// Each round and each area restore it. It is enough for six looks on the fastest link.
    pub const FULL: Self = Self(20_000);

    pub fn is_spent(&self) -> bool {
        self.0 < 0
    }

    /// Accounts for a seed that gave no area. It earns what a strip over its quad would take.
    pub fn pass(&mut self, effort: Effort, prices: &Prices) {
        let spent = match effort {
            Effort::Skip => 0,
            Effort::Look => 5000,
            Effort::Price => 8000,
            Effort::Audit => 60_000,
        };
        self.0 = Self::FULL.0.min(self.0 + prices.strips(8, 4) - spent);
    }
}
