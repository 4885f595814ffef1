//! Finding the wrong bytes from which an area is worth growing.

use super::tool::Tool;
use crate::graphics::pages::Region;
use crate::graphics::planner::bits::{UPPER_HALF, rows_above, rows_from_first, rows_past_last};
use crate::graphics::planner::prices::Prices;
use crate::graphics::planner::survey::{Kind, in_each_column};
use crate::graphics::sheet::Sheet;

/// A byte of a sheet: its column, and the top row of its page.
///
/// Seeds go from left to right, as areas grow that way. For speed they go down the sheet four
/// columns at a time.
#[derive(Clone, Copy)]
pub struct Seed {
    pub x: usize,
    pub y: usize,
}

impl Seed {
    pub fn first(region: &Region) -> Self {
        Self { x: region.left, y: region.top }
    }

    pub fn next_byte(self) -> Self {
        if self.x % 4 == 3 { self.next_quad() } else { Self { x: self.x + 1, ..self } }
    }

    /// The next byte, or the next quad if this one has the same wrong dots in each column.
    pub fn next_unlike(self, sheet: &Sheet<'_>) -> Self {
        let wrong = sheet.quad(self.x, self.y).wrong();
        if wrong == in_each_column(wrong as u8) { self.next_quad() } else { self.next_byte() }
    }

    pub fn next_quad(self) -> Self {
        Self { x: self.x / 4 * 4, y: self.y + 8 }
    }

    /// The first seed in `region` with dots of `kind`, from this one on.
    pub fn seek(mut self, sheet: &Sheet<'_>, kind: &Kind, region: &Region) -> Option<Self> {
        while self.x < region.right {
            if self.y >= region.bottom {
                self = Self { x: self.x + 4, y: region.top };
                continue;
            }
            let mut ahead = kind.among(sheet.quad(self.x, self.y));
            if ahead != 0 {
                while ahead as u8 == 0 {
                    (self.x, ahead) = (self.x + 1, ahead >> 8);
                }
                return Some(self);
            }
            self = self.next_quad();
        }
        None
    }

    /// The row from which `tool` may grow, unless a quick look rules it out, as it does for most
    /// bytes of text: an area has to go on into the page below, or some way to the right.
    pub fn prospect(self, sheet: &Sheet<'_>, prices: &Prices, tool: &Tool) -> Option<usize> {
        let Self { x, y } = self;
        let here = sheet.quad(x, y);
        let rows = tool.mends.among(here) as u8;
        if rows == 0 {
            return None;
        }
        let (row, from_first) = (y + rows_above(rows), rows_from_first(rows));
        tool.suits(here, from_first & !rows_past_last(rows)).then_some(())?;
        let below = sheet.quad(x, y + 8);
        if below.wrong() as u8 != 0 && tool.suits(here, from_first) && tool.suits(below, UPPER_HALF)
        {
            return Some(row);
        }
        let (mut next, mut worth) = (x + 1, prices.strips(8, 2));
        while worth < prices.area {
            tool.suits(sheet.quad(next, y), rows).then_some(())?;
            (next, worth) = (next + 1, worth + prices.strip_byte);
        }
        Some(row)
    }
}
