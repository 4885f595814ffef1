//! Finding the *runs* along a band or a line: the stretches where one stroke beats single dots.

use core::ops::Range;

use super::bands::Choice;
use super::lanes::Lanes;
use crate::graphics::pages::row_bit;
use crate::graphics::planner::bits::dots_in;
use crate::graphics::planner::prices::{Micros, Prices};
use crate::protocol::stroke::Strokes;

/// The best use of strokes along some lanes, up to the last place that was added.
#[derive(Clone, Copy)]
pub struct Account {
    /// Against single dots.
    pub saved: Micros,
    /// What it costs on top of that to have a stroke under way.
    debt: Micros,
}

impl Account {
    pub const NEW: Self = Self { saved: 0, debt: 0 };

    /// Takes in a place whose dots are `worth` so much, by the cheaper of carrying on to it and
    /// opening a new stroke there. Says whether the stroke then pays for itself.
    pub fn add(&mut self, carry_on: Micros, open: Micros, worth: Micros) -> bool {
        self.debt = open.min(self.debt + carry_on) - worth;
        let pays = self.debt < 0;
        if pays {
            (self.saved, self.debt) = (self.saved - self.debt, 0);
        }
        pays
    }
}

pub struct Run {
    /// The lanes that have wrong dots along it.
    pub dots: u8,
    pub places: Range<usize>,
    pub saved: Micros,
}

/// The first run that pays in the band or line at `lane`, from the place `from` on.
pub fn first<E: Strokes>(
    lanes: &Lanes<'_, E>,
    prices: &Prices,
    choice: Choice,
    lane: usize,
    from: usize,
) -> Option<Run> {
    let is_band = choice == Choice::Band;
    let own_lanes = if is_band { u8::MAX } else { row_bit(0) };
    let (opening, per_place) =
        if is_band { (prices.strip_start, prices.strip_byte) } else { (prices.area, 0) };
    let mut account = Account::NEW;
    let mut run = Run { dots: 0, places: 0..0, saved: 0 };
    // The place after the last with wrong dots, and all the wrong dots since the run's start.
    let (mut end, mut seen) = (0, 0);
    for (place, section) in lanes.scan(lane / 8, from) {
        let wrong = section.band(lane % 8) & own_lanes;
        if wrong == 0 {
            continue;
        }
        let mut approach = prices.bytes(place - end);
        // A line is inverted, so it cannot cross a gap.
        let is_cut = if is_band {
            place - run.places.start >= prices.longest_strip.into()
        } else {
            place > end
        };
        if seen == 0 || is_cut || account.debt + approach >= opening {
            if account.saved > 0 {
                break;
            }
            (run.places.start, seen, approach) = (place, 0, opening);
        }
        (end, seen) = (place + 1, seen | wrong);
        if account.add(approach + per_place, opening + per_place, prices.dots(dots_in(wrong))) {
            (run.places.end, run.dots) = (end, seen);
        }
    }
    (account.saved > 0).then_some(Run { saved: account.saved, ..run })
}
