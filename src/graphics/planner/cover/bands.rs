//! Choosing where the bitmap strips lie within a patch (a group of neighbouring changed columns).
//!
//! A *lane* is a row for upright strips, and a column for sideways ones. A *band* is 8 adjacent
//! lanes with strips along them, and may begin at any lane. The choice is made by dynamic
//! programming, from the last lane back to the first. At each lane it takes the better of two
//! options: a band here plus the best result from 8 lanes further on, or single dots here plus the
//! best result from the next lane.

use super::lanes::Lanes;
use crate::graphics::canvas_view::CanvasView;
use crate::graphics::pages::{Region, row_bit};
use crate::graphics::planner::bits::dots_in;
use crate::graphics::planner::costs::{Cost, SignedCosts, StripSavings};
use crate::protocol::stroke::{Axis, Strokes};

/// The number of groups of 8 rows in the tallest canvas.
const ROW_GROUPS: usize = 8;
/// The number of groups of 8 columns in the widest canvas.
const COLUMN_GROUPS: usize = 32;

/// The rows and columns at which bitmap strips should lie, for one patch (a group of neighbouring
/// changed columns).
#[derive(Debug)]
pub struct Bands {
    /// The strip axis that saves more time, or `None` until [`Self::choose_axis`] has run for the
    /// current patch.
    pub(super) best_axis: Option<Axis>,
    /// One bit for each row, set if upright strips should have their top edge on that row.
    upright: [u8; ROW_GROUPS],
    /// One bit for each column, set if sideways strips should have their left edge on that column.
    sideways: Option<[u8; COLUMN_GROUPS]>,
}

impl Bands {
    pub fn new() -> Self {
        Self { best_axis: None, upright: [0; ROW_GROUPS], sideways: None }
    }

    /// Picks the cheapest positions in `patch` for upright strips and for sideways strips, stores
    /// both, and returns the cheaper axis.
    #[inline(never)] // as a separate function, its loops get more of a Cortex-M0's registers
    pub(super) fn choose_axis<E: Strokes>(
        &mut self,
        canvas: &CanvasView<'_>,
        costs: &SignedCosts,
        patch: &Region,
    ) -> Axis {
        let lanes = |axis| Lanes::<E>::new(canvas, patch, axis);
        let upright = lanes(Axis::Upright).map(|lanes| choose(&lanes, costs, &mut self.upright));
        // If the module is set to upright strips, using sideways strips costs two mode switches:
        // one now, and one to switch back later.
        let turns = if costs.axis == Axis::Upright { 2 * costs.turn } else { 0 };
        let sideways = lanes(Axis::Sideways)
            .map(|lanes| choose(&lanes, costs, self.sideways.insert([0; COLUMN_GROUPS])) - turns);
        *self.best_axis.insert(if sideways > upright { Axis::Sideways } else { Axis::Upright })
    }

    pub(super) fn has_band_at(&self, axis: Axis, lane: usize) -> bool {
        let starts = match (axis, &self.sideways) {
            (Axis::Sideways, Some(sideways)) => &sideways[..],
            _ => &self.upright,
        };
        starts.get(lane / 8).is_some_and(|starts| starts & row_bit(lane) != 0)
    }
}

/// Chooses where bitmap strips save the most time over single dots, and returns the time saved.
/// Strips lie along *bands* of 8 rows (or 8 columns, if sideways). A bit is set in `starts` for the
/// first row or column of each chosen band.
fn choose<E: Strokes>(lanes: &Lanes<'_, E>, costs: &SignedCosts, starts: &mut [u8]) -> Cost {
    // Rows (or columns) are handled in groups of 8, from the last group to the first. `bands[i]`
    // totals the saving if an 8-row band of strips starts at row `i` of the group. Each total
    // begins at the best saving that is possible in the rows after that band.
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

/// Adds to `bands[i]` the time that strips save over single dots in the 8 rows (or columns) that
/// begin at `8 * group + i`.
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
        // Skip a lone changed dot that is too far from the previous change to share a bitmap strip
        // with it. Putting that dot in a strip could only save time if a dot command cost more than
        // a strip byte.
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
