//! How the dots that no area took are covered with strips and single dots.
//!
//! They fall into [`patch`]es, which are mended one after another. A patch is read as [`lanes`]:
//! rows for upright strips, or columns for sideways ones. [`bands`] chooses the lanes where strips
//! lie, [`runs`] finds the stretches along them where a strip beats dots, and what is still wrong
//! after that goes dot by dot.

mod bands;
mod lanes;
mod patch;
mod runs;

use super::bits::{dots_in, rows_above, rows_past_last};
use super::prices::Prices;
use super::progress::{Progress, Step};
use super::seeds::Seed;
use crate::graphics::pages::{Region, row_bit};
use crate::graphics::sheet::Sheet;
use crate::protocol::stroke::{Lie, Stroke, Strokes};
pub use bands::Choices;
use lanes::Lanes;

/// The next stroke, which `progress` is moved on to. All that is left to mend lies in `changed`.
pub fn next<E: Strokes>(
    sheet: &Sheet<'_>,
    prices: &Prices,
    changed: &Region,
    choices: &mut Choices,
    progress: &mut Progress,
) -> Option<Stroke> {
    loop {
        // The bookmark may be that of a wider canvas.
        let right = sheet.stride.min(4 * usize::from(progress.end_quad));
        let patch = Region { left: 4 * usize::from(progress.first_quad), right, ..*changed };
        if patch.left < patch.right {
            let strip = next_strip::<E>(sheet, prices, &patch, choices, progress);
            if let Some(stroke) = strip.or_else(|| next_dot::<E>(sheet, prices, &patch, progress)) {
                return Some(stroke);
            }
        }
        let Region { left, right, .. } = patch::first(sheet, changed, right)?;
        (progress.first_quad, progress.end_quad) = ((left / 4) as u8, (right / 4) as u8);
        (progress.step, choices.better) = (Step::Patch, None);
    }
}

/// The patch's next strip.
fn next_strip<E: Strokes>(
    sheet: &Sheet<'_>,
    prices: &Prices,
    patch: &Region,
    choices: &mut Choices,
    progress: &mut Progress,
) -> Option<Stroke> {
    if progress.step == Step::Dots {
        return None;
    }
    let better = choices.better.unwrap_or_else(|| choices.make::<E>(sheet, prices, patch));
    let (last_place, last_lane) = progress.at();
    let (lie, mut lane, mut place) = match progress.step {
        Step::UprightStrips => (Lie::Upright, last_lane, last_place + 1),
        Step::SidewaysStrips => (Lie::Sideways, last_lane, last_place + 1),
        _ => (better, 0, 0),
    };
    let lanes = Lanes::<E>::new(sheet, patch, lie)?;
    let lie = lanes.lie();
    while lane < lanes.across().end {
        let is_band = choices.has_band_at(lie, lane);
        if is_band && let Some(run) = runs::first(&lanes, prices, lane, place) {
            let step = if lie == Lie::Upright { Step::UprightStrips } else { Step::SidewaysStrips };
            progress.reach(step, run.places.end - 1, lane);
            // A strip that begins at its first wrong lane takes in more beyond its band, for free.
            return Some(run.strip(&lanes, lane + rows_above(run.dots)));
        }
        (lane, place) = (lane + if is_band { 8 } else { 1 }, 0);
    }
    None
}

/// The patch's next wrong dot. They go byte by byte, and down each.
///
/// Dots that have been drawn since the strips went may be too dense for that, and get a strip.
fn next_dot<E: Strokes>(
    sheet: &Sheet<'_>,
    prices: &Prices,
    patch: &Region,
    progress: &mut Progress,
) -> Option<Stroke> {
    let (mut byte, mut rows) = (Seed::first(patch), u8::MAX);
    if progress.step == Step::Dots {
        (byte, rows) = (Seed::holding(progress.at()), rows_past_last(row_bit(progress.at().1)));
    }
    loop {
        let quad = sheet.quad(byte.x, byte.y);
        rows &= quad.wrong() as u8;
        if rows != 0 && byte.x < patch.right {
            let (x, y) = (byte.x, byte.y + rows_above(rows));
            if prices.dots(dots_in(rows)) > prices.strips(8, 1) + 2 * prices.turn {
                // It ends with this quad, after which the seeds go on in another page.
                let quad = Region { right: x / 4 * 4 + 4, ..*patch };
                let lanes = Lanes::<E>::new(sheet, &quad, Lie::Upright)?;
                let run = runs::first(&lanes, prices, byte.y, x)?;
                progress.reach(Step::Dots, run.places.end - 1, byte.y + 7);
                return Some(run.strip(&lanes, byte.y));
            }
            progress.reach(Step::Dots, x, y);
            let lit = quad.wanted as u8 & row_bit(y) != 0;
            return Some(Stroke::dot(sheet.on_glass(x, y), lit));
        }
        (byte, rows) = (byte.next_byte(), u8::MAX);
        byte.seek(sheet, patch).then_some(())?;
    }
}
