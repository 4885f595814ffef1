//! Which areas are tried.
//!
//! The changed part of the sheet is swept in two rounds. The first erases to the background, and
//! inverts. The second draws, which comes later as a dot once drawn is in an eraser's way. Where
//! there is nothing to draw it erases again, as that may pay now.
//!
//! From each seed with a [`prospect`] a round lets its [`tool`]s [`grow`]. It takes the area that
//! mends the most dots, if its [`price`] is right and the [`budget`] has room for it. Where nothing
//! pays, it runs out of [`patience`] and tries fewer seeds.

mod grow;
mod patience;
mod price;
mod prospect;
mod tool;

use super::budget;
use super::overview::Overview;
use super::prices::Prices;
use super::progress::{Progress, Step};
use super::seeds::Seed;
use super::survey::Kind;
use crate::graphics::sheet::Sheet;
use crate::protocol::stroke::{Stroke, Strokes};
pub use grow::Candidate;
use patience::{Effort, Patience};
pub use tool::Tool;

/// An inversion leaves no wrong dot behind, so each dot that it mends counts this many times.
/// An eraser wins a tie.
const INVERSION_WORTH: usize = 2;

/// The next area that pays, which `progress` is moved on to.
pub fn next<E: Strokes>(
    sheet: &Sheet<'_>,
    prices: &Prices,
    overview: &mut Overview,
    progress: &mut Progress,
) -> Option<Stroke> {
    let (mut round, mut from) = match progress.step {
        Step::Start => (Step::Erase, Seed::first(&overview.changed)),
        Step::Erase | Step::Draw => (progress.step, Seed::holding(progress.at()).next_byte()),
        _ => return None,
    };
    let mut patience = Patience::new(prices, overview.straight_quads);
    loop {
        while !from.seek(sheet, &overview.changed) {
            if round == Step::Draw {
                return None;
            }
            (round, from) = (Step::Draw, Seed::first(&overview.changed));
            patience.restore();
        }
        let (seed, mut effort) = (from, Effort::Skip);
        // After an area that is refused, the rest of the quad would give much the same.
        from = seed.next_quad();
        if !patience.is_spent() {
            let mut area = Candidate::none();
            grow_best::<E>(&mut area, sheet, prices, overview, round, seed);
            if area.worth == 0 {
                (effort, from) = (Effort::Try, seed.next_unlike(sheet));
            } else if !price::pays(sheet, prices, &area) {
                effort = Effort::Try;
            } else if !budget::spend(sheet, prices, overview, &area) {
                effort = Effort::Audit;
            } else {
                area.spread_left(sheet);
                progress.reach(round, seed.x, seed.y);
                return Some(sheet.area_stroke(area.op(), &area.region));
            }
        }
        patience.pass(effort);
    }
}

/// Makes `best` the area to price, of those that grow from `seed`. It may still have no worth.
fn grow_best<E: Strokes>(
    best: &mut Candidate,
    sheet: &Sheet<'_>,
    prices: &Prices,
    overview: &Overview,
    round: Step,
    mut seed: Seed,
) {
    let Overview { changed, eraser, pen, .. } = overview;
    let draws = round == Step::Draw && pen.mends.among(sheet.quad(seed.x, seed.y)) as u8 != 0;
    let tool = if draws { pen } else { eraser };
    if round == Step::Erase && best.try_blocks::<E>(sheet, prices, Tool::INVERT, seed, changed) {
        let erased = sheet.survey(tool.mends, &best.region);
        if erased.dots > 0 && erased.dots < best.worth {
            // The eraser gets its chance too, though the seed may have no dot for it.
            (seed.x, best.worth) = (erased.bounds.left, INVERSION_WORTH * best.worth - 1);
        } else {
            // An inversion that only lights or only darkens is a fill or a clear that stops short.
            best.worth = 0;
        }
    }
    if best.try_blocks::<E>(sheet, prices, tool, seed, changed) {
        // The background is no obstacle to an eraser, so its edges end with the wrong dots.
        best.try_outline(sheet, if draws { tool.obstacles } else { Kind::RIGHT }, changed);
    }
}
