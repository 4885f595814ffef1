//! Finding the fills, clears, inversions and outlines that pay for themselves.

use super::grow::Rule;
use super::lanes::dots_in;
use super::{Prices, Walk};
use crate::geometry::Area;
use crate::graphics::pages;
use crate::graphics::sheet::Sheet;
use crate::protocol::stroke::{AreaOp, Stroke};

/// No link bridges a wider gap between two spans.
const WIDEST_BRIDGE: usize = 7;
/// An area that saves this many times its cost is taken without looking for a better one.
const PLENTY: i32 = 16;

/// Gives `visit` the four sides of an outline, until it returns false.
pub fn all_edges(area: Area, visit: &mut dyn FnMut(Area) -> bool) -> bool {
    let Area { left, top, right, bottom } = area;
    visit(Area { left: right, ..area })
        && visit(Area { top: bottom, ..area })
        && visit(Area { bottom: top, ..area })
        && visit(Area { right: left, ..area })
}

/// The search for areas, which grow from each byte with wrong dots in turn.
#[derive(Clone, Debug)]
pub struct Areas {
    /// The last clear that did not pay. Those that grow from inside it would not either.
    fruitless: Area,
}

impl Areas {
    pub const NEW: Self = Self { fruitless: Area::EMPTY };

    pub fn next(&mut self, sheet: &Sheet<'_>, walk: &mut Walk, prices: &Prices) -> Option<Stroke> {
        loop {
            let seed = walk.seek(sheet)?;
            let (wanted, shown) = sheet.bytes(walk.index);
            let rows = pages::rows(seed.top, seed.bottom);
            let (mut best, mut most, mut right) = (None, prices.area - 1, seed.right);
            for op in [AreaOp::Invert, AreaOp::Fill, AreaOp::Clear, AreaOp::Outline, AreaOp::ClearOutline] {
                let rule = Rule::of(op, prices.in_doubt);
                let (mended, forbidden) = rule.judge(wanted, shown);
                if forbidden & rows != 0 || mended != wanted ^ shown || most >= PLENTY * prices.area {
                    continue;
                }
                let area = match op {
                    AreaOp::Outline | AreaOp::ClearOutline => outline(sheet, walk.area, seed, op),
                    _ if seed.intersection(self.fruitless) == seed && op != AreaOp::Invert => continue,
                    _ => rule.grow(sheet, walk.area, seed),
                };
                let saved = saving(sheet, op, area, prices, PLENTY * prices.area);
                if saved > most {
                    (best, most) = (Some(Stroke::Area(op, area)), saved);
                } else if op == AreaOp::Invert {
                    right = area.right;
                } else if saved >= 0 && !matches!(op, AreaOp::Outline | AreaOp::ClearOutline) {
                    self.fruitless = area;
                }
            }
            walk.index += 1;
            if best.is_some() {
                return best;
            }
            walk.index += usize::from(right - seed.right);
        }
    }
}

/// One area that is the whole update.
pub fn whole(sheet: &Sheet<'_>, changed: Area, prices: &Prices) -> Option<Stroke> {
    let mut ops = [AreaOp::Fill, AreaOp::Clear, AreaOp::Invert].into_iter();
    let op = ops.find(|&op| Rule::of(op, prices.in_doubt || op != AreaOp::Invert).allows(sheet, changed))?;
    (saving(sheet, op, changed, prices, prices.area) >= prices.area).then_some(Stroke::Area(op, changed))
}

/// The outline whose corner is at the top of `seed`, or else that dot.
fn outline(sheet: &Sheet<'_>, bounds: Area, seed: Area, op: AreaOp) -> Area {
    let (rule, corner) = (Rule::of(op, true), Area { bottom: seed.top, ..seed });
    let right = rule.reach_sideways(sheet, bounds, corner, 1, 0);
    if right - corner.left > 1 {
        let area = Area { right, bottom: rule.reach_vertically(sheet, bounds, corner, 1, 0), ..corner };
        if all_edges(area, &mut |edge| rule.allows(sheet, edge)) {
            return area;
        }
    }
    corner
}

/// What the dots that an area mends would cost otherwise, counted until that is `enough`.
///
/// It is the least of single dots, strips of their own, and what they add to the spans of their
/// pages and to those of bands half a page lower. It is -1 for an area too small to pay.
fn saving(sheet: &Sheet<'_>, op: AreaOp, area: Area, prices: &Prices, enough: i32) -> i32 {
    let (width, height) = (i32::from(area.right - area.left) + 1, i32::from(area.bottom - area.top) + 1);
    let strips = |thick: i32, long: i32| ((thick + 7) >> 3) * (prices.start + long * prices.byte);
    let mut least = strips(height, width).min(width * height * prices.dot);
    if prices.turn.is_some() {
        least = least.min(strips(width, height));
    }
    if least < prices.area {
        return -1;
    }
    least = least.min(span_saving(sheet, op, area, prices, enough, 0));
    if least < prices.area { least } else { least.min(span_saving(sheet, op, area, prices, enough, 4)) }
}

/// The cost of a band's spans, as its wrong columns are given from left to right.
#[derive(Clone, Copy)]
struct SpanCost {
    cost: i32,
    end: i32,
}

impl SpanCost {
    #[inline(always)]
    fn add(&mut self, x: usize, prices: &Prices) {
        self.cost += prices.start.min((x as i32 - self.end) * prices.byte) + prices.byte;
        self.end = x as i32 + 1;
    }
}

/// The bands start `shift` rows above each page.
fn span_saving(sheet: &Sheet<'_>, op: AreaOp, area: Area, prices: &Prices, enough: i32, shift: u8) -> i32 {
    let (rule, is_hollow) = (Rule::of(op, false), matches!(op, AreaOp::Outline | AreaOp::ClearOutline));
    let (left, right) = (usize::from(area.left), usize::from(area.right));
    let (top, bottom) = (area.top + shift, area.bottom + shift);
    let (mut saved, mut dots, mut page) = (0, 0, top / 8);
    while page <= bottom / 8 && saved.min(dots * prices.dot) < enough {
        let rows = pages::rows(top.max(page * 8), bottom.min(page * 8 + 7));
        let edge = |y: u8| if y / 8 == page { pages::row_bit(y.into()) } else { 0 };
        let inner_rows = if is_hollow { edge(top) | edge(bottom) } else { rows };
        let [mut before, mut after] = [SpanCost { cost: 0, end: -256 }; 2];
        for x in left.saturating_sub(WIDEST_BRIDGE)..sheet.width.min(right + WIDEST_BRIDGE + 1) {
            let index = usize::from(page) * sheet.width + x;
            let (mut wanted, mut shown) = sheet.bytes(index);
            if shift != 0 {
                let above = sheet.bytes(index.wrapping_sub(sheet.width));
                (wanted, shown) = (above.0 << 4 | wanted >> 4, above.1 << 4 | shown >> 4);
            }
            if wanted != shown {
                let covered = match x {
                    _ if x < left || x > right => 0,
                    _ if x == left || x == right => rows,
                    _ => inner_rows,
                };
                let mended = rule.judge(wanted, shown).0 & covered;
                dots += dots_in(mended);
                before.add(x, prices);
                if mended != wanted ^ shown {
                    after.add(x, prices);
                }
            }
        }
        (saved, page) = (saved + before.cost - after.cost, page + 1);
    }
    saved.min(dots * prices.dot)
}
