//! Repaints dots with drawing commands that avoid the characters that the module has drawn.
//!
//! The graphics planner, which chooses most drawing commands, does not know where the module's text
//! is, or which dots are in an unknown state. A [`Sweep`] fills both gaps. It paints the unknown
//! dots. It also paints the dots that are still wrong because a planned command would have
//! overwritten a character and was skipped.

use super::planes::{Bits, Filter, Planes};
use crate::geometry::{Area, Dot};
use crate::protocol::stroke::{AreaOp, Axis, Costs, Stroke};

/// A scan of the glass for dots to repaint. The scan covers 8 rows at a time, column by column from
/// left to right, and each column from top to bottom. It never moves back, so it finishes even if
/// the application keeps drawing.
#[derive(Clone, Copy, Debug)]
pub struct Sweep {
    /// Selects the dots that need repainting.
    work: Filter,
    /// The first of the 8 rows that are being scanned.
    top: u8,
    /// The next dot to examine, or `None` if the scan of the current group of 8 rows has not begun.
    next: Option<Dot>,
}

/// A candidate drawing command, with the number of dots that it fixes and its cost.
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

    /// Returns a drawing command for the next dot that needs repainting, or `None` when the sweep
    /// is finished. The command may write one dot, a rectangle or a bitmap: whichever fixes the
    /// most dots for its cost.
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

    /// Advances to the next dot that needs repainting.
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
                // Start the group of 8 rows at the first row that needs repainting, so that one
                // bitmap command, which is 8 rows high, covers as much as possible.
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

    /// A command that writes a strip: a bitmap 8 rows high that has the dot `seed` in its leftmost
    /// column. Returns `None` if every such strip would touch the module's text.
    fn strip(&self, seed: Dot, planes: &Planes<'_>, costs: &Costs) -> Option<Stroke> {
        let last = planes.glass.last;
        let fits =
            |top| top + 7 <= last.y && !planes.any(column(seed.x, top, top + 7), Bits::reserved);
        let top = match fits(self.top) {
            true => self.top,
            false => (seed.y.saturating_sub(7)..seed.y + 1).rev().find(|&top| fits(top))?,
        };
        let limit = last.x.min(seed.x.saturating_add(costs.longest_strip - 1));
        // `right` is the last column so far that needs repainting. `detail` is the last column that
        // needs repainting and has a lit dot. The strip may end at `detail`, if a clear command is
        // cheaper for the dark columns after it.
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

/// Calls `offer` with rectangles that one fill command (if `lit`) or clear command could paint.
/// Each has `seed` on its left edge, avoids the module's text, and covers only dots that the frame
/// wants in that colour. Only the widest rectangle of each height is offered.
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
