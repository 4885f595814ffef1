//! The quick look that rules out most seeds in text.

use super::tool::Tool;
use crate::graphics::planner::bits::{UPPER_HALF, rows_above, rows_from_first, rows_past_last};
use crate::graphics::planner::prices::Prices;
use crate::graphics::planner::seeds::Seed;
use crate::graphics::sheet::Sheet;

/// The row from which `tool` may grow at a seed, if any: an area has to go on into the page below,
/// or some way to the right.
pub fn row(sheet: &Sheet<'_>, prices: &Prices, tool: &Tool, Seed { x, y }: Seed) -> Option<usize> {
    let here = sheet.quad(x, y);
    let rows = tool.mends.among(here) as u8;
    if rows == 0 {
        return None;
    }
    let (row, from_first) = (y + rows_above(rows), rows_from_first(rows));
    tool.suits(here, from_first & !rows_past_last(rows)).then_some(())?;
    let below = sheet.quad(x, y + 8);
    if below.wrong() as u8 != 0 && tool.suits(here, from_first) && tool.suits(below, UPPER_HALF) {
        return Some(row);
    }
    let (mut next, mut worth) = (x + 1, prices.strip_start);
    while worth < prices.area {
        tool.suits(sheet.quad(next, y), rows).then_some(())?;
        (next, worth) = (next + 1, worth + prices.strip_byte);
    }
    Some(row)
}
