//! Sending all the horizontal lines in a page (8 rows) as area commands. This can save time even
//! when sending just one of the lines that way would not.
//!
//! For example, a line that moves within a page changes two rows. If an area command fixes only one
//! row, the other row still needs a bitmap strip, which would have fixed both. So each page is
//! estimated twice: with all of its lines as area commands, and with none.
//!
//! A line is a fill or a clear along one row. It starts at a dot that must change, and runs as far
//! as the wanted dots have the same colour. Its end depends only on the wanted picture, so no other
//! command can split it in two. The planner's time budget can therefore rely on the line's cost.

use super::candidate::Candidate;
use super::costs::{Cost, SignedCosts};
use super::estimate::Estimate;
use super::search::DotKind;
use crate::graphics::bookmark::{Phase, PlannerBookmark};
use crate::graphics::canvas_view::CanvasView;
use crate::graphics::pages::{Region, row_bit};
use crate::protocol::stroke::{AreaOp, Stroke};

/// For each page, a bit mask of the rows that seem to hold a changed horizontal line. Only these
/// rows are searched for lines.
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

/// Returns the next horizontal line as a fill or a clear, and advances `bookmark` to it.
///
/// The lines in a page (8 rows) are sent this way only if that cuts the page's cost by a quarter.
/// If `is_required` is set, any saving is enough. The planner sets it when it needs these savings
/// to stay within its time budget.
pub fn next(
    canvas: &CanvasView<'_>,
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
    let estimate = Estimate { canvas, costs, window: changed, offset: 0, after: &Candidate::NONE };
    while y < changed.bottom {
        let page = y / 8 * 8;
        if line_rows.of_page(page) != 0
            && let plain = estimate.page(page, 0)
            // `plain` is the page's estimated cost as bitmap strips and dots alone. It may be too
            // high, as it assumes that strips are aligned to pages. So unless line commands are
            // required, use them only if they save a quarter of `plain`.
            && let limit = if is_required { plain } else { plain - (plain >> 2) }
            && cost(&estimate, line_rows, page, limit) < limit
            && let Some((op, line)) = first(canvas, line_rows, x, y)
        {
            bookmark.move_to(Phase::Lines, line.right - 1, line.top);
            return Some(canvas.area_stroke(op, &line));
        }
        (x, y) = (0, page + 8);
    }
    None
}

/// The cost of the page at row `y` if its horizontal lines are sent as area commands, capped at
/// `limit`.
pub fn cost(estimate: &Estimate<'_>, line_rows: &LineRows, mut y: usize, limit: Cost) -> Cost {
    let (mut cost, mut x) = (estimate.page(y, line_rows.of_page(y)), 0);
    while cost < limit {
        let Some((_, line)) = first(estimate.canvas, line_rows, x, y) else { return cost };
        (cost, x, y) = (cost + estimate.costs.area, line.right, line.top);
    }
    limit
}

/// Finds the first horizontal line that must change, and the command that draws it. The search goes
/// row by row, from column `x` of row `y` to the end of that page.
fn first(
    canvas: &CanvasView<'_>,
    line_rows: &LineRows,
    mut x: usize,
    y: usize,
) -> Option<(AreaOp, Region)> {
    for top in y..y / 8 * 8 + 8 {
        if line_rows.of_page(top) & row_bit(top) != 0 {
            let row = Region { left: x, top, right: canvas.width, bottom: top + 1 };
            let left = canvas.first_column(DotKind::DIRTY, &row);
            if left < row.right {
                let is_lit = |x| canvas.quad(x, top).wanted as u8 & row_bit(top) != 0;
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
