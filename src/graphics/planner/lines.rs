//! The horizontal lines that only pay together.
//!
//! A line that moves within its page leaves two wrong rows, and a strip that fixes one fixes both.
//! So a page is estimated with and without all of its lines. Each is a fill or a clear along one
//! row, from a wrong dot as far as the wanted dots are alike. As it depends on nothing else, no
//! other stroke can cut it in two, and the budget can count on it.

use super::candidate::Candidate;
use super::costs::{Cost, SignedCosts};
use super::estimate::Estimate;
use super::search::DotKind;
use crate::graphics::bookmark::{Phase, PlannerBookmark};
use crate::graphics::pages::{Region, row_bit};
use crate::graphics::sheet::Sheet;
use crate::protocol::stroke::{AreaOp, Stroke};

/// For each page, the rows that seem to hold a line. No others are tried.
#[derive(Debug)]
pub struct LineRows([u8; 8]);

impl LineRows {
    pub const NONE: Self = Self([0; 8]);

    pub fn add(&mut self, y: usize, rows: u8) {
        self.0[y / 8 % 8] |= rows;
    }

    fn of_page(&self, y: usize) -> u8 {
        self.0[y / 8 % 8]
    }
}

/// The next line of a page that is cheaper with them, which `bookmark` is moved on to.
///
/// Unless it `is_required` by the budget, the page must be a quarter cheaper.
pub fn next(
    sheet: &Sheet<'_>,
    costs: &SignedCosts,
    changed: &Region,
    line_rows: &LineRows,
    is_required: bool,
    bookmark: &mut PlannerBookmark,
) -> Option<Stroke> {
    let (mut x, mut y) = match (bookmark.phase, bookmark.at()) {
        (Phase::Start | Phase::EraseAreas | Phase::DrawAreas, _) => (0, changed.top),
        (Phase::Lines, (x, y)) => (x + 1, y),
        _ => return None,
    };
    let estimate = Estimate { sheet, costs, window: changed, offset: 0, after: &Candidate::NONE };
    while y < changed.bottom {
        let page = y / 8 * 8;
        if line_rows.of_page(page) != 0
            && let plain = estimate.page(page, 0)
            // The cover is not bound to the pages, and may well beat their plain cost.
            && let limit = if is_required { plain } else { plain - (plain >> 2) }
            && cost(&estimate, line_rows, page, limit) < limit
            && let Some((op, line)) = first(sheet, line_rows, x, y)
        {
            bookmark.move_to(Phase::Lines, line.right - 1, line.top);
            return Some(sheet.area_stroke(op, &line));
        }
        (x, y) = (0, page + 8);
    }
    None
}

/// What the page at `y` costs with lines, or `limit` if that is less.
pub fn cost(estimate: &Estimate<'_>, line_rows: &LineRows, mut y: usize, limit: Cost) -> Cost {
    let (mut cost, mut x) = (estimate.page(y, line_rows.of_page(y)), 0);
    while cost < limit {
        let Some((_, line)) = first(estimate.sheet, line_rows, x, y) else { return cost };
        (cost, x, y) = (cost + estimate.costs.area, line.right, line.top);
    }
    limit
}

/// The first line from column `x` of row `y` to the end of that page, row by row.
fn first(
    sheet: &Sheet<'_>,
    line_rows: &LineRows,
    mut x: usize,
    y: usize,
) -> Option<(AreaOp, Region)> {
    for top in y..y / 8 * 8 + 8 {
        if line_rows.of_page(top) & row_bit(top) != 0 {
            let row = Region { left: x, top, right: sheet.width, bottom: top + 1 };
            let left = sheet.first_column(DotKind::WRONG, &row);
            if left < row.right {
                let is_lit = |x| sheet.quad(x, top).wanted as u8 & row_bit(top) != 0;
                let lit = is_lit(left);
                let right = (left..row.right).find(|&x| is_lit(x) != lit).unwrap_or(row.right);
                let op = if lit { AreaOp::Fill } else { AreaOp::Clear };
                return Some((op, Region { left, right, ..row }));
            }
        }
        x = 0;
    }
    None
}
