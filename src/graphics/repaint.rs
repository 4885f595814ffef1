//! Painting over dots that are unknown.
//!
//! A plan works from what the glass shows, so it cannot help here. Every damaged dot is written
//! with its wanted value instead, band by band: as an area where the picture is plain and the plan
//! has areas, and as strips elsewhere. A dot that happens to be right does not blink.

use super::{Plan, Sheet};
use crate::flush_state::DamageLeft;
use crate::geometry::{Area, Dot};
use crate::protocol::stroke::{AreaOp, Axis, Costs, Stroke};

/// The next stroke for `damage` that has dots. It is then struck off.
pub fn next<P: Plan>(damage: &mut DamageLeft, sheet: &Sheet<'_>, costs: &Costs) -> Stroke {
    let band = Band::at(damage.area.top, damage.area, sheet);
    let plain = P::USES_AREAS.then(|| band.plain_area(damage.column, costs)).flatten();
    let stroke = plain.unwrap_or_else(|| band.strip::<P>(damage.column, costs));
    let done = stroke.bounds;
    if done.right < damage.area.right {
        damage.column = damage.column.max(done.right + 1);
    } else {
        damage.pass_rows(done.bottom);
    }
    stroke
}

/// Up to 8 rows of the damage, in the coordinates of the glass.
struct Band<'a> {
    area: Area,
    damage: Area,
    sheet: &'a Sheet<'a>,
}

impl<'a> Band<'a> {
    fn at(top: u8, damage: Area, sheet: &'a Sheet<'a>) -> Self {
        Self { area: Area { top, bottom: damage.bottom.min(top + 7), ..damage }, damage, sheet }
    }

    /// Whether column `x` is wanted all lit or all dark.
    fn shade(&self, x: u8) -> Option<bool> {
        let rows = !(0x7F >> (self.area.bottom - self.area.top));
        match self.sheet.wanted_column(Dot { x, y: self.area.top }) & rows {
            0 => Some(false),
            dots => (dots == rows).then_some(true),
        }
    }

    /// The shade of column `from`, and the last of the columns from there on that all have it.
    fn run(&self, from: u8) -> Option<(bool, u8)> {
        let lit = self.shade(from)?;
        let columns = (from..=self.area.right).take_while(|&x| self.shade(x) == Some(lit));
        Some((lit, columns.last()?))
    }

    /// The plain area that starts at column `from`, if it is cheaper than strips.
    fn plain_area(&self, from: u8, costs: &Costs) -> Option<Stroke> {
        let (lit, right) = self.run(from)?;
        let mut area = Area { left: from, right, ..self.area };
        let mut saved = (u32::from(right - from) + 1) * costs.strip_byte;
        if right == self.area.right {
            saved += costs.strip_start;
        }
        while (area.left, area.right) == (self.damage.left, self.damage.right)
            && area.bottom < self.damage.bottom
        {
            let below = Self::at(area.bottom + 1, self.damage, self.sheet);
            if below.run(from) != Some((lit, right)) {
                break;
            }
            (area.bottom, saved) = (below.area.bottom, saved.saturating_mul(2));
        }
        let op = if lit { AreaOp::Fill } else { AreaOp::Clear };
        (saved > costs.area).then_some(Stroke::area(op, area))
    }

    /// The strip that takes in column `from`, up to the next plain area that is worth a new one.
    fn strip<P: Plan>(&self, from: u8, costs: &Costs) -> Stroke {
        let position = costs.position.filter(|&position| position <= from);
        let start = from.min(costs.last_start).max(position.unwrap_or(0));
        let limit = self.area.right.min(start.saturating_add(costs.longest_strip - 1));
        let mut last = from.min(limit);
        while last < limit {
            let run = if P::USES_AREAS { self.run(last + 1) } else { None };
            let end = run.map_or(last + 1, |(_, end)| end);
            let restart = if end < self.area.right { costs.strip_start } else { 0 };
            if run.is_some() && u32::from(end - last) * costs.strip_byte > costs.area + restart {
                break;
            }
            last = end.min(limit);
        }
        // A short last band is reached from above, to stay on the canvas.
        let lowest = (self.sheet.origin.1 + self.sheet.height - 8) as u8;
        let start = Dot { x: start, y: self.area.top.min(lowest) };
        Stroke::strip(start, last - start.x + 1, Axis::Upright)
    }
}

impl Sheet<'_> {
    /// The 8 wanted dots from `top` of the glass downwards, the first in the highest bit.
    pub fn wanted_column(&self, top: Dot) -> u8 {
        let x = usize::from(top.x).wrapping_sub(self.origin.0);
        let y = usize::from(top.y).wrapping_sub(self.origin.1);
        let index = y / 8 * self.stride + x;
        let pair = [index, index + self.stride].map(|index| self.bytes(index).0);
        (u16::from_be_bytes(pair) << (y % 8) >> 8) as u8
    }
}
