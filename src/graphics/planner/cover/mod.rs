//! How the dots that no area took are covered with strips and single dots.
//!
//! They fall into [`patch`]es, which are fixed one after another. A patch is read as [`lanes`]:
//! rows for upright strips, or columns for sideways ones. [`bands`] chooses the lanes where strips
//! lie, [`runs`] finds the stretches along them where a strip beats dots, and what is still wrong
//! after that goes dot by dot.

mod bands;
mod lanes;
mod patch;
mod runs;

use super::bits::{dots_in, rows_above, rows_past_last};
use super::costs::SignedCosts;
use super::cursor::Cursor;
use crate::graphics::bookmark::{Phase, PlannerBookmark};
use crate::graphics::pages::{Region, row_bit};
use crate::graphics::sheet::Sheet;
use crate::protocol::stroke::{Axis, Stroke, Strokes};
pub use bands::Bands;
use lanes::Lanes;

/// The next stroke, which `bookmark` is moved on to. All that is left to fix lies in `changed`.
pub fn next<E: Strokes>(
    sheet: &Sheet<'_>,
    costs: &SignedCosts,
    changed: &Region,
    bands: &mut Bands,
    bookmark: &mut PlannerBookmark,
) -> Option<Stroke> {
    loop {
        // The bookmark may be that of a wider canvas.
        let right = sheet.stride.min(4 * usize::from(bookmark.end_quad));
        let patch = Region { left: 4 * usize::from(bookmark.first_quad), right, ..*changed };
        if patch.left < patch.right {
            let strip = next_strip::<E>(sheet, costs, &patch, bands, bookmark);
            if let Some(stroke) = strip.or_else(|| next_dot::<E>(sheet, costs, &patch, bookmark)) {
                return Some(stroke);
            }
        }
        let Region { left, right, .. } = patch::first(sheet, changed, right)?;
        (bookmark.first_quad, bookmark.end_quad) = ((left / 4) as u8, (right / 4) as u8);
        (bookmark.phase, bands.better) = (Phase::Patch, None);
    }
}

/// The patch's next strip.
fn next_strip<E: Strokes>(
    sheet: &Sheet<'_>,
    costs: &SignedCosts,
    patch: &Region,
    bands: &mut Bands,
    bookmark: &mut PlannerBookmark,
) -> Option<Stroke> {
    if bookmark.phase == Phase::Dots {
        return None;
    }
    let better = bands.better.unwrap_or_else(|| bands.choose_both::<E>(sheet, costs, patch));
    let (last_position, last_lane) = bookmark.at();
    let (axis, mut lane, mut position) = match bookmark.phase {
        Phase::UprightStrips => (Axis::Upright, last_lane, last_position + 1),
        Phase::SidewaysStrips => (Axis::Sideways, last_lane, last_position + 1),
        // The best bands may begin before the patch does.
        _ => (better, 0, 0),
    };
    let lanes = Lanes::<E>::new(sheet, patch, axis)?;
    let axis = lanes.axis();
    while lane < lanes.across().end {
        let is_band = bands.has_band_at(axis, lane);
        if is_band && let Some(run) = runs::first(&lanes, costs, lane, position) {
            let phase =
                if axis == Axis::Upright { Phase::UprightStrips } else { Phase::SidewaysStrips };
            bookmark.move_to(phase, run.positions.end - 1, lane);
            // A strip that begins at its first wrong lane takes in more beyond its band, for free.
            return Some(run.strip(&lanes, lane + rows_above(run.dots)));
        }
        (lane, position) = (lane + if is_band { 8 } else { 1 }, 0);
    }
    None
}

/// The patch's next wrong dot. They go byte by byte, and down each.
///
/// Dots that have been drawn since the strips went may be too dense for that, and get a strip.
fn next_dot<E: Strokes>(
    sheet: &Sheet<'_>,
    costs: &SignedCosts,
    patch: &Region,
    bookmark: &mut PlannerBookmark,
) -> Option<Stroke> {
    let (mut byte, mut rows) = (Cursor::first(patch), u8::MAX);
    if bookmark.phase == Phase::Dots {
        (byte, rows) = (Cursor::holding(bookmark.at()), rows_past_last(row_bit(bookmark.at().1)));
    }
    loop {
        let quad = sheet.quad(byte.x, byte.y);
        rows &= quad.wrong() as u8;
        if rows != 0 && byte.x < patch.right {
            let (x, y) = (byte.x, byte.y + rows_above(rows));
            if costs.dots(dots_in(rows)) > costs.strips(8, 1) + 2 * costs.turn {
                // It ends with this quad, after which the cursor goes on in another page.
                let quad = Region { right: x / 4 * 4 + 4, ..*patch };
                let lanes = Lanes::<E>::new(sheet, &quad, Axis::Upright)?;
                let run = runs::first(&lanes, costs, byte.y, x)?;
                bookmark.move_to(Phase::Dots, run.positions.end - 1, byte.y + 7);
                return Some(run.strip(&lanes, byte.y));
            }
            bookmark.move_to(Phase::Dots, x, y);
            let lit = quad.wanted as u8 & row_bit(y) != 0;
            return Some(Stroke::dot(sheet.on_glass(x, y), lit));
        }
        (byte, rows) = (byte.next_byte(), u8::MAX);
        byte.seek(sheet, patch).then_some(())?;
    }
}
