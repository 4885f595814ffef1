//! Finding *runs*: the stretches along 8 rows or columns where one bitmap strip is cheaper than
//! single dots.

use core::ops::Range;

use super::lanes::Lanes;
use crate::graphics::planner::bits::dots_in;
use crate::graphics::planner::costs::{SignedCosts, StripSavings};
use crate::protocol::stroke::{Stroke, Strokes};

/// A stretch along 8 rows or columns where one bitmap strip is cheaper than single dots.
pub struct Run {
    /// One bit for each of the 8 rows of the strip (8 columns, for a vertical strip). A bit is set
    /// if that row has a dot to change within this run.
    pub dots: u8,
    pub positions: Range<usize>,
}

impl Run {
    /// Builds the bitmap write for this run. `lane` is the top row of a horizontal strip, or the
    /// left column of a vertical strip.
    pub fn strip<E: Strokes>(&self, lanes: &Lanes<'_, E>, lane: usize) -> Stroke {
        let Range { start, end } = self.positions;
        let (start, len) = (lanes.start(lane, start), (end - start) as u8);
        Stroke::strip(start, len, lanes.axis())
    }
}

/// Finds the first stretch where a bitmap strip is cheaper than single dots. For a horizontal
/// strip, `lane` is the top row, and the search starts at column `from`. For a vertical strip,
/// `lane` is the left column, and the search starts at row `from`.
pub fn first<E: Strokes>(
    lanes: &Lanes<'_, E>,
    costs: &SignedCosts,
    lane: usize,
    from: usize,
) -> Option<Run> {
    let (open, mut savings) = (costs.strips(8, 1), StripSavings::NEW);
    let mut run = Run { dots: 0, positions: 0..0 };
    // `last` is the latest position with dots to change. `seen` has a bit set for each of the 8
    // rows or columns that has had a dot to change since the run began.
    let (mut last, mut seen) = (0, 0);
    for (position, section) in lanes.scan(lane / 8, from) {
        let dirty = section.band(lane % 8);
        if dirty == 0 {
            continue;
        }
        let mut extend = costs.bytes(position - last);
        if savings.shortfall + extend >= open
            || position - run.positions.start >= costs.longest_strip
        {
            if savings.saved > 0 {
                break;
            }
            (run.positions.start, seen, extend) = (position, 0, open);
        }
        (last, seen) = (position, seen | dirty);
        if savings.add(extend, open, costs.dots(dots_in(dirty))) {
            (run.positions.end, run.dots) = (position + 1, seen);
        }
    }
    (savings.saved > 0).then_some(run)
}
