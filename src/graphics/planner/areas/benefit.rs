//! Whether an area pays: by what its dots would cost without it.

use crate::graphics::pages::Region;
use crate::graphics::planner::candidate::Candidate;
use crate::graphics::planner::costs::SignedCosts;
use crate::graphics::planner::estimate::{Estimate, HALF_PAGE};
use crate::graphics::sheet::Sheet;

/// Whether `area` is worth its cost.
pub fn pays(sheet: &Sheet<'_>, costs: &SignedCosts, area: &Candidate) -> bool {
    // Its dots would cost more even if they filled their bytes. So it is taken though strips may
    // still have to cross it: what they cross it for is likely to get areas as well.
    let is_large = costs.bytes(area.score) > 8 * costs.area;
    // A line of text may suit strips that straddle the pages, and leave nothing for a flat area
    // above or below it to save.
    let offsets: &[usize] = if area.region.height() <= 8 { &[HALF_PAGE, 0] } else { &[0] };
    costs.dots(area.score) > costs.area
        && (is_large || offsets.iter().all(|&offset| saves_its_cost(sheet, costs, area, offset)))
}

/// Whether `area` saves its cost in dots and strips, if those lie `offset` rows above the pages.
fn saves_its_cost(sheet: &Sheet<'_>, costs: &SignedCosts, area: &Candidate, offset: usize) -> bool {
    // A strip may run on into the area, or across it.
    let margin = costs.bridge + 1;
    let Region { left, top, right, bottom } = area.region;
    let window = &Region {
        left: left.saturating_sub(margin),
        top: top + offset,
        right: sheet.width.min(right + margin),
        bottom: bottom + offset,
    };
    let mut saved = 0;
    window.pages().any(|y| {
        let cost = |after| Estimate { sheet, costs, window, offset, after }.page(y, 0);
        saved += cost(&Candidate::NONE) - cost(area);
        saved >= costs.area
    })
}
