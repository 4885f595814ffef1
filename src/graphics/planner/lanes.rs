//! Running along a patch, and finding where a strip or a line is cheaper than dots.

use super::Prices;
use crate::graphics::pages::Region;
use crate::graphics::sheet::Sheet;

#[inline(always)]
pub fn dots_in(byte: u8) -> i32 {
    const IN_NIBBLE: [u8; 16] = [0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4];
    (IN_NIBBLE[usize::from(byte >> 4)] + IN_NIBBLE[usize::from(byte & 15)]).into()
}

/// Places are counted from this far before the first, so that no stroke is under way there.
pub const FAR: usize = 16;

/// The best use of strokes along one lane, so far.
#[derive(Clone, Copy)]
pub struct Lane {
    /// Against single dots.
    pub saved: i32,
    /// What it costs to have a stroke under way. A new one is begun if that is cheaper.
    pub debt: i32,
}

impl Lane {
    pub const NEW: Self = Self { saved: 0, debt: 0 };

    /// Moves on over a `gap` to a place that adds `cost`, and says whether a stroke to there pays.
    #[inline(always)]
    pub fn advance(&mut self, gap: i32, start: i32, cost: i32) -> bool {
        self.debt = start.min(self.debt + gap) + cost;
        let pays = self.debt < 0;
        if pays {
            (self.saved, self.debt) = (self.saved - self.debt, 0);
        }
        pays
    }
}

/// Strips from each of 8 lanes, and lines along each.
#[repr(C)] // the small fields first, where a Cortex-M0 reaches them in one instruction
pub struct Lanes {
    /// The lanes whose last 1, 2, 3 and more places were all wrong.
    streaks: [u8; 8],
    /// The place after the last one with wrong dots.
    next: usize,
    pub strips: [Lane; 8],
    /// What inverting lines saves against dots, or a little less.
    pub lines: [i32; 8],
}

impl Lanes {
    /// Being all zero, it is quick to make.
    pub const NEW: Self = Self { streaks: [0; 8], next: 0, strips: [Lane::NEW; 8], lines: [0; 8] };

    #[inline(always)]
    pub fn add(&mut self, place: usize, wrong: u32, prices: &Prices) {
        let gap = (place + FAR - core::mem::replace(&mut self.next, place + FAR + 1)) as i32;
        self.add_to_strips(gap * prices.byte, wrong, prices);
        if gap > 0 {
            self.streaks = [0; 8];
        }
        let (first, mut saved) = ((wrong >> 8) as u8, -prices.area);
        let mut streak = first;
        for shorter in &mut self.streaks {
            saved += prices.dot;
            let before = core::mem::replace(shorter, streak);
            if saved > 0 {
                if streak != 0 {
                    for (lane, line) in self.lines.iter_mut().enumerate() {
                        let bit = 0x80 >> lane;
                        *line += if streak & bit == 0 {
                            0
                        } else if before & bit == 0 {
                            saved
                        } else {
                            prices.dot
                        };
                    }
                }
                break;
            } else if streak | before == 0 {
                break;
            }
            streak = first & before;
        }
    }

    #[inline(always)]
    fn add_to_strips(&mut self, gap: i32, mut wrong: u32, prices: &Prices) {
        let mut cost = prices.byte - dots_in((wrong >> 8) as u8) * prices.dot;
        for lane in &mut self.strips {
            lane.advance(gap, prices.start, cost);
            // The next band loses this one's first dot, and gains the one after its last.
            cost += ((wrong >> 15 & 1) as i32 - (wrong >> 7 & 1) as i32) * prices.dot;
            wrong <<= 1;
        }
    }
}

/// Is given each place that has wrong dots, until it returns false. The first lane is bit 15.
pub type Visitor<'a> = &'a mut dyn FnMut(usize, u32) -> bool;

/// Goes along `patch` from column `from`, for the rows from `lane` to the end of the next page.
#[inline(never)]
pub fn scan_upright(
    sheet: &Sheet<'_>,
    patch: &Region,
    (lane, mut x): (usize, usize),
    visit: Visitor<'_>,
) {
    let upper = lane / 8 * sheet.stride;
    // Past the pictures' end, nothing is wrong.
    let lower =
        if (lane | 7) + 1 < patch.bottom { upper + sheet.stride } else { 4 * sheet.wanted.len() };
    while x < patch.right {
        let (mut above, mut below) = (
            sheet.wrong_word(upper + x) >> (x % 4 * 8),
            sheet.wrong_word(lower + x) >> (x % 4 * 8),
        );
        let end = (x | 3) + 1;
        while above | below != 0 && x < patch.right {
            let wrong = u32::from(u16::from_be_bytes([above as u8, below as u8]));
            if wrong != 0 && !visit(x, wrong << (lane % 8)) {
                return;
            }
            (above, below, x) = (above >> 8, below >> 8, x + 1);
        }
        x = end;
    }
}

/// Goes down `patch` from row `from`, for 15 columns from `lane` on.
#[inline(never)]
pub fn scan_sideways(
    sheet: &Sheet<'_>,
    patch: &Region,
    (lane, from): (usize, usize),
    visit: Visitor<'_>,
) {
    for page in from / 8..patch.bottom / 8 {
        let mut rows = [0; 8];
        for x in lane..patch.right.min(lane + 15) {
            let mut wrong = sheet.wrong(page * sheet.stride + x);
            for row in &mut rows {
                if wrong == 0 {
                    break;
                }
                *row |= u32::from(wrong & 0x80) << 8 >> (x - lane);
                wrong <<= 1;
            }
        }
        if !(page * 8..).zip(rows).all(|(y, wrong)| wrong == 0 || y < from || visit(y, wrong)) {
            return;
        }
    }
}
