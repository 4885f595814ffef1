//! Limiting the processor time that goes into areas which do not pay.
//!
//! Patience is counted in glass time. It is earned by what the bytes passed over will take to
//! send, so a slow link gets a closer search than a fast one.

use crate::graphics::planner::prices::{Micros, Prices};

/// What went into a seed that gave no area.
#[derive(Clone, Copy)]
pub enum Effort {
    /// None, and the rest of its quad is passed over too.
    Skip,
    /// Nothing large enough grew from it.
    Look,
    /// An area grew and did not pay. The rest of its quad is passed over.
    Price,
}

pub struct Patience(Micros);

impl Patience {
    /// Each area that pays restores it. It is enough for about ten looks on the fastest link.
    pub const FULL: Self = Self(24_000);

    pub fn is_spent(&self) -> bool {
        self.0 < 0
    }

    /// Accounts for a seed that gave no area.
    pub fn pass(&mut self, effort: Effort, prices: &Prices) {
        // The bytes passed over, and a charge that is in step with the instructions it took.
        let (bytes, spent) = match effort {
            Effort::Skip => (4, 0),
            Effort::Look => (1, 2700),
            Effort::Price => (4, 8000),
        };
        self.0 = Self::FULL.0.min(self.0 + prices.strips(8, bytes) - spent);
    }
}
