//! Finding the *runs* along a band: the stretches where one strip beats single dots.

use core::ops::Range;

use super::lanes::Lanes;
use crate::graphics::planner::bits::dots_in;
use crate::graphics::planner::costs::{SignedCosts, StripSavings};
use crate::protocol::stroke::{Stroke, Strokes};

pub struct Run {
    /// The lanes that have wrong dots along it.
    pub dots: u8,
    pub positions: Range<usize>,
}

impl Run {
    /// The strip along it whose first lane is `lane`.
    pub fn strip<E: Strokes>(&self, lanes: &Lanes<'_, E>, lane: usize) -> Stroke {
        let Range { start, end } = self.positions;
        let (start, len) = (lanes.start(lane, start), (end - start) as u8);
        Stroke::strip(start, len, lanes.axis())
    }
}

/// The first run that pays in the band at `lane`, from the position `from` on.
pub fn first<E: Strokes>(
    lanes: &Lanes<'_, E>,
    costs: &SignedCosts,
    lane: usize,
    from: usize,
) -> Option<Run> {
    let (open, mut savings) = (costs.strips(8, 1), StripSavings::NEW);
    let mut run = Run { dots: 0, positions: 0..0 };
    // The last position with wrong dots, and all the wrong dots since the run's start.
    let (mut last, mut seen) = (0, 0);
    for (position, section) in lanes.scan(lane / 8, from) {
        let wrong = section.band(lane % 8);
        if wrong == 0 {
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
        (last, seen) = (position, seen | wrong);
        if savings.add(extend, open, costs.dots(dots_in(wrong))) {
            (run.positions.end, run.dots) = (position + 1, seen);
        }
    }
    (savings.saved > 0).then_some(run)
}
