//! Choosing where the bitmap strips lie within a patch (a group of neighbouring changed columns).
//!
//! Horizontal strips lie along a *band* of 8 rows, which may begin at any row. The bands are chosen
//! by dynamic programming, from the bottom row up. Each row takes the better of two options:
//!
//! - Start a band at this row, and add the best result from 8 rows further down.
//! - Send this row as single dots, and add the best result from the next row down.
//!
//! Vertical strips are placed in the same way, with columns instead of rows. The code says *lane*
//! for a row or a column, whichever applies.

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
    /// The direction of bitmap strips that saves more time in the range of columns being sent. It
    /// is `None` until [`Self::choose_axis`] has run for that range.
    pub(super) best_axis: Option<Axis>,
    /// One bit for each row, set if horizontal bitmap strips should have their top edge on that
    /// row.
    upright: [u8; ROW_GROUPS],
    /// One bit for each column, set if vertical bitmap strips should have their left edge on that
    /// column.
    sideways: Option<[u8; COLUMN_GROUPS]>,
}

impl Bands {
    pub fn new() -> Self {
        Self { best_axis: None, upright: [0; ROW_GROUPS], sideways: None }
    }

    /// Finds the cheapest way to place horizontal bitmap strips in the region `patch`, and then
    /// vertical strips. Stores both placements, and returns the direction that is cheaper.
    #[inline(never)] // as a separate function, its loops get more of a Cortex-M0's registers
    pub(super) fn choose_axis<E: Strokes>(
        &mut self,
        canvas: &CanvasView<'_>,
        costs: &SignedCosts,
        patch: &Region,
    ) -> Axis {
        let lanes = |axis| Lanes::<E>::new(canvas, patch, axis);
        let upright = lanes(Axis::Upright).map(|lanes| choose(&lanes, costs, &mut self.upright));
        // If the module is set to horizontal strips, using vertical strips costs two mode switches:
        // one before them, and one to switch back later.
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

/// Chooses the rows on which horizontal bitmap strips save the most time over single dots, and
/// returns the time saved. Sets a bit in `starts` for the top row of each chosen 8-row band. For
/// vertical strips, it chooses columns in the same way.
fn choose<E: Strokes>(lanes: &Lanes<'_, E>, costs: &SignedCosts, starts: &mut [u8]) -> Cost {
    // Rows (or columns, for vertical strips) are handled in groups of 8, from the bottom up.
    // `bands[i]` is the total time saved if strips cover the 8 rows that start at row `i` of the
    // group. It includes the best saving in all the rows below those 8. `best` is the largest total
    // so far.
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
        // Skip an isolated dot: one that is too far from the previous change to share its bitmap
        // strip. Such a dot is cheapest as a dot command, provided that a dot command costs no more
        // than one byte of a strip.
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
