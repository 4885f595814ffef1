//! Growing an area from a seed, as far as its obstacles let it.

use super::price::could_pay;
use super::tool::Tool;
use crate::graphics::pages::Region;
use crate::graphics::planner::prices::Prices;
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
    /// How many it mends.
    pub dots: usize,
}

impl Candidate {
    pub fn op(&self) -> AreaOp {
        if self.is_outline { self.tool.outline } else { self.tool.block }
    }

    /// Of the blocks that have the dot at `seed` on their left edge, the one that mends the most
    /// dots, unless they are all too small to pay.
    ///
    /// The first is as tall as it can be. Each obstacle to the right ends one block, and the next
    /// goes on past it with fewer rows, until the seed's own row is barred.
    pub fn block<E: Strokes>(
        sheet: &Sheet<'_>,
        prices: &Prices,
        tool: &'static Tool,
        seed: (usize, usize),
        bounds: &Region,
    ) -> Option<Self> {
        let mut best = Self { tool, region: Region::NONE, is_outline: false, dots: 0 };
        let mut reach = Region { left: seed.0, right: seed.0, ..*bounds };
        while reach.right < bounds.right {
            let rows =
                sheet.rows_without(tool.obstacles, (reach.right, seed.1), reach.top..reach.bottom);
            if rows.end <= seed.1 {
                break;
            }
            let ahead = Region {
                left: reach.right + 1,
                top: rows.start,
                right: bounds.right,
                bottom: rows.end,
            };
            reach =
                Region { left: seed.0, right: sheet.first_column(tool.obstacles, &ahead), ..ahead };
            if could_pay::<E>(prices, &reach) && reach.width() * reach.height() > best.dots {
                let Survey { bounds: region, dots } = sheet.survey(tool.mends, &reach);
                if dots > best.dots && could_pay::<E>(prices, &region) {
                    (best.region, best.dots) = (region, dots);
                }
            }
        }
        (best.dots > 0).then_some(best)
    }

    /// Becomes the outline with the same top left corner, if there is one that mends more. Its
    /// edges run from there up to the first dots of the kind `end`.
    pub fn try_outline(&mut self, sheet: &Sheet<'_>, end: &Kind, bounds: &Region) {
        let Region { left, top, .. } = self.region;
        let (width, height) = (self.region.width(), self.region.height());
        // A solid block is no outline's edge, unless it is thin.
        if self.dots == width * height && width.min(height) > 2 {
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
        if dots > self.dots {
            (self.region, self.dots, self.is_outline) = (region, dots, true);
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
