//! Which areas are tried.
//!
//! The changed part of the sheet is swept twice. The first sweep erases to the background, and
//! inverts. The second draws, which comes later as a dot once drawn is in an eraser's way. Where
//! there is nothing to draw it erases again, as that may pay now.
//!
//! Each wrong byte is a *seed*, from which areas [`grow`]. The one that fixes the most dots is
//! taken, if it has a [`benefit`] and the budget has room for it. Where nothing pays, a
//! [`throttle`] lets fewer seeds be tried.

mod benefit;
mod grow;
mod throttle;

use super::candidate::{Candidate, Tool};
use super::costs::SignedCosts;
use super::cursor::Cursor;
use super::overview::Overview;
use super::search::DotKind;
use crate::graphics::bookmark::{Phase, PlannerBookmark};
use crate::graphics::sheet::Sheet;
use crate::protocol::stroke::{Stroke, Strokes};
use throttle::Throttle;

/// An inversion leaves no wrong dot behind, so each dot that it fixes counts this many times.
/// An eraser wins a tie.
const INVERSION_WEIGHT: usize = 2;

/// The next area that pays, which `bookmark` is moved on to.
pub fn next<E: Strokes>(
    sheet: &Sheet<'_>,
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
        while !from.seek(sheet, &overview.changed) {
            if sweep == Phase::DrawAreas {
                return None;
            }
            (sweep, from) = (Phase::DrawAreas, Cursor::first(&overview.changed));
            throttle.reset();
        }
        let (seed, mut waste) = (from, 0);
        // After an area that is refused, the rest of the quad would give much the same.
        from = seed.next_quad();
        if throttle.allows_a_try() {
            let mut area = Candidate::NONE;
            grow_best::<E>(&mut area, sheet, costs, overview, sweep, seed);
            if area.score == 0 {
                (waste, from) = (Throttle::FAILED_TRY, seed.next_unlike(sheet));
            } else if !benefit::pays(sheet, costs, &area) {
                waste = Throttle::FAILED_TRY;
            } else if !overview.try_spend(sheet, costs, &area) {
                waste = Throttle::FAILED_RECOUNT;
            } else {
                area.spread_left(sheet);
                bookmark.move_to(sweep, seed.x, seed.y);
                return Some(sheet.area_stroke(area.op(), &area.region));
            }
        }
        throttle.add_seed(waste);
    }
}

/// Makes `best` the best area that grows from `seed`. It may still have a score of 0.
fn grow_best<E: Strokes>(
    best: &mut Candidate,
    sheet: &Sheet<'_>,
    costs: &SignedCosts,
    overview: &Overview,
    sweep: Phase,
    mut seed: Cursor,
) {
    let Overview { changed, eraser, pen, .. } = overview;
    let draws = sweep == Phase::DrawAreas && pen.fixes.among(sheet.quad(seed.x, seed.y)) as u8 != 0;
    let tool = if draws { pen } else { eraser };
    if sweep == Phase::EraseAreas && best.try_blocks::<E>(sheet, costs, Tool::INVERT, seed, changed)
    {
        let erased = sheet.find_all(tool.fixes, &best.region);
        if erased.dots > 0 && erased.dots < best.score {
            // The eraser gets its chance too, though the seed may have no dot for it.
            (seed.x, best.score) = (erased.bounds.left, INVERSION_WEIGHT * best.score - 1);
        } else {
            // An inversion that only lights or only darkens is a fill or a clear that stops short.
            best.score = 0;
        }
    }
    if best.try_blocks::<E>(sheet, costs, tool, seed, changed) {
        // The background is no obstacle to an eraser, so its edges end with the wrong dots.
        best.try_outline(sheet, if draws { tool.obstacles } else { DotKind::RIGHT }, changed);
    }
}
