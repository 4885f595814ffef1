//! Strokes that keep clear of the module's text.
//!
//! The planner knows nothing of reserved or unknown dots. This writes the unknown ones, and those
//! that are still wrong because a stroke of the planner's would have hit a character.

use super::planes::{Column, Planes, Rows, rows};
use crate::geometry::{Area, Dot};
use crate::protocol::stroke::{AreaOp, Costs, Lie, Stroke};

/// How far a sweep has come: through bands of 8 rows, in each from left to right, and in each
/// column downwards. It only moves forward, so it ends however the screen is drawn on.
#[derive(Clone, Copy, Debug)]
pub struct Sweep {
    /// Wrong dots are to be mended too, and not only unknown ones.
    also_wrong: bool,
    /// The first row of the band.
    top: u8,
    /// The next dot, once the band has been begun.
    next: Option<Dot>,
}

/// A stroke, and how many dots it mends for its cost.
#[derive(Clone, Copy)]
struct Bid {
    stroke: Stroke,
    mends: u32,
    cost: u32,
}

impl Bid {
    fn or(self, other: Option<Self>) -> Self {
        other.filter(|other| other.mends * self.cost > self.mends * other.cost).unwrap_or(self)
    }
}

impl Sweep {
    pub const fn new(also_wrong: bool) -> Self {
        Self { also_wrong, top: 0, next: None }
    }

    fn work(&self, column: Column) -> Rows {
        column.unknown | if self.also_wrong { column.wrong } else { 0 }
    }

    /// The next stroke, or `None` after the last.
    pub fn next(&mut self, planes: &Planes<'_>, costs: &Costs) -> Option<Stroke> {
        let seed = self.seek(planes)?;
        let lit = planes.column(seed.x).wanted >> seed.y & 1 != 0;
        let dot = Bid { stroke: Stroke::dot(seed, lit), mends: 1, cost: costs.dot };
        let bid = dot.or(self.area(seed, lit, planes, costs)).or(self.strip(seed, planes, costs));
        let done = bid.stroke.bounds;
        let takes_band = done.top <= self.top && done.bottom >= self.top + 7;
        let x = if takes_band { done.right } else { seed.x };
        self.next = Some(Dot { x, y: done.bottom + 1 });
        Some(bid.stroke)
    }

    /// The next dot that is to be mended.
    fn seek(&mut self, planes: &Planes<'_>) -> Option<Dot> {
        let last = planes.glass.last;
        loop {
            let Some(next) = self.next else {
                planes.has_work(self.also_wrong).then_some(())?;
                let work = (0..=last.x).fold(0, |work, x| work | self.work(planes.column(x)));
                let work = Some(work & rows(self.top, last.y)).filter(|&work| work != 0)?;
                self.top = work.trailing_zeros() as u8;
                self.next = Some(Dot { x: 0, y: self.top });
                continue;
            };
            for x in next.x..=last.x {
                let top = if x == next.x { next.y } else { self.top };
                let work = self.work(planes.column(x)) & rows(top, self.top + 7);
                if work != 0 {
                    return Some(Dot { x, y: work.trailing_zeros() as u8 });
                }
            }
            (self.top, self.next) = (self.top + 8, None);
        }
    }

    fn mended_in(&self, area: Area, planes: &Planes<'_>) -> u32 {
        let work = |x| self.work(planes.column(x)) & rows(area.top, area.bottom);
        (area.left..=area.right).map(|x| work(x).count_ones()).sum()
    }

    /// The best fill or clear that has `seed` on its left edge.
    fn area(&self, seed: Dot, lit: bool, planes: &Planes<'_>, costs: &Costs) -> Option<Bid> {
        // The rows about the seed's that column `x` lets the area have, of those of `so_far`.
        let fit = |x: u8, so_far: Area| {
            let Column { wanted, reserved, .. } = planes.column(x);
            let free =
                !reserved & if lit { wanted } else { !wanted } & rows(so_far.top, so_far.bottom);
            let below = (free >> seed.y).trailing_ones() as u8;
            let above = (free << (63 - seed.y)).leading_ones() as u8;
            (below > 0).then(|| Area::new(seed.x, seed.y + 1 - above, x, seed.y + below - 1))
        };
        let (op, last) = (if lit { AreaOp::Fill } else { AreaOp::Clear }, planes.glass.last);
        let mut best: Option<Bid> = None;
        let mut next = fit(seed.x, planes.glass.whole());
        while let Some(area) = next {
            next = (area.right < last.x).then(|| fit(area.right + 1, area)).flatten();
            // Only the widest area of each height can be the best.
            if next.is_none_or(|wider| (wider.top, wider.bottom) != (area.top, area.bottom)) {
                let mends = self.mended_in(area, planes);
                best =
                    Some(Bid { stroke: Stroke::area(op, area), mends, cost: costs.area }.or(best));
            }
        }
        best
    }

    /// The strip from `seed` to the right, if 8 rows about it are free.
    fn strip(&self, seed: Dot, planes: &Planes<'_>, costs: &Costs) -> Option<Bid> {
        let last = planes.glass.last;
        let is_free = |column: Column, top: u8| column.reserved & rows(top, top + 7) == 0;
        let lower = (seed.y.saturating_sub(7)..=seed.y).rev();
        let mut tops = [self.top].into_iter().chain(lower);
        let top = tops.find(|&top| top + 7 <= last.y && is_free(planes.column(seed.x), top))?;

        let band = rows(top, top + 7);
        let limit = last.x.min(seed.x.saturating_add(costs.longest_strip - 1));
        // The last column that it has a use for, and the last that an area could not write.
        let (mut right, mut detail) = (seed.x, seed.x);
        for x in seed.x..=limit {
            let column = planes.column(x);
            if !is_free(column, top)
                || u32::from(x - right) * costs.strip_byte > costs.strip_start + costs.strip_byte
            {
                break;
            } else if self.work(column) & band == 0 {
                continue;
            }
            right = x;
            if column.wanted & band != 0 {
                detail = x;
            } else if u32::from(x - detail) * costs.strip_byte > costs.area + costs.strip_start {
                right = detail;
                break;
            }
        }
        let len = right - seed.x + 1;
        let stroke = Stroke::strip(Dot { x: seed.x, y: top }, len, Lie::Upright);
        let cost = costs.strip_start + u32::from(len) * costs.strip_byte;
        Some(Bid { stroke, mends: self.mended_in(stroke.bounds, planes), cost })
    }
}
