//! The search for area commands (clear, fill, invert and outline) that shorten a flush.
//!
//! The changed part of the canvas is swept twice. The first sweep looks for areas to invert, or to
//! erase to the background colour. The second sweep looks for areas to draw. Drawing comes second
//! because newly drawn dots would get in the way of erasing. At a byte with nothing to draw, the
//! second sweep tries erasing again, as earlier commands may have made that worthwhile.
//!
//! Each byte with dots that must change is a *seed*, from which [`grow`] builds rectangles. The
//! rectangle that fixes the most dots is sent if [`benefit`] finds that it saves time, and if it
//! fits the planner's time budget. While the search keeps failing, [`throttle`] skips seeds.

mod benefit;
mod grow;
mod throttle;

use super::candidate::{AreaCommand, Candidate};
use super::costs::SignedCosts;
use super::cursor::Cursor;
use super::overview::Overview;
use super::search::DotKind;
use crate::graphics::bookmark::{Phase, PlannerBookmark};
use crate::graphics::canvas_view::CanvasView;
use crate::protocol::stroke::{Stroke, Strokes};
use throttle::Throttle;

/// The factor by which an inversion's score is multiplied when it is compared with erasing to the
/// background. An inversion is favoured because it leaves nothing to redraw. If the scores are then
/// equal, erasing is chosen.
const INVERSION_WEIGHT: usize = 2;

/// Returns the next area command (clear, fill, invert or outline) that shortens the flush, and
/// advances `bookmark` to it.
pub fn next<E: Strokes>(
    canvas: &CanvasView<'_>,
    costs: &SignedCosts,
    overview: &mut Overview,
    bookmark: &mut PlannerBookmark,
) -> Option<Stroke> {
    let (mut sweep, mut from) = match bookmark.phase {
        Phase::Start => (Phase::EraseAreas, Cursor::first(&overview.changed)),
        Phase::EraseAreas | Phase::DrawAreas => {
            (bookmark.phase, Cursor::holding(bookmark.at()).next_byte())
        }
        _ => return None,
    };
    let mut throttle = Throttle::new(costs, overview.uniform_quads);
    loop {
        while !from.seek(canvas, &overview.changed) {
            if sweep == Phase::DrawAreas {
                return None;
            }
            (sweep, from) = (Phase::DrawAreas, Cursor::first(&overview.changed));
            throttle.reset();
        }
        let (seed, mut waste) = (from, 0);
        // If the area found at `seed` is rejected, skip the other bytes in its group of 4 columns.
        // A search from those bytes would find much the same area.
        from = seed.next_quad();
        if throttle.allows_a_try() {
            let mut area = Candidate::NONE;
            grow_best::<E>(&mut area, canvas, costs, overview, sweep, seed);
            if area.score == 0 {
                (waste, from) = (Throttle::FAILED_TRY, seed.next_unlike(canvas));
            } else if !benefit::saves_time(canvas, costs, &area) {
                waste = Throttle::FAILED_TRY;
            } else if !overview.try_spend(canvas, costs, &area) {
                waste = Throttle::FAILED_RECOUNT;
            } else {
                area.spread_left(canvas);
                bookmark.move_to(sweep, seed.x, seed.y);
                return Some(canvas.area_stroke(area.op(), &area.region));
            }
        }
        throttle.add_seed(waste);
    }
}

/// Stores in `best` the highest-scoring area that can be grown from the byte `seed`. The score
/// stays 0 if there is none.
fn grow_best<E: Strokes>(
    best: &mut Candidate,
    canvas: &CanvasView<'_>,
    costs: &SignedCosts,
    overview: &Overview,
    sweep: Phase,
    mut seed: Cursor,
) {
    let Overview { changed, eraser, pen, .. } = overview;
    let draws =
        sweep == Phase::DrawAreas && pen.fixes.mask_in(canvas.quad(seed.x, seed.y)) as u8 != 0;
    let command = if draws { pen } else { eraser };
    if sweep == Phase::EraseAreas
        && best.try_blocks::<E>(canvas, costs, AreaCommand::INVERT, seed, changed)
    {
        let erased = canvas.find_all(command.fixes, &best.region);
        if erased.dots > 0 && erased.dots < best.score {
            // The inversion lights some dots and darkens others, so keep it, with a weighted score.
            // The erasing command is tried next, and must beat that score. Move `seed` to the first
            // column that has a dot to erase, as its own column may have none.
            (seed.x, best.score) = (erased.bounds.left, INVERSION_WEIGHT * best.score - 1);
        } else {
            // All the dots of this inversion change the same way: all to lit, or all to dark.
            // Discard the inversion. A fill or a clear makes the same change, and may be larger
            // because it can also cover dots that already have its colour.
            best.score = 0;
        }
    }
    if best.try_blocks::<E>(canvas, costs, command, seed, changed) {
        // Choose where the outline's edges end. When drawing, they end at the first dot that the
        // command must not touch. An erasing command may touch any background dot, so its edges
        // could run far past the shape. They end at the first dot that needs no change.
        best.try_outline(canvas, if draws { command.obstacles } else { DotKind::CLEAN }, changed);
    }
}
