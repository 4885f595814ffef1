//! The search for area commands (clear, fill, invert and outline) that shorten a flush.
//!
//! The changed part of the canvas is swept twice. The first sweep erases to the background colour,
//! and inverts. The second sweep draws; it comes later because a newly drawn dot would be in the
//! way of erasing. Where there is nothing to draw, the second sweep tries erasing again, which may
//! have become worthwhile.
//!
//! Each byte with dots that must change is a *seed*, from which [`grow`] builds rectangles. The one
//! that fixes the most dots is sent if [`benefit`] finds that it saves time, and if it fits within
//! the cost limit. While the search keeps failing, [`throttle`] makes it skip seeds.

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

/// When an inversion competes with a clear or fill that erases, each dot that the inversion fixes
/// counts this many times, because an inversion leaves nothing to redraw. Erasing wins a tie.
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
        // If the area grown from `seed` is rejected, continue after `seed`'s group of 4 columns.
        // The other bytes of the group would give much the same area.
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
            // The inversion both lights and darkens dots. Weight its score, which the erasing
            // command must then beat below. `seed` may have no dot to erase, so move it to the
            // first column that has one.
            (seed.x, best.score) = (erased.bounds.left, INVERSION_WEIGHT * best.score - 1);
        } else {
            // This inversion only lights dots or only darkens them. Drop it, as a fill or a clear
            // does the same and may reach further.
            best.score = 0;
        }
    }
    if best.try_blocks::<E>(canvas, costs, command, seed, changed) {
        // When erasing, no background dot is an obstacle, so an outline's edges could run far past
        // the shape. End them at the first dot that needs no change instead.
        best.try_outline(canvas, if draws { command.obstacles } else { DotKind::CLEAN }, changed);
    }
}
