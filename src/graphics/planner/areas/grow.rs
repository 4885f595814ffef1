//! Growing an area from a seed, as far as its obstacles let it.

use crate::graphics::pages::Region;
use crate::graphics::planner::bits::{UPPER_HALF, rows_above, rows_from_first};
use crate::graphics::planner::candidate::{Candidate, Tool};
use crate::graphics::planner::costs::SignedCosts;
use crate::graphics::planner::cursor::Cursor;
use crate::graphics::planner::search::{DotKind, Found};
use crate::graphics::sheet::Sheet;
use crate::protocol::stroke::Strokes;

/// The most columns that a block spreads to the left of its seed.
const SPREAD: usize = 32;

impl Candidate {
    /// Tries the blocks that have a dot of `seed` on their left edge. Becomes the one that fixes
    /// the most, and says so, if that scores more.
    ///
    /// The first is as tall as it can be. Each obstacle to the right ends one block, and the next
    /// goes on past it with fewer rows, until the seed's own row is barred.
    pub fn try_blocks<E: Strokes>(
        &mut self,
        sheet: &Sheet<'_>,
        costs: &SignedCosts,
        tool: &'static Tool,
        seed: Cursor,
        bounds: &Region,
    ) -> bool {
        let Some(row) = start_row(sheet, costs, tool, seed) else { return false };
        let (mut reach, before) = (Region { left: seed.x, right: seed.x, ..*bounds }, self.score);
        while reach.right < bounds.right {
            let rows =
                sheet.rows_without(tool.obstacles, (reach.right, row), reach.top..reach.bottom);
            if rows.end <= row {
                break;
            }
            let ahead = Region {
                left: reach.right + 1,
                top: rows.start,
                right: bounds.right,
                bottom: rows.end,
            };
            reach =
                Region { left: seed.x, right: sheet.first_column(tool.obstacles, &ahead), ..ahead };
            if could_pay::<E>(costs, &reach) {
                let Found { bounds: region, dots } = sheet.find_all(tool.fixes, &reach);
                if dots > self.score && could_pay::<E>(costs, &region) {
                    (self.tool, self.region, self.score) = (tool, region, dots);
                }
            }
        }
        self.score > before
    }

    /// Becomes the outline with the same top left corner, if there is one that fixes more. Its
    /// edges run from there up to the first dots of the kind `end`.
    pub fn try_outline(&mut self, sheet: &Sheet<'_>, end: &DotKind, bounds: &Region) {
        let Region { left, top, .. } = self.region;
        let (width, height) = (self.region.width(), self.region.height());
        // A solid block is no outline's edge, unless it is thin.
        if self.score == width * height && width.min(height) > 2 {
            return;
        }
        let right =
            sheet.first_column(end, &Region { left, top, right: bounds.right, bottom: top + 1 });
        let bottom = sheet.rows_without(end, (left, top), top..bounds.bottom).end;
        if right < left + 3 || bottom < top + 3 {
            return;
        }
        let (region, mut dots) = (Region { left, top, right, bottom }, 0);
        for edge in &region.edges() {
            if sheet.has(self.tool.obstacles, edge) {
                return;
            }
            dots += sheet.find_all(self.tool.fixes, edge).dots;
        }
        if dots > self.score {
            (self.region, self.score, self.is_outline) = (region, dots, true);
        }
    }

    /// Takes in what a block can fix just to its left, where seeds may have been passed over.
    pub fn spread_left(&mut self, sheet: &Sheet<'_>) {
        if !self.is_outline {
            let limit = self.region.left.saturating_sub(SPREAD);
            let mut behind = Region { left: limit, right: self.region.left, ..self.region };
            behind.left = limit.max(sheet.find_all(self.tool.obstacles, &behind).bounds.right);
            self.region.left = sheet.first_column(self.tool.fixes, &behind);
        }
    }
}

/// Whether an area is cheaper than sending all of `region` as dots or as strips.
fn could_pay<E: Strokes>(costs: &SignedCosts, region: &Region) -> bool {
    let (width, height) = (region.width(), region.height());
    costs.dots(width * height) > costs.area
        && costs.strips(height, width) > costs.area
        && (!E::SIDEWAYS || costs.strips(width, height) > costs.area)
}

/// The row from which `tool` may grow at a seed, if any: an area has to go on into the page below,
/// or as far to the right as a strip of the same cost. This rules out most seeds in text.
fn start_row(
    sheet: &Sheet<'_>,
    costs: &SignedCosts,
    tool: &Tool,
    Cursor { x, y }: Cursor,
) -> Option<usize> {
    let here = sheet.quad(x, y);
    let (fixable, obstacles) = (tool.fixes.among(here) as u8, tool.obstacles.among(here) as u8);
    let from_first = rows_from_first(fixable);
    // An obstacle ends the area, as where a horizontal line crosses an upright one.
    let rows = fixable & !rows_from_first(obstacles & from_first);
    if rows == 0 || !tool.is_useful(here, rows) {
        return None;
    }
    let below = sheet.quad(x, y + 8);
    let goes_down = below.wrong() as u8 != 0
        && tool.is_useful(here, from_first)
        && tool.is_useful(below, UPPER_HALF);
    let (mut next, mut strip) = (x + 1, costs.strip_start);
    while !goes_down && strip < costs.area {
        if tool.obstacles.among(sheet.quad(next, y)) as u8 & rows != 0 {
            return None;
        }
        (next, strip) = (next + 1, strip + costs.strip_byte);
    }
    Some(y + rows_above(rows))
}
