//! Finding the *runs* along a band: the stretches where one strip beats single dots.

use core::ops::Range;

use super::lanes::Lanes;
use crate::graphics::planner::account::Account;
use crate::graphics::planner::bits::dots_in;
use crate::graphics::planner::prices::Prices;
use crate::protocol::stroke::{Stroke, Strokes};

pub struct Run {
    /// The lanes that have wrong dots along it.
    pub dots: u8,
    pub places: Range<usize>,
}

impl Run {
    /// The strip along it whose first lane is `lane`.
    pub fn strip<E: Strokes>(&self, lanes: &Lanes<'_, E>, lane: usize) -> Stroke {
        let Range { start, end } = self.places;
        let (start, len) = (lanes.start(lane, start), (end - start) as u8);
        Stroke::strip(start, len, lanes.lie())
    }
}

/// The first run that pays in the band at `lane`, from the place `from` on.
pub fn first<E: Strokes>(
    lanes: &Lanes<'_, E>,
    prices: &Prices,
    lane: usize,
    from: usize,
) -> Option<Run> {
    let (open, mut account) = (prices.strips(8, 1), Account::NEW);
    let mut run = Run { dots: 0, places: 0..0 };
    // The last place with wrong dots, and all the wrong dots since the run's start.
    let (mut last, mut seen) = (0, 0);
    for (place, section) in lanes.scan(lane / 8, from) {
        let wrong = section.band(lane % 8);
        if wrong == 0 {
            continue;
        }
        let mut carry_on = prices.bytes(place - last);
        if account.debt + carry_on >= open || place - run.places.start >= prices.longest_strip {
            if account.saved > 0 {
                break;
            }
            (run.places.start, seen, carry_on) = (place, 0, open);
        }
        (last, seen) = (place, seen | wrong);
        if account.add(carry_on, open, prices.dots(dots_in(wrong))) {
            (run.places.end, run.dots) = (place + 1, seen);
        }
    }
    (account.saved > 0).then_some(run)
}
