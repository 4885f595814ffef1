//! Deciding whether an area command is cheaper than sending its dots in other ways.

use crate::graphics::canvas_view::CanvasView;
use crate::graphics::pages::Region;
use crate::graphics::planner::candidate::Candidate;
use crate::graphics::planner::costs::SignedCosts;
use crate::graphics::planner::estimate::{Estimate, HALF_PAGE};

/// Whether the area command `area` is expected to save more time than it takes.
pub fn saves_time(canvas: &CanvasView<'_>, costs: &SignedCosts, area: &Candidate) -> bool {
    // An area is large if its dots would cost more than the area command even when packed 8 to a
    // byte. A large area is accepted although bitmap strips may still have to cross it, because the
    // other changes there are likely to get area commands too.
    let is_large = costs.bytes(area.score) > 8 * costs.area;
    // A line of text may be cheapest as strips that straddle two pages, and those would also cover
    // a flat area just above or below the text. So a flat area must save time with the strips at
    // both alignments.
    let offsets: &[usize] = if area.region.height() <= 8 { &[HALF_PAGE, 0] } else { &[0] };
    costs.dots(area.score) > costs.area
        && (is_large || offsets.iter().all(|&offset| saves_its_cost(canvas, costs, area, offset)))
}

/// Whether `area` saves at least its own cost in dot commands and bitmap strips, assuming that the
/// strips start `offset` rows above the page boundaries.
fn saves_its_cost(
    canvas: &CanvasView<'_>,
    costs: &SignedCosts,
    area: &Candidate,
    offset: usize,
) -> bool {
    // Include the columns on either side, from which a strip might extend into or across the area.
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
