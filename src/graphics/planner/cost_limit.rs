//! The *cost limit*, which keeps the planner from being slower than the simplest update: one bitmap
//! write for each page, from its first changed column to its last.
//!
//! Part of the limit is held back as a *reserve*, which is enough to finish the picture with
//! horizontal lines, strips and single dots. Area commands may spend the rest. This allows an area
//! command that saves nothing until others follow it, such as the first bar of a grid.
//!
//! No command spoils a dot that is already correct, so the remaining work never outgrows the
//! reserve. When an area command would eat into the reserve, the remaining work is estimated again
//! (a *recount*), which may give a smaller reserve.

use super::costs::{Cost, SignedCosts};
use super::estimate::Estimate;
use super::lines::{self, LineRows};

/// A time budget for sending the canvas's changes. `unspent` is the time that is left, and
/// `reserve` is the part of it that is held back to finish the picture. Area commands may only
/// spend the difference.
#[derive(Debug)]
pub struct CostLimit {
    unspent: Cost,
    reserve: Cost,
    /// Whether the time held back to finish the picture (`reserve`) relies on horizontal lines
    /// being sent as fills and clears. If so, the planner must send them that way wherever it is
    /// cheaper.
    pub needs_lines: bool,
}

impl CostLimit {
    pub const NONE: Self = Self { unspent: 0, reserve: 0, needs_lines: false };

    /// Adds `time` to both the time allowed (`unspent`) and the time held back (`reserve`). This is
    /// for a cost that the planner may be unable to avoid, such as sending changed bytes.
    pub fn add_needed(&mut self, time: Cost) {
        self.unspent += time;
        self.reserve += time;
    }

    /// Adds a gap of unchanged columns between two changes in a page to the budget. `time` is how
    /// long the gap would take to send, and the total budget grows by that much. The part held back
    /// to finish the picture grows by at most the cost of starting a new bitmap strip, because a
    /// new strip can skip the gap.
    pub fn add_gap(&mut self, time: Cost, costs: &SignedCosts) {
        self.unspent += time;
        self.reserve += time.min(costs.strip_start);
    }

    /// Deducts the cost of one area command from the budget, and returns `true`. If that would
    /// leave too little time to finish the picture, changes nothing and returns `false`. `rest`
    /// estimates the work that would remain after the command.
    pub fn try_spend(&mut self, rest: &Estimate<'_>, line_rows: &LineRows) -> bool {
        let unspent = self.unspent - rest.costs.area;
        let Self { mut reserve, mut needs_lines, .. } = *self;
        // First estimate the remaining work as bitmap strips and dots only. If that does not fit,
        // try again with horizontal lines as area commands, which is slower to compute and seldom
        // needed.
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
