//! Growing an area from a seed, as far as its obstacles let it.

use super::price::could_pay;
use super::prospect;
use super::tool::Tool;
use crate::graphics::pages::Region;
use crate::graphics::planner::prices::Prices;
use crate::graphics::planner::seeds::Seed;
use crate::graphics::planner::survey::{Kind, Survey};
use crate::graphics::sheet::Sheet;
use crate::protocol::stroke::{AreaOp, Strokes};

/// The most columns that a block spreads to the left of its seed.
const SPREAD: usize = 32;

/// An area that would blink nothing.
pub struct Candidate {
    pub tool: &'static Tool,
    pub region: Region,
    pub is_outline: bool,
    /// The dots that it mends, which count for more in an inversion.
    pub worth: usize,
}

impl Candidate {
    /// One that mends nothing.
    pub const fn none() -> Self {
        Self { tool: Tool::CLEAR, region: Region::NONE, is_outline: false, worth: 0 }
    }

    pub fn op(&self) -> AreaOp {
        if self.is_outline { self.tool.outline } else { self.tool.block }
    }

    /// Tries the blocks that have a dot of `seed` on their left edge. Becomes the one that mends
    /// the most, and says so, if that is worth more.
    ///
    /// The first is as tall as it can be. Each obstacle to the right ends one block, and the next
    /// goes on past it with fewer rows, until the seed's own row is barred.
    pub fn try_blocks<E: Strokes>(
        &mut self,
        sheet: &Sheet<'_>,
        prices: &Prices,
        tool: &'static Tool,
        seed: Seed,
        bounds: &Region,
    ) -> bool {
        let Some(row) = prospect::row(sheet, prices, tool, seed) else { return false };
        let (mut reach, before) = (Region { left: seed.x, right: seed.x, ..*bounds }, self.worth);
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
            if could_pay::<E>(prices, &reach) {
                let Survey { bounds: region, dots } = sheet.survey(tool.mends, &reach);
                if dots > self.worth && could_pay::<E>(prices, &region) {
                    (self.tool, self.region, self.worth) = (tool, region, dots);
                }
            }
        }
        self.worth > before
    }

    /// Becomes the outline with the same top left corner, if there is one that mends more. Its
    /// edges run from there up to the first dots of the kind `end`.
    pub fn try_outline(&mut self, sheet: &Sheet<'_>, end: &Kind, bounds: &Region) {
        let Region { left, top, .. } = self.region;
        let (width, height) = (self.region.width(), self.region.height());
        // A solid block is no outline's edge, unless it is thin.
        if self.worth == width * height && width.min(height) > 2 {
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
            dots += sheet.survey(self.tool.mends, edge).dots;
        }
        if dots > self.worth {
            (self.region, self.worth, self.is_outline) = (region, dots, true);
        }
    }

    /// Takes in what a block can mend just to its left, where seeds may have been passed over.
    pub fn spread_left(&mut self, sheet: &Sheet<'_>) {
        if !self.is_outline {
            let limit = self.region.left.saturating_sub(SPREAD);
            let mut behind = Region { left: limit, right: self.region.left, ..self.region };
            behind.left = limit.max(sheet.survey(self.tool.obstacles, &behind).bounds.right);
            self.region.left = sheet.first_column(self.tool.mends, &behind);
        }
    }
}
