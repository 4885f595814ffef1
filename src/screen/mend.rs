//! Strokes that keep clear of the module's text.
//!
//! The planner knows nothing of reserved or unknown dots. This writes the unknown ones, and those
//! that are still wrong because a stroke of the planner's would have hit a character.

use super::planes::{Bits, Filter, Planes};
use crate::geometry::{Area, Dot};
use crate::protocol::stroke::{AreaOp, Axis, Costs, Stroke};

/// How far a sweep has come: through bands of 8 rows, in each from left to right, and in each
/// column downwards. It only moves forward, so it ends however the screen is drawn on.
#[derive(Clone, Copy, Debug)]
pub struct Sweep {
    /// The dots to mend.
    work: Filter,
    /// The first row of the band.
    top: u8,
    /// The next dot, once the band has been begun.
    next: Option<Dot>,
}

/// A stroke, and how many dots it mends for its cost.
#[derive(Clone, Copy)]
struct RatedStroke {
    stroke: Stroke,
    dots_fixed: u32,
    cost: u32,
}

fn column(x: u8, top: u8, bottom: u8) -> Area {
    Area::new(x, top, x, bottom)
}

impl Sweep {
    pub const UNKNOWN: Self = Self { work: Bits::unknown, top: 0, next: None };
    pub const UNKNOWN_AND_WRONG: Self =
        Self { work: |bits| bits.unknown() | bits.wrong(), ..Self::UNKNOWN };

    /// The next stroke, or `None` after the last.
    pub fn next(&mut self, planes: &Planes<'_>, costs: &Costs) -> Option<Stroke> {
        let seed = self.seek(planes)?;
        let lit = planes.any(seed.into(), Bits::wanted_lit);
        let mut best =
            RatedStroke { stroke: Stroke::dot(seed, lit), dots_fixed: 1, cost: costs.dot };
        let mut offer = |stroke: Stroke, cost| {
            let dots_fixed = planes.count(stroke.bounds, self.work);
            if dots_fixed * best.cost > best.dots_fixed * cost {
                best = RatedStroke { stroke, dots_fixed, cost };
            }
        };
        let op = if lit { AreaOp::Fill } else { AreaOp::Clear };
        areas(seed, lit, planes, |area| offer(Stroke::area(op, area), costs.area));
        if let Some(strip) = self.strip(seed, planes, costs) {
            offer(strip, costs.strip_start + u32::from(strip.data_len()) * costs.strip_byte);
        }
        let done = best.stroke.bounds;
        let takes_band = done.top <= self.top && done.bottom >= self.top + 7;
        let x = if takes_band { done.right } else { seed.x };
        self.next = Some(Dot { x, y: done.bottom + 1 });
        Some(best.stroke)
    }

    /// The next dot that is to be mended.
    fn seek(&mut self, planes: &Planes<'_>) -> Option<Dot> {
        let (last, has_work) = (planes.glass.last, |area| planes.any(area, self.work));
        while self.top <= last.y {
            let (top, bottom) = (self.top, self.top + 7);
            if let Some(Dot { mut x, mut y }) = self.next {
                loop {
                    if y <= bottom && has_work(column(x, y, bottom)) {
                        while !has_work(column(x, y, y)) {
                            y += 1;
                        }
                        return Some(Dot { x, y });
                    } else if x == last.x {
                        break;
                    }
                    (x, y) = (x + 1, top);
                }
            } else if has_work(Area::new(0, top, last.x, bottom)) {
                // A band begins at a row that has work.
                while !has_work(Area::new(0, self.top, last.x, self.top)) {
                    self.top += 1;
                }
                self.next = Some(Dot { x: 0, y: self.top });
                continue;
            }
            (self.top, self.next) = (bottom + 1, None);
        }
        None
    }

    /// The strip from `seed` to the right, if 8 rows about it are free.
    fn strip(&self, seed: Dot, planes: &Planes<'_>, costs: &Costs) -> Option<Stroke> {
        let last = planes.glass.last;
        let fits =
            |top| top + 7 <= last.y && !planes.any(column(seed.x, top, top + 7), Bits::reserved);
        let top = match fits(self.top) {
            true => self.top,
            false => (seed.y.saturating_sub(7)..seed.y + 1).rev().find(|&top| fits(top))?,
        };
        let limit = last.x.min(seed.x.saturating_add(costs.longest_strip - 1));
        // The last column that it has a use for, and the last that an area could not write.
        let (mut x, mut right, mut detail) = (seed.x, seed.x, seed.x);
        while x < limit {
            x += 1;
            let has = |filter| planes.any(column(x, top, top + 7), filter);
            if has(Bits::reserved)
                || u32::from(x - right - 1) * costs.strip_byte > costs.strip_start
            {
                break;
            } else if !has(self.work) {
                continue;
            }
            right = x;
            if has(Bits::wanted_lit) {
                detail = x;
            } else if u32::from(x - detail) * costs.strip_byte > costs.area + costs.strip_start {
                right = detail;
                break;
            }
        }
        Some(Stroke::strip(Dot { x: seed.x, y: top }, right - seed.x + 1, Axis::Upright))
    }
}

/// Offers the widest area of each height that has `seed` on its left edge, and is wanted all `lit`
/// or all dark.
fn areas(seed: Dot, lit: bool, planes: &Planes<'_>, mut offer: impl FnMut(Area)) {
    let obstacle: Filter = match lit {
        true => |bits| bits.reserved() | !bits.wanted,
        false => |bits| bits.reserved() | bits.wanted,
    };
    let is_free = |x, top, bottom| !planes.any(column(x, top, bottom), obstacle);
    let (mut area, last) = (column(seed.x, 0, planes.glass.last.y), planes.glass.last.x);
    loop {
        let (x, Area { top, bottom, .. }) = (area.right, area);
        (area.top, area.bottom) = (seed.y, seed.y);
        while area.top > top && is_free(x, area.top - 1, area.top - 1) {
            area.top -= 1;
        }
        while area.bottom < bottom && is_free(x, area.bottom + 1, area.bottom + 1) {
            area.bottom += 1;
        }
        while area.right < last && is_free(area.right + 1, area.top, area.bottom) {
            area.right += 1;
        }
        offer(area);
        if area.right == last || !is_free(area.right + 1, seed.y, seed.y) {
            return;
        }
        area.right += 1;
    }
}
