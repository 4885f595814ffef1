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
const INVERSION_WORTH: usize = 4;

/// One of the two rounds of a sweep.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Round {
    /// Whether it fills or clears.
    fills: bool,
    /// Whether that gives the background.
    erases: bool,
}

impl Round {
    fn tool(self) -> &'static Tool {
        if self.fills { Tool::FILL } else { Tool::CLEAR }
    }

    fn next(self) -> Option<Self> {
        self.erases.then_some(Self { fills: !self.fills, erases: false })
    }
}

/// The round and the seed of the last area.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progress {
    round: Round,
    seed: Dot,
}

/// The next area that pays, from a `place` in the pass, which it moves on.
pub fn next<E: Strokes>(
    sheet: &Sheet<'_>,
    prices: &Prices,
    overview: &mut Overview,
    place: &mut Place,
) -> Option<Stroke> {
    let Overview { changed, is_background_lit, spare } = overview;
    let (mut round, mut from) = match *place {
        Place::Cover(_) => return None,
        Place::Areas(Progress { round, seed }) => {
            (round, Seed { x: seed.x.into(), y: seed.y.into() }.next_byte())
        }
        _ => (Round { fills: *is_background_lit, erases: true }, Seed::first(changed)),
    };
    let mut patience = Patience::FULL;
    loop {
        let kind = if round.erases { Kind::WRONG } else { round.tool().mends };
        let Some(seed) = from.seek(sheet, kind, changed) else {
            (round, from) = (round.next()?, Seed::first(changed));
            continue;
        };
        if patience.is_spent() {
            patience.pass(Effort::Skip, prices);
            from = seed.next_quad();
            continue;
        }
        let Some(mut area) = most_promising::<E>(sheet, prices, round, seed, changed) else {
            patience.pass(Effort::Look, prices);
            from = seed.next_unlike(sheet);
            continue;
        };
        if price::pays(sheet, prices, &area, round.erases, spare) {
            area.spread_left(sheet);
            let seed = Dot { x: seed.x as u8, y: seed.y as u8 };
            *place = Place::Areas(Progress { round, seed });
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
    round: Round,
    seed: Seed,
    changed: &Region,
) -> Option<Candidate> {
    let block = |tool| {
        let dot = seed.prospect(sheet, prices, tool)?;
        Candidate::block::<E>(sheet, prices, tool, dot, changed)
    };
    let mut area = block(round.tool());
    // An inversion that only lights or only darkens is a fill or a clear that stops short.
    if round.erases
        && let Some(inversion) = block(Tool::INVERT)
        && INVERSION_WORTH * inversion.dots > area.as_ref().map_or(0, |area| area.dots)
        && sheet.has(Kind::TO_LIGHT, &inversion.region)
        && sheet.has(Kind::TO_DARKEN, &inversion.region)
    {
        return Some(inversion);
    }
    // The background is no obstacle to an eraser, so its edges end with the wrong dots.
    let end = if round.erases { Kind::RIGHT } else { round.tool().obstacles };
    area.as_mut()?.try_outline(sheet, end, changed);
    area
}
