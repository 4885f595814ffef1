//! The *cost limit*, which keeps the planner from being slower than the simplest update: one bitmap
//! write for each page, from its first changed column to its last.
//!
//! Part of the limit is held back as a *reserve*, which is enough to finish the picture with
//! horizontal lines, strips and single dots. Area commands may spend the rest. That includes areas
//! that only save time together, such as the bars of a grid.
//!
//! No command spoils a dot that is already correct, so a reserve that was once enough stays enough.
//! When an area command would eat into the reserve, the remaining work is estimated again (a
//! *recount*), which may give a smaller reserve.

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
    /// Whether `reserve` was computed on the assumption that horizontal lines are sent as area
    /// commands in every page where that is cheaper.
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

    /// Accounts for a gap of unchanged columns between two changes in a page, which would take
    /// `time` to send. The time allowed grows by all of `time`. The time held back grows by at most
    /// the cost of starting a new strip, as that would skip the gap.
    pub fn add_gap(&mut self, time: Cost, costs: &SignedCosts) {
        self.unspent += time;
        self.reserve += time.min(costs.strip_start);
    }

    /// Deducts the cost of one area command and returns `true`, provided that enough time remains
    /// to finish the picture. `rest` estimates that remaining work. Otherwise returns `false` and
    /// changes nothing.
    pub fn try_spend(&mut self, rest: &Estimate<'_>, line_rows: &LineRows) -> bool {
        let unspent = self.unspent - rest.costs.area;
        let Self { mut reserve, mut needs_lines, .. } = *self;
        // Estimating with horizontal lines is slow and seldom needed, so first try without them.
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
