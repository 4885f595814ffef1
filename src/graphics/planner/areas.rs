//! Finding the fills, clears, inversions and outlines that pay for themselves.

use super::Prices;
use super::lanes::dots_in;
use super::search::{Kind, Side, Walk, row_span};
use crate::graphics::pages::{Region, row_bit};
use crate::graphics::sheet::Sheet;
use crate::protocol::stroke::AreaOp;

/// An area that does not pay takes a small core about 0.1 ms to try. So each such try spends
/// credit, which is earned by the glass time of the bytes passed over. Both are in µs.
const FAILURE: i32 = 1500;
const MOST_CREDIT: i32 = 4000;
/// The most rows that one band and a few dots might serve.
const FLAT: i32 = 12;

/// An area command, and what it does to the dots that it takes in.
pub struct Tool {
    pub op: AreaOp,
    mends: &'static Kind,
    /// The dots that it would spoil, and those that it would not leave right. A clear can cover a
    /// dark dot that is to be lit, as that does not change.
    forbids: [&'static Kind; 2],
    pub is_hollow: bool,
}

pub const INVERT: Tool =
    Tool { op: AreaOp::Invert, mends: Kind::WRONG, forbids: [Kind::RIGHT; 2], is_hollow: false };
const CLEAR: Tool = Tool {
    op: AreaOp::Clear,
    mends: Kind::TO_DARKEN,
    forbids: [Kind::STAYS_LIT, Kind::WANTED_LIT],
    ..INVERT
};
const FILL: Tool = Tool {
    op: AreaOp::Fill,
    mends: Kind::TO_LIGHT,
    forbids: [Kind::STAYS_DARK, Kind::WANTED_DARK],
    ..CLEAR
};
/// An outline comes before the inversion that would take its top, and an inversion before the
/// clear that would take the text inside it too.
static TOOLS: [Tool; 5] = [
    Tool { op: AreaOp::ClearOutline, is_hollow: true, ..CLEAR },
    Tool { op: AreaOp::Outline, is_hollow: true, ..FILL },
    INVERT,
    CLEAR,
    FILL,
];

/// Side 0 to 3 of an outline.
#[inline(never)]
pub fn edge(outline: &Region, side: u8) -> Region {
    let mut region = *outline;
    match side {
        0 => region.left = region.right - 1,
        1 => region.top = region.bottom - 1,
        2 => region.bottom = region.top + 1,
        _ => region.right = region.left + 1,
    }
    region
}

/// Whether one area can be the whole update.
pub fn whole(sheet: &Sheet<'_>, changed: &Region, prices: &Prices) -> Option<&'static Tool> {
    let mut tools = TOOLS[2..].iter();
    let tool = tools.find(|tool| !sheet.has(tool.forbids[1], changed))?;
    tool.pays(sheet, changed, prices).then_some(tool)
}

/// Finds the next area that pays, of those that grow from each byte on the `walk`.
#[inline(always)]
pub fn next(
    sheet: &Sheet<'_>,
    walk: &mut Walk,
    prices: &Prices,
    found: &mut Region,
) -> Option<&'static Tool> {
    let mut credit = MOST_CREDIT;
    loop {
        let wrong = walk.seek(sheet);
        if wrong == 0 {
            return None;
        }
        let (index, x) = (walk.index(sheet), walk.x);
        walk.x += 1;
        credit = MOST_CREDIT.min(credit + prices.start + prices.byte);
        // An area saves nothing in a byte that must be sent anyway, so it has to mend this one.
        let lit = sheet.bytes(index).0 & wrong;
        let is_solid = (wrong | (wrong - 1)).wrapping_add(1) & wrong == 0;
        // A bit for each of the tools, the first in the lowest.
        let mut suitable = u8::from(is_solid) << 2;
        if lit == 0 || lit == wrong {
            suitable |= 0b01001 << u8::from(lit != 0);
        }
        for tool in &TOOLS {
            if suitable == 0 || credit < 0 {
                break;
            }
            if suitable & 1 != 0 && tool.has_prospects(sheet, index, wrong, prices) {
                let (top, bottom) = row_span(wrong);
                *found =
                    Region { left: x, top: walk.y + top, right: x + 1, bottom: walk.y + bottom };
                if tool.grow(sheet, found, &walk.region) && tool.pays(sheet, found, prices) {
                    return Some(tool);
                }
                credit -= if tool.is_hollow { 0 } else { FAILURE };
            }
            suitable >>= 1;
        }
    }
}

impl Tool {
    /// A quick test that rules out most bytes of text and of thin curves.
    fn has_prospects(&self, sheet: &Sheet<'_>, index: usize, wrong: u8, prices: &Prices) -> bool {
        let below = sheet.wrong(index + sheet.stride);
        if self.is_hollow {
            // A corner is wrong to the right and below, and not on the inside.
            let beside = sheet.wrong(index + 1);
            let down = |upper: u8, lower: u8| {
                u16::from_be_bytes([upper, lower]) << row_span(wrong).0 >> 14
            };
            return beside & wrong != 0
                && down(wrong, below) == 0b11
                && down(beside, sheet.wrong(index + sheet.stride + 1)) == 0b10;
        }
        let (mut next, mut worth) =
            (index + 1, prices.start + prices.byte * (1 + i32::from(below != 0)));
        while worth < prices.area && below != 0xFF {
            let (wanted, shown) = sheet.bytes(next);
            let among = |kind: &Kind| kind.among(wanted.into(), shown.into()) as u8;
            if among(self.forbids[0]) & wrong != 0 || among(self.mends) != wanted ^ shown {
                return false;
            }
            (next, worth) = (next + 1, worth + prices.byte);
        }
        true
    }

