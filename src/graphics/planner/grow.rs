//! Growing an area over the wrong dots near it.

use core::ops::Range;

use super::Prices;
use crate::geometry::Area;
use crate::graphics::pages;
use crate::graphics::sheet::Sheet;
use crate::protocol::stroke::AreaOp;

/// Dots that are right may lie between those of a patch, up to this many in a row at least.
const PATCH_GAP: usize = 3;
const ANY_GAP: usize = 256;

/// What an area does to the dots that it takes in. Each field is a mask of all bits or none.
#[derive(Clone, Copy)]
#[repr(align(4))] // moves as one word on a Cortex-M0
pub struct Rule {
    /// The value that it gives them, unless it inverts.
    ink: u8,
    inverts: u8,
    /// It may not take in a right dot that it would change,
    guards_right: u8,
    /// or a wrong one that it cannot mend.
    guards_wrong: u8,
}

impl Rule {
    const ANYTHING: Self = Self { ink: 0, inverts: 0xFF, guards_right: 0, guards_wrong: 0 };

    /// A clear may cover a dot that is dark and should be lit, as that dot does not change. A
    /// `strict` area may not, and a strict inversion covers nothing: a dot in doubt is unknown.
    pub fn of(op: AreaOp, strict: bool) -> Self {
        let mask = |on: bool| if on { 0xFF } else { 0 };
        let ink = mask(matches!(op, AreaOp::Fill | AreaOp::Outline));
        Self { ink, inverts: mask(op == AreaOp::Invert), guards_right: 0xFF, guards_wrong: mask(strict) }
    }

    /// The dots of a byte that it mends, and those that it may not take in.
    #[inline(always)]
    pub fn judge(self, wanted: u8, shown: u8) -> (u8, u8) {
        let (wrong, clashes) = (wanted ^ shown, wanted ^ self.ink | self.inverts);
        (wrong & (!clashes | self.inverts), clashes & (self.guards_right & !wrong | self.guards_wrong))
    }

    pub fn allows(self, sheet: &Sheet<'_>, area: Area) -> bool {
        pages::runs(sheet.width, area).all(|(run, rows)| self.survey(sheet, run).1 & rows == 0)
    }

    /// [`judge`](Self::judge) for a run of bytes together.
    #[inline(never)]
    fn survey(self, sheet: &Sheet<'_>, run: Range<usize>) -> (u8, u8) {
        let wanted = sheet.wanted.get(run.clone()).unwrap_or_default();
        let (mut mended, mut forbidden) = (0, 0);
        for (&wanted, &shown) in wanted.iter().zip(sheet.shown.get(run).unwrap_or_default()) {
            let judged = self.judge(wanted, shown);
            (mended, forbidden) = (mended | judged.0, forbidden | judged.1);
        }
        (mended, forbidden)
    }

    /// The last column with a dot to mend in the rows of `area`, going left or right by `step`
    /// within `bounds`, until a dot is forbidden or more than `gap` columns have none to mend.
    #[inline(never)]
    pub fn reach_sideways(self, sheet: &Sheet<'_>, bounds: Area, area: Area, step: isize, gap: usize) -> u8 {
        let (edge, limit) = if step < 0 { (area.left, bounds.left) } else { (area.right, bounds.right) };
        let (first, last) = (usize::from(area.top / 8) * sheet.width, usize::from(area.bottom / 8) * sheet.width);
        let (top_rows, bottom_rows) = (pages::rows(area.top, 7), pages::rows(0, area.bottom));
        let (mut x, mut edge, mut patience) = (usize::from(edge), edge, gap + 1);
        while x != limit.into() && patience > 0 {
            (x, patience) = (x.wrapping_add_signed(step), patience - 1);
            let (mut page, mut rows, mut found) = (first, top_rows, 0);
            while page <= last {
                if page == last {
                    rows &= bottom_rows;
                }
                let (wanted, shown) = sheet.bytes(page + x);
                let (mended, forbidden) = self.judge(wanted, shown);
                if forbidden & rows != 0 {
                    return edge;
                }
                (found, page, rows) = (found | mended & rows, page + sheet.width, 0xFF);
            }
            if found != 0 {
                (edge, patience) = (x as u8, gap + 1);
            }
        }
        edge
    }

