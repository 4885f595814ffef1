//! The quick look that rules out most seeds in text.

use super::tool::Tool;
use crate::graphics::planner::bits::{UPPER_HALF, rows_above, rows_from_first};
use crate::graphics::planner::prices::Prices;
use crate::graphics::planner::seeds::Seed;
use crate::graphics::sheet::Sheet;

/// The row from which `tool` may grow at a seed, if any: an area has to go on into the page below,
/// or as far to the right as a strip of the same cost.
pub fn row(sheet: &Sheet<'_>, prices: &Prices, tool: &Tool, Seed { x, y }: Seed) -> Option<usize> {
    let here = sheet.quad(x, y);
    let (mendable, obstacles) = (tool.mends.among(here) as u8, tool.obstacles.among(here) as u8);
    let from_first = rows_from_first(mendable);
    // An obstacle ends the area, as where a level line crosses an upright one.
    let rows = mendable & !rows_from_first(obstacles & from_first);
    if rows == 0 || !tool.suits(here, rows) {
        return None;
    }
    let below = sheet.quad(x, y + 8);
    let goes_down =
        below.wrong() as u8 != 0 && tool.suits(here, from_first) && tool.suits(below, UPPER_HALF);
    let (mut next, mut strip) = (x + 1, prices.strip_start);
    while !goes_down && strip < prices.area {
        if tool.obstacles.among(sheet.quad(next, y)) as u8 & rows != 0 {
            return None;
        }
        (next, strip) = (next + 1, strip + prices.strip_byte);
    }
    Some(y + rows_above(rows))
}
