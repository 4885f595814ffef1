//! Keeping a pass within the time of one write a page, from its first wrong column to its last.
//!
//! The budget holds back a *reserve*, for which the lines and the cover are sure to finish the
//! picture. Areas may spend the rest, also those that only pay together, as the bars of a grid do.
//! No stroke makes a right dot wrong, so a reserve that was once enough stays so. When an area does
//! not fit beside it, a *recount* looks for a smaller one.

use super::costs::{Cost, SignedCosts};
use super::estimate::Estimate;
use super::lines::{self, LineRows};

#[derive(Debug)]
pub struct Budget {
    unspent: Cost,
    reserve: Cost,
    /// Whether the reserve is enough only if each page that is cheaper with lines gets them.
    pub needs_lines: bool,
}

impl Budget {
    pub const NONE: Self = Self { unspent: 0, reserve: 0, needs_lines: false };

    /// Adds a part of a page's write that strips may need as well.
    pub fn add_needed(&mut self, time: Cost) {
        self.unspent += time;
        self.reserve += time;
    }

    /// Adds a part with no wrong dots, which strips can skip for the cost of a new start.
    pub fn add_gap(&mut self, time: Cost, costs: &SignedCosts) {
        self.unspent += time;
        self.reserve += time.min(costs.strip_start);
    }

    /// Pays for an area if that leaves enough for the `rest` of the picture, and says so.
    pub fn try_spend(&mut self, rest: &Estimate<'_>, line_rows: &LineRows) -> bool {
        let unspent = self.unspent - rest.costs.area;
        let Self { mut reserve, mut needs_lines, .. } = *self;
        // Lines are slow to count and seldom needed, so the first recount does without.
        let mut recounts = [false, true].iter();
        while reserve > unspent {
            let Some(&with_lines) = recounts.next() else { return false };
            (reserve, needs_lines) = (0, with_lines);
            for y in rest.window.pages() {
                let plain = rest.page(y, 0);
                reserve += if with_lines { lines::cost(rest, line_rows, y, plain) } else { plain };
            }
        }
        *self = Self { unspent, reserve, needs_lines };
        true
    }
}
