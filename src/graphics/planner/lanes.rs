//! Running along a patch, and finding where a strip or a line is cheaper than dots.

use super::Prices;
use crate::geometry::Area;
use crate::graphics::sheet::Sheet;
use crate::protocol::stroke::Lie;

#[inline(always)]
pub fn dots_in(byte: u8) -> i32 {
    const IN_NIBBLE: [u8; 16] = [0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4];
    (IN_NIBBLE[usize::from(byte >> 4)] + IN_NIBBLE[usize::from(byte & 15)]).into()
}

/// What a way of mending a lane costs.
#[derive(Clone, Copy)]
pub struct Tool {
    /// The dots of each byte that it mends.
    pub dots: u8,
    start: i32,
    /// For each byte with wrong dots, and for each without.
    byte: i32,
    gap: i32,
}

impl Tool {
    pub fn strip(prices: &Prices) -> Self {
        Self { dots: 0xFF, start: prices.start, byte: prices.byte, gap: prices.byte }
    }

    /// Inverts a line that is one dot thick, so it cannot bridge a gap.
    pub fn line(prices: &Prices) -> Self {
        Self { dots: 0x80, start: prices.area, byte: 0, gap: prices.area }
    }
}

/// The best use of one tool along one lane, so far.
#[derive(Clone, Copy)]
pub struct Lane {
    /// Against single dots.
    pub saved: i32,
    /// What it costs to have a stroke under way that reaches `end`.
    debt: i32,
    end: i32,
}

pub enum Step {
    /// A stroke that comes this far is best begun here.
    Begins { pays: bool },
    Continues { pays: bool },
}

impl Lane {
    pub const NEW: Self = Self { saved: 0, debt: 0, end: -256 };

    /// Takes in the `wrong` dots at `place`.
    #[inline(always)]
    pub fn add(&mut self, place: usize, wrong: u8, tool: &Tool, dot: i32) -> Step {
        let bridged = self.debt + (place as i32 - self.end) * tool.gap;
        let debt = bridged.min(tool.start) + tool.byte - dots_in(wrong) * dot;
        (self.saved, self.debt, self.end) = (self.saved - debt.min(0), debt.max(0), place as i32 + 1);
        if bridged >= tool.start { Step::Begins { pays: debt < 0 } } else { Step::Continues { pays: debt < 0 } }
    }
}

/// Gives `visit` each place along `patch` from `from` on that has wrong dots in the lanes from
/// `lane` on, until it returns false. `lane` is in the top bit of the 16; at least 8 more follow,
/// and all 15 unless upright lanes start inside a page.
pub fn scan(sheet: &Sheet<'_>, patch: Area, lie: Lie, lane: usize, from: usize, visit: &mut dyn FnMut(usize, u16) -> bool) {
    let (right, last_page) = (usize::from(patch.right), usize::from(patch.bottom / 8));
    if lie == Lie::Upright {
        let (row, has_more) = (lane / 8 * sheet.width, lane / 8 < last_page);
        for x in from..right + 1 {
            let below = if has_more { sheet.wrong(row + sheet.width + x) } else { 0 };
            let wrong = u16::from_be_bytes([sheet.wrong(row + x), below]) << (lane % 8);
            if wrong != 0 && !visit(x, wrong) {
                return;
            }
        }
        return;
    }
    for page in from / 8..last_page + 1 {
        let mut rows = [0; 8];
        for x in lane..(right + 1).min(lane + 15) {
            let mut wrong = sheet.wrong(page * sheet.width + x);
            for row in &mut rows {
                if wrong == 0 {
                    break;
                }
                *row |= u16::from(wrong & 0x80) << 8 >> (x - lane);
                wrong <<= 1;
            }
        }
        for (y, &wrong) in (page * 8..).zip(&rows) {
            if wrong != 0 && y >= from && !visit(y, wrong) {
                return;
            }
        }
    }
}
