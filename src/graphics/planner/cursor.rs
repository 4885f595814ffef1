//! Going through the wrong bytes of a region.

use super::search::is_uniform;
use crate::graphics::pages::Region;
use crate::graphics::sheet::Sheet;

/// A byte of a sheet: its column, and the top row of its page.
///
/// It goes from left to right, as areas grow that way. For speed it goes down the sheet four
/// columns at a time.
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

    /// The next byte, or the next quad if this one has the same wrong dots in each column.
    pub fn next_unlike(self, sheet: &Sheet<'_>) -> Self {
        let wrong = sheet.quad(self.x, self.y).wrong();
        if is_uniform(wrong) { self.next_quad() } else { self.next_byte() }
    }

    pub fn next_quad(self) -> Self {
        Self { x: self.x / 4 * 4, y: self.y + 8 }
    }

    /// Moves on until it is at a wrong byte in the quads of `region`, and says if there was one.
    pub fn seek(&mut self, sheet: &Sheet<'_>, region: &Region) -> bool {
        let Self { x, mut y } = *self;
        let (mut quad, mut columns) = (x / 4 * 4, u32::MAX << (x % 4 * 8));
        while quad < region.right {
            while y < region.bottom {
                let mut wrong = sheet.wrong_quad(y / 8 * sheet.stride + quad) & columns;
                if wrong != 0 {
                    while wrong as u8 == 0 {
                        (quad, wrong) = (quad + 1, wrong >> 8);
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
