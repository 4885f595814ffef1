//! Choosing the lanes of a patch that get strips.
//!
//! A *band* is 8 lanes with strips along them, and may begin at any lane. The best choice from a
//! lane on is a band and the best from 8 lanes further, or dots and the best from the next lane.
//! So the choices are made from the last lane back.

use super::lanes::Lanes;
use crate::graphics::pages::{Region, row_bit};
use crate::graphics::planner::bits::dots_in;
use crate::graphics::planner::costs::{Cost, SignedCosts, StripSavings};
use crate::graphics::sheet::Sheet;
use crate::protocol::stroke::{Axis, Strokes};

/// The groups of 8 lanes down the tallest sheet, and across the widest.
const ROW_GROUPS: usize = 8;
const COLUMN_GROUPS: usize = 32;

/// The bands of one patch.
#[derive(Debug)]
pub struct Bands {
    /// The lie whose bands save more, once they are chosen.
    pub(super) better: Option<Axis>,
    /// For each group, the lanes at which a band is best begun.
    upright: [u8; ROW_GROUPS],
    sideways: Option<[u8; COLUMN_GROUPS]>,
}

impl Bands {
    pub fn new() -> Self {
        Self { better: None, upright: [0; ROW_GROUPS], sideways: None }
    }

    /// Chooses the best for each lie, and gives the better lie.
    #[inline(never)] // its loops then keep more in a Cortex-M0's registers, and run faster
    pub(super) fn choose_both<E: Strokes>(
        &mut self,
        sheet: &Sheet<'_>,
        costs: &SignedCosts,
        patch: &Region,
    ) -> Axis {
        let lanes = |axis| Lanes::<E>::new(sheet, patch, axis);
        let upright = lanes(Axis::Upright).map(|lanes| choose(&lanes, costs, &mut self.upright));
        // Turning sideways pays for turning back as well.
        let turns = if costs.axis == Axis::Upright { 2 * costs.turn } else { 0 };
        let sideways = lanes(Axis::Sideways)
            .map(|lanes| choose(&lanes, costs, self.sideways.insert([0; COLUMN_GROUPS])) - turns);
        *self.better.insert(if sideways > upright { Axis::Sideways } else { Axis::Upright })
    }

    pub(super) fn has_band_at(&self, axis: Axis, lane: usize) -> bool {
        let starts = match (axis, &self.sideways) {
            (Axis::Sideways, Some(sideways)) => &sideways[..],
            _ => &self.upright,
        };
        starts.get(lane / 8).is_some_and(|starts| starts & row_bit(lane) != 0)
    }
}

/// Marks the `starts` of the best bands, and gives what those save against single dots.
fn choose<E: Strokes>(lanes: &Lanes<'_, E>, costs: &SignedCosts, starts: &mut [u8]) -> Cost {
    // Each band goes on from the most that can be saved from 8 lanes further.
    let (mut bands, mut best) = ([StripSavings::NEW; 8], 0);
    for group in (lanes.across().start / 8..(lanes.across().end + 7) >> 3).rev() {
        add_savings(lanes, costs, group, &mut bands);
        let mut chosen = 0;
        for band in bands.iter_mut().rev() {
            chosen >>= 1;
            if band.saved > best {
                (best, chosen) = (band.saved, chosen | row_bit(0));
            }
            *band = StripSavings { saved: best, ..StripSavings::NEW };
        }
        if let Some(starts) = starts.get_mut(group) {
            *starts = chosen;
        }
    }
    best
}

/// Adds up what the band at each of a group's lanes saves.
fn add_savings<E: Strokes>(
    lanes: &Lanes<'_, E>,
    costs: &SignedCosts,
    group: usize,
    bands: &mut [StripSavings; 8],
) {
    let (open, dot) = (costs.strips(8, 1), costs.dot);
    let mut last = 0;
    for (position, mut section) in lanes.scan(group, 0) {
        let extend = costs.bytes(position - last);
        // No strip gains by a lone dot far from the last, unless a dot costs more than a byte.
        if extend >= open && section.is_one_dot() && dot <= costs.strip_byte {
            continue;
        }
        last = position;
        for band in &mut *bands {
            band.add(extend, open, dots_in(section.band(0)) as Cost * dot);
            section.drop_lane();
        }
    }
}