    /// The same for rows, going up or down in the columns of `area`.
    #[inline(never)]
    pub fn reach_vertically(self, sheet: &Sheet<'_>, bounds: Area, area: Area, step: isize, gap: usize) -> u8 {
        let (edge, limit) = if step < 0 { (area.top, bounds.top) } else { (area.bottom, bounds.bottom) };
        let (mut y, mut edge, mut patience) = (usize::from(edge), edge, gap + 1);
        let (mut page, mut mended, mut forbidden) = (usize::MAX, 0, 0);
        while y != limit.into() && patience > 0 {
            (y, patience) = (y.wrapping_add_signed(step), patience - 1);
            if page != y / 8 {
                page = y / 8;
                let row = page * sheet.width;
                (mended, forbidden) = self.survey(sheet, row + usize::from(area.left)..row + usize::from(area.right) + 1);
            }
            if forbidden & pages::row_bit(y) != 0 {
                break;
            } else if mended & pages::row_bit(y) != 0 {
                (edge, patience) = (y as u8, gap + 1);
            }
        }
        edge
    }

    fn widen(self, sheet: &Sheet<'_>, bounds: Area, area: Area, gap: usize) -> Area {
        let reach = |step| self.reach_sideways(sheet, bounds, area, step, gap);
        Area { left: reach(-1), right: reach(1), ..area }
    }

    fn heighten(self, sheet: &Sheet<'_>, bounds: Area, area: Area, gap: usize) -> Area {
        let reach = |step| self.reach_vertically(sheet, bounds, area, step, gap);
        Area { top: reach(-1), bottom: reach(1), ..area }
    }

    /// Grows `area` on each side in turn, for as long as that takes in dots to mend.
    pub fn grow(self, sheet: &Sheet<'_>, bounds: Area, mut area: Area) -> Area {
        loop {
            let wider = self.widen(sheet, bounds, area, ANY_GAP);
            area = self.heighten(sheet, bounds, wider, ANY_GAP);
            if area == wider {
                return area;
            }
        }
    }
}

/// The smallest area that holds every wrong dot, if there is one.
pub fn changed_part(sheet: &Sheet<'_>) -> Option<Area> {
    let whole = Area::new(0, 0, (sheet.width - 1) as u8, (sheet.height - 1) as u8);
    let (mut walk, mut changed) = (super::Walk::over(whole, sheet), Area::EMPTY);
    while let Some(first) = walk.seek(sheet) {
        let mut last = walk.end - 1;
        while last > walk.index && sheet.wrong(last) == 0 {
            last -= 1;
        }
        let rows = Rule::ANYTHING.survey(sheet, walk.index..last + 1).0;
        let right = first.left + (last - walk.index) as u8;
        changed = changed.envelope(Area { right, ..super::column(first.left, first.top & !7, rows) });
        walk.index = walk.end;
    }
    (!changed.is_empty()).then_some(changed)
}

/// The wrong dots around `seed` that strips might join, with whole pages to themselves.
pub fn patch(sheet: &Sheet<'_>, bounds: Area, seed: Area, prices: &Prices) -> Area {
    let mut gap = PATCH_GAP;
    while (gap as i32 + 1) * prices.byte < prices.start {
        gap += 1;
    }
    let in_pages = |area: Area| Area { top: area.top & !7, bottom: area.bottom | 7, ..area };
    let (bounds, mut taller) = (in_pages(bounds), in_pages(seed));
    loop {
        let wider = Rule::ANYTHING.widen(sheet, bounds, taller, gap);
        taller = in_pages(Rule::ANYTHING.heighten(sheet, bounds, wider, PATCH_GAP));
        if taller == wider {
            return wider;
        }
    }
}
