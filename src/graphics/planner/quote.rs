//! What the wrong dots of a page would cost after an area, as strips along it and single dots.

use super::account::Account;
use super::areas::Candidate;
use super::bits::dots_in;
use super::prices::{Micros, Prices};
use super::survey::Quad;
use crate::graphics::pages::{Region, row_bit};
use crate::graphics::sheet::Sheet;

pub struct Quote<'a> {
    pub sheet: &'a Sheet<'a>,
    pub prices: &'a Prices,
    /// Only the quads with these columns are counted.
    pub window: &'a Region,
    /// The rows by which the strips lie above the pages: none, or [`HALF_PAGE`].
    pub lift: usize,
    pub after: &'a Candidate,
}

pub const HALF_PAGE: usize = 4;

impl Quote<'_> {
    /// The cost of the page whose top row is `y`, but for its `skipped` rows.
    pub fn page(&self, y: usize, skipped: u8) -> Micros {
        let Self { prices, window, lift, after: area, .. } = *self;
        let Region { left, top, right, bottom } = area.region;
        let lifted = Region { top: top + lift, bottom: bottom + lift, ..area.region };
        let rows = if lifted.top < y + 8 && lifted.bottom > y { lifted.rows_from(y) } else { 0 };
        let edge_row = |row: usize| if row / 8 * 8 == y { row_bit(row) } else { 0 };
        let inner_rows =
            if area.is_outline { edge_row(lifted.top) | edge_row(lifted.bottom - 1) } else { rows };
        let covered = |x| match x {
            _ if x < left || x >= right => 0,
            _ if x == left || x + 1 == right => rows,
            _ => inner_rows,
        };
        let (mut account, mut as_dots, mut last) = (Account::NEW, 0, 0);
        for mut x in (window.left / 4..(window.right + 3) >> 2).map(|quad| 4 * quad) {
            let quad = self.quad(x, y);
            let (mut wrong, mut mendable) = (quad.wrong(), area.tool.mends.among(quad));
            while wrong != 0 {
                let left_over = wrong as u8 & !(mendable as u8 & covered(x) | skipped);
                if left_over != 0 {
                    let worth = prices.dots(dots_in(left_over));
                    account.add(prices.bytes(x - last), prices.strips(8, 1), worth);
                    (as_dots, last) = (as_dots + worth, x);
                }
                (x, wrong, mendable) = (x + 1, wrong >> 8, mendable >> 8);
            }
        }
        as_dots - account.saved
    }

    /// What the strip for the page at `y` takes in from column `x` on.
    fn quad(&self, x: usize, y: usize) -> Quad {
        let quad = self.sheet.quad(x, y);
        if self.lift == 0 {
            return quad;
        }
        quad.lowered_from(y.checked_sub(8).map(|y| self.sheet.quad(x, y)).unwrap_or_default())
    }
}
