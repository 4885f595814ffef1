//! Repainting *damage*: dots whose state on the display is unknown.
//!
//! A flush [`Plan`] sends only the difference from what the display shows, so it cannot repaint
//! such dots. Instead every damaged dot is written with its wanted value, 8 rows at a time. Solid
//! parts of the picture go as fills and clears if the plan uses area commands, and the rest as
//! bitmap strips. A dot that happens to be correct already does not flicker.

use super::{CanvasView, Plan};
use crate::flush_state::RemainingDamage;
use crate::geometry::{Area, Dot};
use crate::protocol::stroke::{AreaOp, Axis, Costs, Stroke, strip_room};

/// Returns the next command that repaints part of `damage`, and removes that part from `damage`.
/// `damage` is the area whose contents on the display are unknown, and must not be empty.
pub fn next<P: Plan>(
    damage: &mut RemainingDamage,
    canvas: &CanvasView<'_>,
    costs: &Costs,
) -> Stroke {
    let band = Band::at(damage.area.top, damage.area, canvas);
    let solid = P::USES_AREAS.then(|| band.solid_area(damage.column, costs)).flatten();
    let stroke = solid.unwrap_or_else(|| band.strip::<P>(damage.column, costs));
    let done = stroke.bounds;
    if done.right < damage.area.right {
        damage.column = damage.column.max(done.right + 1);
    } else {
        damage.mark_rows_done(done.bottom);
    }
    stroke
}

/// Up to 8 rows of the area that needs repainting, in display coordinates.
struct Band<'a> {
    area: Area,
    damage: Area,
    canvas: &'a CanvasView<'a>,
}

impl<'a> Band<'a> {
    fn at(top: u8, damage: Area, canvas: &'a CanvasView<'a>) -> Self {
        Self { area: Area { top, bottom: damage.bottom.min(top + 7), ..damage }, damage, canvas }
    }

    /// `Some(true)` if the band's column `x` should be all lit, `Some(false)` if all dark, and
    /// `None` if it is mixed.
    fn solid_color(&self, x: u8) -> Option<bool> {
        let rows = !(0x7F >> (self.area.bottom - self.area.top));
        match self.canvas.wanted_column(Dot { x, y: self.area.top }) & rows {
            0 => Some(false),
            dots => (dots == rows).then_some(true),
        }
    }

    /// Finds the run of all-lit or all-dark columns that starts at column `from`. Returns whether
    /// it is lit, and its last column.
    fn run(&self, from: u8) -> Option<(bool, u8)> {
        let lit = self.solid_color(from)?;
        let columns = (from..=self.area.right).take_while(|&x| self.solid_color(x) == Some(lit));
        Some((lit, columns.last()?))
    }

    /// Returns a fill or a clear for the all-lit or all-dark rectangle that starts at column
    /// `from`. Returns `None` if there is no such rectangle, or if bitmap strips would be no
    /// slower.
    fn solid_area(&self, from: u8, costs: &Costs) -> Option<Stroke> {
        let (lit, right) = self.run(from)?;
        let mut area = Area { left: from, right, ..self.area };
        let mut saved = (u32::from(right - from) + 1) * costs.strip_byte;
        if right == self.area.right {
            saved += costs.strip_start;
        }
        while (area.left, area.right) == (self.damage.left, self.damage.right)
            && area.bottom < self.damage.bottom
        {
            let below = Self::at(area.bottom + 1, self.damage, self.canvas);
            if below.run(from) != Some((lit, right)) {
                break;
            }
            (area.bottom, saved) = (below.area.bottom, saved.saturating_mul(2));
        }
        let op = if lit { AreaOp::Fill } else { AreaOp::Clear };
        (saved > costs.area).then_some(Stroke::area(op, area))
    }

    /// Returns the next bitmap strip, which normally starts at column `from`. If the module cannot
    /// start a strip that far right, the strip starts further left and may not reach `from`. A
    /// strip ends early at a run of all-lit or all-dark columns that is cheaper to send as a fill
    /// or a clear.
    fn strip<P: Plan>(&self, from: u8, costs: &Costs) -> Stroke {
        let position = costs.position.filter(|&position| position <= from);
        let start = from.min(costs.last_start).max(position.unwrap_or(0));
        let room = strip_room(start, costs.break_column, costs.longest_strip);
        let limit = self.area.right.min(start.saturating_add(room - 1));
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
        // A strip is always 8 rows high, so near the bottom it is moved up to stay on the canvas.
        let lowest = (self.canvas.origin.1 + self.canvas.height - 8) as u8;
        let start = Dot { x: start, y: self.area.top.min(lowest) };
        Stroke::strip(start, last - start.x + 1, Axis::Upright)
    }
}

impl CanvasView<'_> {
    /// Returns 8 dots of the wanted picture, from the display position `top` downwards. The top dot
    /// is in the highest bit.
    pub fn wanted_column(&self, top: Dot) -> u8 {
        let x = usize::from(top.x).wrapping_sub(self.origin.0);
        let y = usize::from(top.y).wrapping_sub(self.origin.1);
        let index = y / 8 * self.stride + x;
        let pair = [index, index + self.stride].map(|index| self.bytes(index).0);
        (u16::from_be_bytes(pair) << (y % 8) >> 8) as u8
    }
}
