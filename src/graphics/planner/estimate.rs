//! What the wrong dots of a page would cost after an area, as strips along it and single dots.

use super::bits::dots_in;
use super::candidate::Candidate;
use super::costs::{Cost, SignedCosts, StripSavings};
use super::search::Quad;
use crate::graphics::pages::{Region, row_bit};
use crate::graphics::sheet::Sheet;

pub struct Estimate<'a> {
    pub sheet: &'a Sheet<'a>,
    pub costs: &'a SignedCosts,
    /// Only the quads with these columns are counted.
    pub window: &'a Region,
    /// The rows by which the strips lie above the pages: none, or [`HALF_PAGE`].
    pub offset: usize,
    pub after: &'a Candidate,
}

pub const HALF_PAGE: usize = 4;

impl Estimate<'_> {
    /// The cost of the page whose top row is `y`, but for its `skipped` rows.
    pub fn page(&self, y: usize, skipped: u8) -> Cost {
        let Self { costs, window, offset, after: area, .. } = *self;
        let Region { left, top, right, bottom } = area.region;
        let shifted = Region { top: top + offset, bottom: bottom + offset, ..area.region };
        let rows = if shifted.top < y + 8 && shifted.bottom > y { shifted.rows_from(y) } else { 0 };
        let edge_row = |row: usize| if row / 8 * 8 == y { row_bit(row) } else { 0 };
        let inner_rows = if area.is_outline {
            edge_row(shifted.top) | edge_row(shifted.bottom - 1)
        } else {
            rows
        };
        let covered = |x| match x {
            _ if x < left || x >= right => 0,
            _ if x == left || x + 1 == right => rows,
            _ => inner_rows,
        };
        let (mut savings, mut as_dots, mut last) = (StripSavings::NEW, 0, 0);
        for mut x in (window.left / 4..(window.right + 3) >> 2).map(|quad| 4 * quad) {
            let quad = self.quad(x, y);
            let (mut wrong, mut fixable) = (quad.wrong(), area.tool.fixes.among(quad));
            while wrong != 0 {
                let left_over = wrong as u8 & !(fixable as u8 & covered(x) | skipped);
                if left_over != 0 {
                    let cost = costs.dots(dots_in(left_over));
                    savings.add(costs.bytes(x - last), costs.strips(8, 1), cost);
                    (as_dots, last) = (as_dots + cost, x);
                }
                (x, wrong, fixable) = (x + 1, wrong >> 8, fixable >> 8);
            }
        }
        as_dots - savings.saved
    }

    /// What the strip for the page at `y` takes in from column `x` on.
    fn quad(&self, x: usize, y: usize) -> Quad {
        let quad = self.sheet.quad(x, y);
        if self.offset == 0 {
            return quad;
        }
        quad.lowered_from(y.checked_sub(8).map(|y| self.sheet.quad(x, y)).unwrap_or_default())
    }
}
