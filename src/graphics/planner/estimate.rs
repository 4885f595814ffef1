//! Estimating what the changes in one page (8 rows) would still cost after a given area command, if
//! they were sent as bitmap strips and single dots.

use super::bits::dots_in;
use super::candidate::Candidate;
use super::costs::{Cost, SignedCosts, StripSavings};
use super::search::Quad;
use crate::graphics::canvas_view::CanvasView;
use crate::graphics::pages::{Region, row_bit};

pub struct Estimate<'a> {
    pub canvas: &'a CanvasView<'a>,
    pub costs: &'a SignedCosts,
    /// The region whose columns are included in the estimate. Its left and right edges are rounded
    /// outwards to multiples of 4. [`Self::page`] ignores its top and bottom.
    pub window: &'a Region,
    /// How many rows above the 8-row page boundaries the bitmap strips are assumed to start: 0 or
    /// [`HALF_PAGE`].
    pub offset: usize,
    /// The area command that is assumed to have been sent first.
    pub after: &'a Candidate,
}

pub const HALF_PAGE: usize = 4;

impl Estimate<'_> {
    /// Estimates the cost of the changes in the page whose top row is `y`. The rows in the bit mask
    /// `skipped` are left out.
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
            let (mut dirty, mut fixable) = (quad.dirty(), area.command.fixes.mask_in(quad));
            while dirty != 0 {
                let left_over = dirty as u8 & !(fixable as u8 & covered(x) | skipped);
                if left_over != 0 {
                    let cost = costs.dots(dots_in(left_over));
                    savings.add(costs.bytes(x - last), costs.strips(8, 1), cost);
                    (as_dots, last) = (as_dots + cost, x);
                }
                (x, dirty, fixable) = (x + 1, dirty >> 8, fixable >> 8);
            }
        }
        as_dots - savings.saved
    }

    /// Reads 4 columns by 8 rows. The block starts at column `x`, and `self.offset` rows above row
    /// `y`.
    fn quad(&self, x: usize, y: usize) -> Quad {
        let quad = self.canvas.quad(x, y);
        if self.offset == 0 {
            return quad;
        }
        quad.straddling(y.checked_sub(8).map(|y| self.canvas.quad(x, y)).unwrap_or_default())
    }
}
