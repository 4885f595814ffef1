//! Which areas are tried.
//!
//! The changed part of the sheet is swept in rounds. The first erases to the background, and
//! inverts. The second draws, which comes later as a dot once drawn is in an eraser's way. From
//! each of its [`seeds`] a round lets its [`tool`]s [`grow`], and takes the area that mends the
//! most dots if its [`price`] is right. Where nothing pays, it runs out of [`patience`] and tries
//! fewer seeds.

mod grow;
mod patience;
mod price;
mod seeds;
mod tool;

use super::overview::Overview;
use super::prices::Prices;
use super::survey::Kind;
use crate::geometry::Dot;
use crate::graphics::pages::Region;
use crate::graphics::plan::Place;
use crate::graphics::sheet::Sheet;
use crate::protocol::stroke::{Stroke, Strokes};
use grow::Candidate;
use patience::{Effort, Patience};
use seeds::Seed;
use tool::Tool;

/// An inversion leaves no wrong dot behind, so each dot that it mends counts this many times.
/// An eraser wins a tie.
const INVERSION_WORTH: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Round {
    Erase,
    Draw,
    /// An eraser saves nothing in bytes that a frame has yet to be drawn across. So what was put
    /// off for that reason gets another try once something has been drawn.
    EraseAgain,
}

/// The round and the seed of the last area.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progress {
    round: Round,
    seed: Dot,
    /// As the pass first judged it, which settles the tool of each round.
    is_background_lit: bool,
}

/// The next area that pays, from a `place` in the pass, which it moves on.
pub fn next<E: Strokes>(
    sheet: &Sheet<'_>,
    prices: &Prices,
    overview: &mut Overview,
    place: &mut Place,
) -> Option<Stroke> {
    let (mut round, mut from) = (Round::Erase, Seed::first(&overview.changed));
    match *place {
        Place::Cover(_) => return None,
        Place::Areas(last) => {
            from = Seed { x: last.seed.x.into(), y: last.seed.y.into() }.next_byte();
            (round, overview.is_background_lit) = (last.round, last.is_background_lit);
        }
        Place::Spans(_) => {}
    }
    let Overview { ref changed, is_background_lit, ref mut allowance } = *overview;
    let (has_drawn, mut patience) = (round == Round::Draw, Patience::FULL);
    loop {
        let erases = round != Round::Draw;
        let tool = if erases == is_background_lit { Tool::FILL } else { Tool::CLEAR };
        let kind = if erases { Kind::WRONG } else { tool.mends };
        let Some(seed) = from.seek(sheet, kind, changed) else {
            round = match round {
                Round::Erase => Round::Draw,
                Round::Draw if has_drawn && allowance.fell_short => Round::EraseAgain,
                _ => return None,
            };
            from = Seed::first(changed);
            continue;
        };
        let mut effort = Effort::Skip;
        from = seed.next_quad();
        if !patience.is_spent() {
            let mut area = most_promising::<E>(sheet, prices, tool, erases, seed, changed);
            if area.worth == 0 {
                (effort, from) = (Effort::Look, seed.next_unlike(sheet));
            } else if price::pays(sheet, prices, &area, erases, allowance) {
                area.spread_left(sheet);
                let seed = Dot { x: seed.x as u8, y: seed.y as u8 };
                *place = Place::Areas(Progress { round, seed, is_background_lit });
                return Some(Stroke::Area(area.op(), sheet.area_on_glass(&area.region)));
            } else {
                // The rest of the quad would give much the same area.
                effort = Effort::Price;
            }
        }
        patience.pass(effort, prices);
    }
}

/// The area to price, of those that grow from `seed` within `changed`. It may have no worth.
fn most_promising<E: Strokes>(
    sheet: &Sheet<'_>,
    prices: &Prices,
    tool: &'static Tool,
    erases: bool,
    mut seed: Seed,
    changed: &Region,
) -> Candidate {
    let mut best = Candidate { tool, region: Region::NONE, is_outline: false, worth: 0 };
    if erases && best.try_blocks::<E>(sheet, prices, Tool::INVERT, seed, changed) {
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
        best.try_outline(sheet, if erases { Kind::RIGHT } else { tool.obstacles }, changed);
    }
    best
}
