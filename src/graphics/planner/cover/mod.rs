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

use super::bits::rows_above;
use super::prices::Prices;
use super::survey::Kind;
use crate::geometry::Dot;
use crate::graphics::pages::{Region, row_bit};
use crate::graphics::plan::Place;
use crate::graphics::sheet::Sheet;
use crate::protocol::stroke::{AreaOp, Lie, Strip, Stroke, Strokes};
use bands::Choice;
pub use bands::Choices;
use lanes::Lanes;

/// The columns of the last stroke's patch, and where in it that stroke ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progress {
    first_column: u8,
    last_column: u8,
    last: Last,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Last {
    Nothing,
    Run { lie: Lie, lane: u8, place: u8 },
    Dot(Dot),
}

/// The next stroke from a `place` in the pass, which it moves on. All that is left to mend lies in
/// `changed`.
pub fn next<E: Strokes>(
    sheet: &Sheet<'_>,
    prices: &Prices,
    changed: &Region,
    choices: &mut Option<Choices>,
    place: &mut Place,
) -> Option<Stroke> {
    let (mut patch, mut last) = (Region { left: 0, right: 0, ..*changed }, Last::Nothing);
    if let Place::Cover(progress) = place {
        // The bookmark may be that of a wider canvas.
        let right = sheet.width.min(usize::from(progress.last_column) + 1);
        (patch.left, patch.right, last) = (progress.first_column.into(), right, progress.last);
    }
    loop {
        let run = next_run::<E>(sheet, prices, &patch, choices, &mut last);
        if let Some(stroke) = run.or_else(|| next_dot(sheet, &patch, &mut last)) {
            let (first_column, last_column) = (patch.left as u8, (patch.right - 1) as u8);
            *place = Place::Cover(Progress { first_column, last_column, last });
            return Some(stroke);
        }
        patch = patch::first(sheet, changed, patch.right)?;
        (last, *choices) = (Last::Nothing, None);
    }
}

/// The patch's next strip, or its next line to invert.
fn next_run<E: Strokes>(
    sheet: &Sheet<'_>,
    prices: &Prices,
    patch: &Region,
    choices: &mut Option<Choices>,
    last: &mut Last,
) -> Option<Stroke> {
    let (lie, mut lane, mut place) = match *last {
        Last::Nothing => (None, 0, 0),
        Last::Run { lie, lane, place } => (Some(lie), lane.into(), usize::from(place) + 1),
        Last::Dot(_) => return None,
    };
    let choices = choices.get_or_insert_with(|| Choices::best::<E>(sheet, prices, patch));
    let lanes = Lanes::<E>::new(sheet, patch, lie.unwrap_or(choices.better))?;
    let lie = lanes.lie();
    if lane < lanes.across().start {
        (lane, place) = (lanes.across().start, 0);
    }
    while lane < lanes.across().end {
        let choice = choices.at(lie, lane);
        if let Some(choice) = choice
            && let Some(run) = runs::first(&lanes, prices, choice, lane, place)
        {
            // A strip that begins at its first wrong lane takes in more beyond its band, for free.
            // But that could cut a line there in two.
            let first = lane + if choices.has_lines { 0 } else { rows_above(run.dots) };
            let mut region = lanes.region(first, choice.thickness(), &run.places);
            let op = match (choice, lie) {
                (Choice::Band, _) => None,
                (Choice::Line, Lie::Upright) => Some(lengthen(sheet, &mut region, patch)),
                (Choice::Line, Lie::Sideways) => Some(AreaOp::Invert),
            };
            let area = sheet.area_on_glass(&region);
            let strip = Strip {
                start: Dot { x: area.left, y: area.top },
                len: run.places.len() as u8,
                lie,
            };
            let stroke = op.map_or(Stroke::Strip(strip), |op| Stroke::Area(op, area));
            *last = Last::Run { lie, lane: lane as u8, place: (run.places.end - 1) as u8 };
            return Some(stroke);
        }
        (lane, place) = (lane + choice.map_or(1, Choice::thickness), 0);
    }
    None
}

/// Turns a `line` of dots to light into a fill, which can go on across the lit lines of a grid.
fn lengthen(sheet: &Sheet<'_>, line: &mut Region, patch: &Region) -> AreaOp {
    let mut ahead = Region { right: patch.right, ..*line };
    ahead.right = sheet.first_column(Kind::STAYS_DARK, &ahead);
    ahead.right = sheet.first_column(Kind::TO_DARKEN, &ahead);
    if ahead.right < line.right {
        return AreaOp::Invert;
    }
    line.right = ahead.right;
    AreaOp::Fill
}

/// The patch's next wrong dot. They go column by column.
fn next_dot(sheet: &Sheet<'_>, patch: &Region, last: &mut Last) -> Option<Stroke> {
    let (mut x, mut y) = match *last {
        Last::Dot(Dot { x, y }) => (x.into(), usize::from(y) + 1),
        _ => (patch.left, patch.top),
    };
    while x < patch.right {
        y = sheet.rows_without(Kind::WRONG, (x, y), y..patch.bottom).end;
        if y < patch.bottom {
            *last = Last::Dot(Dot { x: x as u8, y: y as u8 });
            let lit = sheet.quad(x, y).wanted as u8 & row_bit(y) != 0;
            return Some(Stroke::Dot { at: sheet.on_glass(x, y), lit });
        }
        (x, y) = (sheet.first_column(Kind::WRONG, &Region { left: x + 1, ..*patch }), patch.top);
    }
    None
}
