//! The planner's last stage, which covers the remaining changes with bitmap strips and single dots.
//! A strip is 8 dots thick, and runs horizontally (*upright*) or vertically (*sideways*).
//!
//! 1. [`patch`] splits the changes into ranges of columns, which are sent one after another.
//! 2. [`lanes`] reads a range in the same way for either direction of strip.
//! 3. [`bands`] chooses the rows (or columns) on which the strips lie.
//! 4. [`runs`] finds the stretches along those rows where a strip is cheaper than single dots.
//!
//! Whatever is left is sent dot by dot.

mod bands;
mod lanes;
mod patch;
mod runs;

use super::bits::{dots_in, rows_above, rows_past_last};
use super::costs::SignedCosts;
use super::cursor::Cursor;
use crate::graphics::bookmark::{Phase, PlannerBookmark};
use crate::graphics::canvas_view::CanvasView;
use crate::graphics::pages::{Region, row_bit};
use crate::protocol::stroke::{Axis, Stroke, Strokes};
pub use bands::Bands;
use lanes::Lanes;

/// Returns the next bitmap strip or single dot, and advances `bookmark` to it. `changed` must
/// contain every dot that is still to be sent.
pub fn next<E: Strokes>(
    canvas: &CanvasView<'_>,
    costs: &SignedCosts,
    changed: &Region,
    bands: &mut Bands,
    bookmark: &mut PlannerBookmark,
) -> Option<Stroke> {
    loop {
        // Clamp the right edge, as the bookmark may come from a wider canvas.
        let right = canvas.stride.min(4 * usize::from(bookmark.end_quad));
        let patch = Region { left: 4 * usize::from(bookmark.first_quad), right, ..*changed };
        if patch.left < patch.right {
            let strip = next_strip::<E>(canvas, costs, &patch, bands, bookmark);
            if let Some(stroke) = strip.or_else(|| next_dot::<E>(canvas, costs, &patch, bookmark)) {
                return Some(stroke);
            }
        }
        let Region { left, right, .. } = patch::first(canvas, changed, right)?;
        (bookmark.first_quad, bookmark.end_quad) = ((left / 4) as u8, (right / 4) as u8);
        (bookmark.phase, bands.best_axis) = (Phase::Patch, None);
    }
}

/// Returns the next bitmap strip within the region `patch`, and advances `bookmark` to it.
fn next_strip<E: Strokes>(
    canvas: &CanvasView<'_>,
    costs: &SignedCosts,
    patch: &Region,
    bands: &mut Bands,
    bookmark: &mut PlannerBookmark,
) -> Option<Stroke> {
    if bookmark.phase == Phase::Dots {
        return None;
    }
    let best_axis = bands.best_axis.unwrap_or_else(|| bands.choose_axis::<E>(canvas, costs, patch));
    let (last_position, last_lane) = bookmark.at();
    let (axis, mut lane, mut position) = match bookmark.phase {
        Phase::UprightStrips => (Axis::Upright, last_lane, last_position + 1),
        Phase::SidewaysStrips => (Axis::Sideways, last_lane, last_position + 1),
        // No strip has been sent yet for this range of columns (`patch`). Start from row or column
        // 0, as the best strips may begin above the range or to its left.
        _ => (best_axis, 0, 0),
    };
    let lanes = Lanes::<E>::new(canvas, patch, axis)?;
    let axis = lanes.axis();
    while lane < lanes.across().end {
        let is_band = bands.has_band_at(axis, lane);
        if is_band && let Some(run) = runs::first(&lanes, costs, lane, position) {
            let phase =
                if axis == Axis::Upright { Phase::UprightStrips } else { Phase::SidewaysStrips };
            bookmark.move_to(phase, run.positions.end - 1, lane);
            // Move the strip down to the first row that has a change (or right to the first such
            // column, for a vertical strip). The strip still covers all the planned dots, and may
            // fix further dots at no extra cost.
            return Some(run.strip(&lanes, lane + rows_above(run.dots)));
        }
        (lane, position) = (lane + if is_band { 8 } else { 1 }, 0);
    }
    None
}

/// Returns a command for the next dot that must change in the region `patch`, and advances
/// `bookmark` to it. Dots are visited byte by byte, from the top of each byte down.
///
/// The application may have drawn more since this region's bitmap strips were sent. If that left a
/// byte with too many changes for single dots, returns a short strip instead.
fn next_dot<E: Strokes>(
    canvas: &CanvasView<'_>,
    costs: &SignedCosts,
    patch: &Region,
    bookmark: &mut PlannerBookmark,
) -> Option<Stroke> {
    let (mut byte, mut rows) = (Cursor::first(patch), u8::MAX);
    if bookmark.phase == Phase::Dots {
        (byte, rows) = (Cursor::holding(bookmark.at()), rows_past_last(row_bit(bookmark.at().1)));
    }
    loop {
        let quad = canvas.quad(byte.x, byte.y);
        rows &= quad.dirty() as u8;
        if rows != 0 && byte.x < patch.right {
            let (x, y) = (byte.x, byte.y + rows_above(rows));
            if costs.dots(dots_in(rows)) > costs.strips(8, 1) + 2 * costs.turn {
                // End the strip within the current group of 4 columns. The search visits these 4
                // columns in every lower page before it moves right. A bookmark further right would
                // skip those pages.
                let quad = Region { right: x / 4 * 4 + 4, ..*patch };
                let lanes = Lanes::<E>::new(canvas, &quad, Axis::Upright)?;
                let run = runs::first(&lanes, costs, byte.y, x)?;
                bookmark.move_to(Phase::Dots, run.positions.end - 1, byte.y + 7);
                return Some(run.strip(&lanes, byte.y));
            }
            bookmark.move_to(Phase::Dots, x, y);
            let lit = quad.wanted as u8 & row_bit(y) != 0;
            return Some(Stroke::dot(canvas.on_glass(x, y), lit));
        }
        (byte, rows) = (byte.next_byte(), u8::MAX);
        byte.seek(canvas, patch).then_some(())?;
    }
}
