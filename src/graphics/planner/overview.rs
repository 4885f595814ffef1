//! A summary of all changes in the canvas, which the planner computes once before its first
//! command.

use super::bits::dots_in;
use super::candidate::{AreaCommand, Candidate};
use super::cost_limit::CostLimit;
use super::costs::SignedCosts;
use super::estimate::Estimate;
use super::lines::LineRows;
use super::search::is_uniform;
use crate::graphics::canvas_view::CanvasView;
use crate::graphics::pages::Region;

#[derive(Debug)]
pub struct Overview {
    /// A bounding box of the dots that had to change when this overview was made. The box may be
    /// slightly larger than necessary.
    pub changed: Region,
    /// The command that erases to the background: a clear, or a fill if the background is lit. The
    /// background counts as lit if most of the sampled dots near the changes are to be lit.
    pub eraser: &'static AreaCommand,
    /// The command that draws on the background: a fill if the background is dark, or else a clear.
    pub pen: &'static AreaCommand,
    /// How many groups of 4 columns have identical changes in all 4 columns. Such groups suggest
    /// horizontal lines or solid shapes.
    pub uniform_quads: usize,
    pub line_rows: LineRows,
    pub cost_limit: CostLimit,
}

impl Overview {
    pub fn of(canvas: &CanvasView<'_>, costs: &SignedCosts) -> Self {
        let mut changed = Region { left: canvas.width, top: canvas.height, ..Region::NONE };
        let (mut line_rows, mut cost_limit) = (LineRows::NONE, CostLimit::NONE);
        let (mut uniform_quads, mut lit_over_half) = (0, 0);
        // `end` is the column after the latest changed byte of the current page, or 0 if there is
        // none.
        let (mut x, mut y, mut end) = (0, 0, 0);
        for (&wanted, &shown) in canvas.wanted.iter().zip(&*canvas.shown) {
            if wanted != shown {
                let (mut column, mut dirty) = (x, u32::from_le(wanted ^ shown));
                lit_over_half += dots_in(wanted as u8) as isize - 4;
                if is_uniform(dirty) {
                    uniform_quads += 1;
                    line_rows.add(y, dirty as u8);
                }
                while dirty as u8 == 0 {
                    (column, dirty) = (column + 1, dirty >> 8);
                }
                if end == 0 {
                    cost_limit.add_needed(costs.strip_start);
                    (changed.left, changed.top) = (changed.left.min(x), changed.top.min(y));
                } else {
                    cost_limit.add_gap(costs.bytes(column - end), costs);
                }
                end = column;
                while dirty != 0 {
                    (end, dirty) = (end + 1, dirty >> 8);
                }
                cost_limit.add_needed(costs.bytes(end - column));
                (changed.right, changed.bottom) = (changed.right.max(end), y + 8);
            }
            x += 4;
            if x == canvas.stride {
                (x, y, end) = (0, y + 8, 0);
            }
        }
        changed.bottom = changed.bottom.min(canvas.height);
        let (eraser, pen) = if lit_over_half > 0 {
            (AreaCommand::FILL, AreaCommand::CLEAR)
        } else {
            (AreaCommand::CLEAR, AreaCommand::FILL)
        };
        Self { changed, eraser, pen, uniform_quads, line_rows, cost_limit }
    }

    /// Deducts the cost of `area` from the time that the planner may spend, and returns `true`.
    /// Returns `false` instead if too little time would be left to finish the picture.
    pub fn try_spend(
        &mut self,
        canvas: &CanvasView<'_>,
        costs: &SignedCosts,
        area: &Candidate,
    ) -> bool {
        let rest = Estimate { canvas, costs, window: &self.changed, offset: 0, after: area };
        self.cost_limit.try_spend(&rest, &self.line_rows)
    }
}
