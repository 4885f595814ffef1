//! Which areas are tried.
//!
//! A sweep goes over the changed part of the sheet twice. The first round erases and inverts. The
//! second draws, which comes last as a dot once drawn is in an eraser's way. From each of its
//! [`seeds`] a round lets its [`tool`]s [`grow`], and takes the area that mends the most dots if
//! its [`price`] is right. Where nothing pays, it runs out of [`patience`] and tries fewer seeds.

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
        if patience.is_spent() {
            patience.pass(Effort::Skip, prices);
            from = seed.next_quad();
            continue;
        }
        let Some(mut area) = most_promising::<E>(sheet, prices, tool, erases, seed, changed) else {
            patience.pass(Effort::Look, prices);
            from = seed.next_unlike(sheet);
            continue;
        };
        if price::pays(sheet, prices, &area, erases, allowance) {
            area.spread_left(sheet);
            let seed = Dot { x: seed.x as u8, y: seed.y as u8 };
            *place = Place::Areas(Progress { round, seed, is_background_lit });
            return Some(Stroke::Area(area.op(), sheet.area_on_glass(&area.region)));
        }
        // The bytes beside it would give much the same area.
        patience.pass(Effort::Price, prices);
        from = seed.next_quad();
    }
}

/// The area to price, of those that grow from `seed` within `changed`.
fn most_promising<E: Strokes>(
    sheet: &Sheet<'_>,
    prices: &Prices,
    tool: &'static Tool,
    erases: bool,
    mut seed: Seed,
    changed: &Region,
) -> Option<Candidate> {
    let block = |tool, seed: Seed| {
        let dot = seed.prospect(sheet, prices, tool)?;
        Candidate::block::<E>(sheet, prices, tool, dot, changed)
    };
    let inversion = if erases { block(Tool::INVERT, seed) } else { None };
    let mut to_beat = 0;
    if let Some(Candidate { region, dots, .. }) = &inversion {
        // One that only lights or only darkens is a fill or a clear that stops short.
        let erased = sheet.survey(tool.mends, region);
        if erased.dots > 0 && erased.dots < *dots {
            (seed.x, to_beat) = (erased.bounds.left, INVERSION_WORTH * dots);
        }
    }
    let mut area = block(tool, seed);
    if to_beat > area.as_ref().map_or(0, |area| area.dots) {
        return inversion;
    }
    // The background is no obstacle to an eraser, so its edges end with the wrong dots.
    let end = if erases { Kind::RIGHT } else { tool.obstacles };
    area.as_mut()?.try_outline(sheet, end, changed);
    area
}
