//! The one look at the whole sheet that a plan begins with.

use super::areas::Tool;
use super::bits::dots_in;
use super::budget::Budget;
use super::prices::Prices;
use super::rules::RuledRows;
use super::survey::is_uniform;
use crate::graphics::pages::Region;
use crate::graphics::sheet::Sheet;

#[derive(Debug)]
pub struct Overview {
    /// Holds every dot that was wrong, and a few more.
    pub changed: Region,
    /// The tool that gives the background, which is what most of a sample of dots near the wrong
    /// ones are to be.
    pub eraser: &'static Tool,
    /// The tool that draws on the background.
    pub pen: &'static Tool,
    /// The quads with the same wrong dots in each column.
    pub straight_quads: usize,
    pub ruled: RuledRows,
    pub budget: Budget,
}

impl Overview {
    pub fn of(sheet: &Sheet<'_>, prices: &Prices) -> Self {
        let mut changed = Region { left: sheet.width, top: sheet.height, ..Region::NONE };
        let (mut ruled, mut budget) = (RuledRows::NONE, Budget::NONE);
        let (mut straight_quads, mut lit_over_half) = (0, 0);
        // `end` is the column after the page's last wrong byte, once there is one.
        let (mut x, mut y, mut end) = (0, 0, 0);
        for (&wanted, &shown) in sheet.wanted.iter().zip(&*sheet.shown) {
            if wanted != shown {
                let (mut column, mut wrong) = (x, u32::from_le(wanted ^ shown));
                lit_over_half += dots_in(wanted as u8) as isize - 4;
                if is_uniform(wrong) {
                    straight_quads += 1;
                    ruled.add(y, wrong as u8);
                }
                while wrong as u8 == 0 {
                    (column, wrong) = (column + 1, wrong >> 8);
                }
                if end == 0 {
                    budget.add_needed(prices.strip_start);
                    (changed.left, changed.top) = (changed.left.min(x), changed.top.min(y));
                } else {
                    budget.add_gap(prices.bytes(column - end), prices);
                }
                end = column;
                while wrong != 0 {
                    (end, wrong) = (end + 1, wrong >> 8);
                }
                budget.add_needed(prices.bytes(end - column));
                (changed.right, changed.bottom) = (changed.right.max(end), y + 8);
            }
            x += 4;
            if x == sheet.stride {
                (x, y, end) = (0, y + 8, 0);
            }
        }
        changed.bottom = changed.bottom.min(sheet.height);
        let (eraser, pen) =
            if lit_over_half > 0 { (Tool::FILL, Tool::CLEAR) } else { (Tool::CLEAR, Tool::FILL) };
        Self { changed, eraser, pen, straight_quads, ruled, budget }
    }
}
