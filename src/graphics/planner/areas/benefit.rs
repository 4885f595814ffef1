//! Deciding whether an area command is cheaper than sending its dots in other ways.

use crate::graphics::canvas_view::CanvasView;
use crate::graphics::pages::Region;
use crate::graphics::planner::candidate::Candidate;
use crate::graphics::planner::costs::SignedCosts;
use crate::graphics::planner::estimate::{Estimate, HALF_PAGE};

/// Whether the area command `area` is expected to save more time than it takes.
pub fn saves_time(canvas: &CanvasView<'_>, costs: &SignedCosts, area: &Candidate) -> bool {
    // A large area is accepted without a detailed estimate. "Large" means that its dots would cost
    // more than the area command even if packed 8 to a bitmap byte. The area may contain other
    // changes that it does not fix, but those are likely to get area commands of their own.
    let is_large = costs.bytes(area.score) > 8 * costs.area;
    // A line of text may be cheapest to send as bitmap strips that straddle two 8-row pages. Those
    // strips would also cover a thin area just above or below the text, which would make an area
    // command there useless. So an area up to 8 rows high is tested twice: against straddling
    // strips, and against page-aligned strips.
    let offsets: &[usize] = if area.region.height() <= 8 { &[HALF_PAGE, 0] } else { &[0] };
    costs.dots(area.score) > costs.area
        && (is_large || offsets.iter().all(|&offset| saves_its_cost(canvas, costs, area, offset)))
}

/// Whether the command `area` saves at least as much time as it takes. The saving is the time of
/// the dot commands and bitmap strips that it replaces. Pages are 8 rows high, and each strip is
/// assumed to start `offset` rows above the top of a page.
fn saves_its_cost(
    canvas: &CanvasView<'_>,
    costs: &SignedCosts,
    area: &Candidate,
    offset: usize,
) -> bool {
    // Also estimate a few columns on each side of the area, because a bitmap strip for changes
    // there might extend into the area or across it.
    let margin = costs.bridge + 1;
    let Region { left, top, right, bottom } = area.region;
    let window = &Region {
        left: left.saturating_sub(margin),
        top: top + offset,
        right: canvas.width.min(right + margin),
        bottom: bottom + offset,
    };
    let mut saved = 0;
    window.pages().any(|y| {
        let cost = |after| Estimate { canvas, costs, window, offset, after }.page(y, 0);
        saved += cost(&Candidate::NONE) - cost(area);
        saved >= costs.area
    })
}