    /// Grows `region` over the dots that it mends, until it meets one that it may not take in:
    /// to the right, then down, and then to the right again.
    fn grow(&self, sheet: &Sheet<'_>, region: &mut Region, bounds: &Region) -> bool {
        let forbidden = if self.is_hollow { Kind::RIGHT } else { self.forbids[0] };
        let reach = |region: &Region, side| {
            let mut beyond = *region;
            match side {
                Side::Left => beyond.right = bounds.right,
                // What was drawn since the plan began may lie below the bounds.
                _ => beyond.bottom = bounds.bottom.max(region.bottom),
            }
            sheet.fit(forbidden, &mut beyond, side);
            if side == Side::Left { beyond.left } else { beyond.top }
        };
        if self.is_hollow {
            region.bottom = region.top + 1;
            (region.right, region.bottom) = (reach(region, Side::Left), reach(region, Side::Top));
            return (0..4).all(|side| !sheet.has(self.forbids[1], &edge(region, side)));
        }
        for is_last in [false, true] {
            region.right = reach(region, Side::Left);
            if !sheet.fit(self.mends, region, Side::All) {
                return false;
            } else if is_last {
                break;
            }
            let Region { top, bottom, .. } = *region;
            region.bottom = reach(region, Side::Top);
            if !sheet.has(forbidden, &Region { top: top & !7, bottom: top, ..*region }) {
                region.top &= !7;
            }
            sheet.fit(self.mends, region, Side::All);
            if (region.top, region.bottom) == (top, bottom) {
                break;
            }
        }
        true
    }

    /// Whether the dots that it mends in `region` would otherwise cost as much as an area: as
    /// single dots, as strips of their own, and as part of the spans of their pages.
    ///
    /// A flat region is also tried against bands half a page lower, as a line of text may suit
    /// those and leave nothing for an area to save.
    fn pays(&self, sheet: &Sheet<'_>, region: &Region, prices: &Prices) -> bool {
        let (width, height) =
            ((region.right - region.left) as i32, (region.bottom - region.top) as i32);
        let beats_strips = |thick: i32, long: i32| {
            ((thick + 7) >> 3) * (prices.start + long * prices.byte) >= prices.area
        };
        width * height * prices.dot >= prices.area
            && beats_strips(height, width)
            && (!prices.turns || beats_strips(width, height))
            && self.beats_spans(sheet, region, prices, 0)
            && (height > FLAT || self.beats_spans(sheet, region, prices, 4))
    }

    /// The bands start `shift` rows above each page.
    #[inline(never)]
    fn beats_spans(
        &self,
        sheet: &Sheet<'_>,
        region: &Region,
        prices: &Prices,
        shift: usize,
    ) -> bool {
        let moved = Region { top: region.top + shift, bottom: region.bottom + shift, ..*region };
        let (first, end) = (
            region.left.saturating_sub(prices.bridge + 1),
            sheet.width.min(region.right + prices.bridge + 1),
        );
        let (mut saved, mut dots) = (0, 0);
        for y in moved.pages() {
            let rows = moved.rows_from(y);
            let edge = |row: usize| if row & !7 == y { row_bit(row) } else { 0 };
            let inner_rows =
                if self.is_hollow { edge(moved.top) | edge(moved.bottom - 1) } else { rows };
            let lower = y / 8 * sheet.stride;
            let upper = if shift == 0 { lower } else { lower.wrapping_sub(sheet.stride) };
            // The last column to be sent, without the area and with it.
            let (mut before, mut after, mut x) = (-256, -256, first);
            let price = |last: i32, x: usize| {
                prices.start.min((x as i32 - last - 1) * prices.byte) + prices.byte
            };
            while x < end {
                if sheet.wrong_word(upper.wrapping_add(x)) | sheet.wrong_word(lower + x) == 0 {
                    x = (x | 3) + 1;
                    continue;
                }
                let (above, below) = (sheet.bytes(upper.wrapping_add(x)), sheet.bytes(lower + x));
                let band = |above: u8, below: u8| {
                    u32::from(u16::from_be_bytes([above, below]) >> shift) & 0xFF
                };
                let (wanted, shown) = (band(above.0, below.0), band(above.1, below.1));
                if wanted != shown {
                    let covered = match x {
                        _ if x < region.left || x >= region.right => 0,
                        _ if x == region.left || x + 1 == region.right => rows,
                        _ => inner_rows,
                    };
                    let mended = self.mends.among(wanted, shown) as u8 & covered;
                    (saved, before, dots) =
                        (saved + price(before, x), x as i32, dots + dots_in(mended) * prices.dot);
                    if u32::from(mended) != wanted ^ shown {
                        (saved, after) = (saved - price(after, x), x as i32);
                    }
                    // What follows can take back one start at most.
                    if dots.min(saved - prices.start) >= prices.area {
                        return true;
                    }
                }
                x += 1;
            }
        }
        saved.min(dots) >= prices.area
    }
}
