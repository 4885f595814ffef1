//! The one look at the whole sheet that a plan begins with.

use super::bits::dots_in;
use super::budget::Budget;
use super::candidate::{Candidate, Tool};
use super::costs::SignedCosts;
use super::estimate::Estimate;
use super::lines::LineRows;
use super::search::is_uniform;
use crate::graphics::pages::Region;
use crate::graphics::sheet::Sheet;

#[derive(Debug)]
pub struct Overview {
    /// Holds every dot that was wrong, and a few more.
    pub changed: Region,
    /// The tool that gives the background, which is what most of a sample of dots near the wrong
    /// ones are to be.
    pub eraser: &'static Tool,
    /// The tool that draws on the background.
    pub pen: &'static Tool,
    /// The quads with the same wrong dots in each column.
    pub uniform_quads: usize,
    pub line_rows: LineRows,
    pub budget: Budget,
}

impl Overview {
    pub fn of(sheet: &Sheet<'_>, costs: &SignedCosts) -> Self {
        let mut changed = Region { left: sheet.width, top: sheet.height, ..Region::NONE };
        let (mut line_rows, mut budget) = (LineRows::NONE, Budget::NONE);
        let (mut uniform_quads, mut lit_over_half) = (0, 0);
        // `end` is the column after the page's last wrong byte, once there is one.
        let (mut x, mut y, mut end) = (0, 0, 0);
        for (&wanted, &shown) in sheet.wanted.iter().zip(&*sheet.shown) {
            if wanted != shown {
                let (mut column, mut wrong) = (x, u32::from_le(wanted ^ shown));
                lit_over_half += dots_in(wanted as u8) as isize - 4;
                if is_uniform(wrong) {
                    uniform_quads += 1;
                    line_rows.add(y, wrong as u8);
                }
                while wrong as u8 == 0 {
                    (column, wrong) = (column + 1, wrong >> 8);
                }
                if end == 0 {
                    budget.add_needed(costs.strip_start);
                    (changed.left, changed.top) = (changed.left.min(x), changed.top.min(y));
                } else {
                    budget.add_gap(costs.bytes(column - end), costs);
                }
                end = column;
                while wrong != 0 {
                    (end, wrong) = (end + 1, wrong >> 8);
                }
                budget.add_needed(costs.bytes(end - column));
                (changed.right, changed.bottom) = (changed.right.max(end), y + 8);
            }
            x += 4;
            if x == sheet.stride {
                (x, y, end) = (0, y + 8, 0);
            }
        }
        changed.bottom = changed.bottom.min(sheet.height);
        let (eraser, pen) =
            if lit_over_half > 0 { (Tool::FILL, Tool::CLEAR) } else { (Tool::CLEAR, Tool::FILL) };
        Self { changed, eraser, pen, uniform_quads, line_rows, budget }
    }

    /// Pays for `area` from the budget, if that leaves enough to finish the picture.
    pub fn try_spend(&mut self, sheet: &Sheet<'_>, costs: &SignedCosts, area: &Candidate) -> bool {
        let rest = Estimate { sheet, costs, window: &self.changed, offset: 0, after: area };
        self.budget.try_spend(&rest, &self.line_rows)
    }
}
