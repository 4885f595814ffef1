//! Draws a glyph with dot and rectangle commands. The module's image command is not used, because
//! it always writes 8 rows and would overwrite dots outside the glyph's cell.

use super::shape::GlyphShape;
use crate::geometry::{Area, Dot};
use crate::protocol::stroke::{AreaOp, Stroke};

/// An iterator over the dot and rectangle commands that draw a glyph. Each dot of the glyph's cell
/// is written at most once, so nothing flickers.
#[derive(Clone, Debug)]
pub struct Blocks {
    shape: GlyphShape,
    pub cell: Area,
    /// Whether the glyph's cell is already dark on the glass. If so, the commands that would clear
    /// dots are left out.
    is_dark: bool,
    /// The top left corner of the next rectangle, relative to the cell.
    next: Dot,
}

impl Blocks {
    pub fn new(shape: GlyphShape, cell: Area, is_dark: bool) -> Self {
        Self { shape, cell, is_dark, next: Dot::default() }
    }
}

impl Iterator for Blocks {
    type Item = Stroke;

    fn next(&mut self) -> Option<Stroke> {
        let Area { left, top, right, bottom } = self.cell;
        let (width, height) = (right - left + 1, bottom - top + 1);
        while self.next.x < width {
            let (Dot { x, y }, column) = (self.next, self.shape.column(self.next.x));
            let is_lit = |y| column >> y & 1 != 0;
            let end_x = (x..width).find(|&x| self.shape.column(x) != column).unwrap_or(width);
            let end_y = (y..height).find(|&other| is_lit(other) != is_lit(y)).unwrap_or(height);
            self.next = if end_y < height { Dot { x, y: end_y } } else { Dot { x: end_x, y: 0 } };

            let corner = Dot { x: left + x, y: top + y };
            let block = Area::new(corner.x, corner.y, left + (end_x - 1), top + (end_y - 1));
            return Some(match is_lit(y) {
                false if self.is_dark => continue,
                lit if block == corner.into() => Stroke::dot(corner, lit),
                true => Stroke::area(AreaOp::Fill, block),
                false => Stroke::area(AreaOp::Clear, block),
            });
        }
        None
    }
}
