//! How an area is priced: by what its dots would cost without it.

use super::grow::Candidate;
use crate::graphics::pages::Region;
use crate::graphics::planner::prices::Prices;
use crate::graphics::planner::quote::{HALF_PAGE, Quote};
use crate::graphics::sheet::Sheet;
use crate::protocol::stroke::Strokes;

/// Whether an area is cheaper than sending all of `region` as dots or as strips.
pub fn could_pay<E: Strokes>(prices: &Prices, region: &Region) -> bool {
    let (width, height) = (region.width(), region.height());
    prices.dots(width * height) > prices.area
        && prices.strips(height, width) > prices.area
        && (!E::SIDEWAYS || prices.strips(width, height) > prices.area)
}

/// Whether `area` is worth its cost.
pub fn pays(sheet: &Sheet<'_>, prices: &Prices, area: &Candidate) -> bool {
    // Its dots would cost more even if they filled their bytes. So it is taken though strips may
    // still have to cross it: what they cross it for is likely to get areas as well.
    let is_large = prices.bytes(area.worth) > 8 * prices.area;
    // A line of text may suit strips that straddle the pages, and leave nothing for a flat area
    // above or below it to save.
    let lifts: &[usize] = if area.region.height() <= 8 { &[HALF_PAGE, 0] } else { &[0] };
    prices.dots(area.worth) > prices.area
        && (is_large || lifts.iter().all(|&lift| saves_its_cost(sheet, prices, area, lift)))
}

/// Whether `area` saves its cost in dots and strips, if those lie `lift` rows above the pages.
fn saves_its_cost(sheet: &Sheet<'_>, prices: &Prices, area: &Candidate, lift: usize) -> bool {
    // A strip may run on into the area, or across it.
    let margin = prices.bridge + 1;
    let Region { left, top, right, bottom } = area.region;
    let window = &Region {
        left: left.saturating_sub(margin),
        top: top + lift,
        right: sheet.width.min(right + margin),
        bottom: bottom + lift,
    };
    let mut saved = 0;
    window.pages().any(|y| {
        let cost = |after| Quote { sheet, prices, window, lift, after }.page(y, 0);
        saved += cost(&const { Candidate::none() }) - cost(area);
        saved >= prices.area
    })
}
