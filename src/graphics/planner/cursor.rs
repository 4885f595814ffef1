//! Visiting the bytes of a region that have dots to change.

use super::search::is_uniform;
use crate::graphics::canvas_view::CanvasView;
use crate::graphics::pages::Region;

/// The position of a canvas byte: its column, and the top row of its page (8 rows).
///
/// A cursor visits the leftmost 4 columns in every page from top to bottom, then the next 4
/// columns, and so on. It goes from left to right because area commands are grown in that
/// direction. It takes 4 columns (a *quad*) at a time for speed, as they are one 32-bit word.
#[derive(Clone, Copy)]
pub struct Cursor {
    pub x: usize,
    pub y: usize,
}

impl Cursor {
    pub fn first(region: &Region) -> Self {
        Self { x: region.left, y: region.top }
    }

    pub fn holding((x, y): (usize, usize)) -> Self {
        Self { x, y: y / 8 * 8 }
    }

    pub fn next_byte(self) -> Self {
        if self.x % 4 == 3 { self.next_quad() } else { Self { x: self.x + 1, ..self } }
    }

    /// Advances by one byte. If the cursor is at the start of a group of 4 columns that all have
    /// the same dots to change, skips the whole group and moves down a page (8 rows) instead.
    pub fn next_unlike(self, canvas: &CanvasView<'_>) -> Self {
        let dirty = canvas.quad(self.x, self.y).dirty();
        if is_uniform(dirty) { self.next_quad() } else { self.next_byte() }
    }

    pub fn next_quad(self) -> Self {
        Self { x: self.x / 4 * 4, y: self.y + 8 }
    }

    /// Advances to the first byte, at or after the cursor, that has dots to change. Returns `false`
    /// if there is none in `region`, whose right edge is rounded up to a multiple of 4.
    pub fn seek(&mut self, canvas: &CanvasView<'_>, region: &Region) -> bool {
        let Self { x, mut y } = *self;
        let (mut quad, mut columns) = (x / 4 * 4, u32::MAX << (x % 4 * 8));
        while quad < region.right {
            while y < region.bottom {
                let mut dirty = canvas.dirty_quad(y / 8 * canvas.stride + quad) & columns;
                if dirty != 0 {
                    while dirty as u8 == 0 {
                        (quad, dirty) = (quad + 1, dirty >> 8);
                    }
                    *self = Self { x: quad, y };
                    return true;
                }
                (y, columns) = (y + 8, u32::MAX);
            }
            (quad, y, columns) = (quad + 4, region.top, u32::MAX);
        }
        false
    }
}
