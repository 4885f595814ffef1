//! Pictures stored as pages: one byte for each column of 8 rows, with the top row in the top bit.

use core::ops::Range;

use crate::geometry::{Area, Dot};

/// The bit of row `y` in its page.
#[inline(always)]
pub fn row_bit(y: usize) -> u8 {
    0x80 >> (y % 8)
}

/// The bits from row `top` to row `bottom` of one page.
#[inline(always)]
pub fn rows(top: u8, bottom: u8) -> u8 {
    0xFF >> (top % 8) & !(0x7F >> (bottom % 8))
}

/// For each page that `area` touches: where its bytes are, and which of their bits it covers.
#[inline(always)]
pub fn runs(width: usize, area: Area) -> impl Iterator<Item = (Range<usize>, u8)> {
    let (mut y, bottom) = (usize::from(area.top), usize::from(area.bottom));
    core::iter::from_fn(move || {
        let below = bottom.checked_sub(y & !7)?;
        let rows = (0xFF >> (y % 8)) & !(0x7F >> below.min(7));
        let page = y / 8 * width;
        y = (y | 7) + 1;
        Some((page + usize::from(area.left)..page + usize::from(area.right) + 1, rows))
    })
}

pub fn is_lit(picture: &[u8], width: usize, Dot { x, y }: Dot) -> bool {
    let (x, y) = (usize::from(x), usize::from(y));
    picture.get(y / 8 * width + x).is_some_and(|byte| byte & row_bit(y) != 0)
}

pub fn fill(picture: &mut [u8], width: usize, area: Area, lit: bool) {
    let ink = if lit { 0xFF } else { 0 };
    for (run, rows) in runs(width, area) {
        for byte in picture.get_mut(run).unwrap_or_default() {
            *byte = *byte & !rows | ink & rows;
        }
    }
}
