//! Looking for dots of some kind, a word at a time.

use crate::graphics::pages::Region;
use crate::graphics::sheet::Sheet;

/// A kind of dot: the exclusive or of those of `1`, `wanted`, `shown` and `wanted & shown` whose
/// mask is set. Any test of two bits has this form, so one loop serves for all.
#[derive(Debug)]
pub struct Kind([u32; 4]);

const SET: u32 = u32::MAX;

impl Kind {
    pub const WRONG: &Self = &Self([0, SET, SET, 0]);
    pub const RIGHT: &Self = &Self([SET, SET, SET, 0]);
    pub const TO_LIGHT: &Self = &Self([0, SET, 0, SET]);
    pub const TO_DARKEN: &Self = &Self([0, 0, SET, SET]);
    pub const STAYS_LIT: &Self = &Self([0, 0, 0, SET]);
    pub const STAYS_DARK: &Self = &Self([SET, SET, SET, SET]);
    pub const WANTED_LIT: &Self = &Self([0, SET, 0, 0]);
    pub const WANTED_DARK: &Self = &Self([SET, SET, 0, 0]);

    #[inline(always)]
    pub fn among(&self, wanted: u32, shown: u32) -> u32 {
        let [one, if_wanted, if_shown, if_both] = self.0;
        wanted & (if_wanted ^ shown & if_both) ^ shown & if_shown ^ one
    }
}

/// Which side of the dots is wanted, if not all. The search ends once it knows that one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    All,
    Left,
    Top,
}

/// The rows above the first of `rows`, which must not be 0, and those down to the last.
#[inline(never)]
pub fn row_span(rows: u8) -> (usize, usize) {
    const ABOVE: [u8; 16] = [4, 3, 2, 2, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0];
    const TO_LAST: [u8; 16] = [0, 4, 3, 4, 2, 4, 3, 4, 1, 4, 3, 4, 2, 4, 3, 4];
    let (upper, lower) = (usize::from(rows >> 4), usize::from(rows & 15));
    let above = if upper == 0 { 4 + ABOVE[lower] } else { ABOVE[upper] };
    (above.into(), if lower == 0 { TO_LAST[upper] } else { 4 + TO_LAST[lower] }.into())
}

impl Sheet<'_> {
    /// The first word from `word` up to `end` with a dot of `kind` in `mask`, and those dots.
    #[inline(always)]
    fn next_word(&self, kind: &Kind, mask: u32, mut word: usize, end: usize) -> (usize, u32) {
        let (wanted, shown) = (self.wanted, &*self.shown);
        while word < end.min(wanted.len()).min(shown.len()) {
            let dots = kind.among(wanted[word], shown[word]) & mask;
            if dots != 0 {
                return (word, u32::from_le(dots));
            }
            word += 1;
        }
        (end, 0)
    }

    /// Shrinks `region` to the dots of `kind` in it. If there are none, it gives false, and a
    /// region with its sides exchanged.
    #[inline(never)]
    pub(super) fn fit(&self, kind: &Kind, region: &mut Region, side: Side) -> bool {
        let within = *region;
        *region = Region {
            left: within.right,
            top: within.bottom,
            right: within.left,
            bottom: within.top,
        };
        let (mut y, mut page) = (within.top & !7, within.top / 8 * self.stride);
        while y < within.bottom {
            let (start, end) = (
                page + within.left,
                page + if side == Side::Left { region.left } else { within.right },
            );
            let mask = u32::from(within.rows_from(y)) * 0x0101_0101;
            let (mut word, mut all, mut last) = (start / 4, 0, (0, 0));
            loop {
                let mut dots;
                (word, dots) = self.next_word(kind, mask, word, (end + 3) >> 2);
                if dots == 0 {
                    break;
                }
                if word == start / 4 {
                    dots &= u32::MAX << (start % 4 * 8);
                }
                if word == end / 4 {
                    dots &= !(u32::MAX << (end % 4 * 8));
                }
                if dots != 0 {
                    if all == 0 {
                        let blank = usize::from(dots << 8 == 0)
                            + usize::from(dots << 16 == 0)
                            + usize::from(dots << 24 == 0);
                        region.left = region.left.min(4 * word + blank - page);
                    }
                    (all, last) = (all | dots, (word, dots));
                    if side == Side::Left {
                        break;
                    }
                }
                word += 1;
            }
            if all != 0 {
                let mut right = 4 * last.0 - page;
                while last.1 != 0 {
                    (right, last.1) = (right + 1, last.1 >> 8);
                }
                all |= all >> 16;
                let (top, bottom) = row_span((all | all >> 8) as u8);
                (region.top, region.right, region.bottom) =
                    (region.top.min(y + top), region.right.max(right), y + bottom);
                if side == Side::Top {
                    break;
                }
            }
            (y, page) = (y + 8, page + self.stride);
        }
        region.top < region.bottom
    }

    pub(super) fn has(&self, kind: &Kind, region: &Region) -> bool {
        self.fit(kind, &mut region.clone(), Side::Left)
    }
}

/// Goes through the bytes of a region that have wrong dots, page by page.
#[derive(Clone, Copy, Debug)]
pub struct Walk {
    pub region: Region,
    pub x: usize,
    /// The top row of the current page.
    pub y: usize,
}

impl Walk {
    pub const NOWHERE: Self = Self { region: Region::NONE, x: 0, y: 0 };

    pub fn rewind(&mut self) {
        (self.x, self.y) = (self.region.left, self.region.top & !7);
    }

    #[inline(always)]
    pub fn index(&self, sheet: &Sheet<'_>) -> usize {
        self.y / 8 * sheet.stride + self.x
    }

    /// Stops at the next such byte, which may be the current one, and gives its wrong dots.
    /// After the last it gives 0.
    #[inline(never)]
    pub fn seek(&mut self, sheet: &Sheet<'_>) -> u8 {
        while self.y < self.region.bottom {
            let (page, mut x) = (self.y / 8 * sheet.stride, self.x);
            while x < self.region.right {
                let ahead = sheet.wrong_word(page + x) >> (x % 4 * 8);
                if ahead as u8 != 0 {
                    self.x = x;
                    return ahead as u8;
                }
                x = if ahead == 0 { x | 3 } else { x } + 1;
            }
            (self.x, self.y) = (self.region.left, self.y + 8);
        }
        0
    }
}
