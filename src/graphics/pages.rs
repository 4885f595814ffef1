//! Pictures stored as pages: one byte for each column of 8 rows, with the top row in the top bit.

use crate::geometry::{Area, Dot};

/// The dots from `left` and `top` up to, but without, `right` and `bottom`.
///
/// Unlike an [`Area`] it has a word for each side, which a Cortex-M0 need not unpack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Region {
    pub left: usize,
    pub top: usize,
    pub right: usize,
    pub bottom: usize,
}

impl Region {
    pub const NONE: Self = Self { left: 0, top: 0, right: 0, bottom: 0 };

    /// The bits that it covers in the page whose top row is `y`, which must be one of its own.
    #[inline(never)]
    pub fn rows_from(&self, y: usize) -> u8 {
        (0xFF >> self.top.saturating_sub(y) & 0xFF00_u32 >> (self.bottom - y).min(8)) as u8
    }

    /// The top row of each of its pages.
    #[inline(always)]
    pub fn pages(&self) -> impl Iterator<Item = usize> + use<> {
        (self.top / 8..(self.bottom + 7) >> 3).map(|page| page * 8)
    }
}

impl From<Area> for Region {
    #[inline(always)]
    fn from(Area { left, top, right, bottom }: Area) -> Self {
        Self {
            left: left.into(),
            top: top.into(),
            right: usize::from(right) + 1,
            bottom: usize::from(bottom) + 1,
        }
    }
}

/// The bit of row `y` in its page.
#[inline(always)]
pub fn row_bit(y: usize) -> u8 {
    0x80 >> (y % 8)
}

pub fn is_lit(picture: &[u8], stride: usize, Dot { x, y }: Dot) -> bool {
    let (x, y) = (usize::from(x), usize::from(y));
    picture.get(y / 8 * stride + x).is_some_and(|byte| byte & row_bit(y) != 0)
}

pub fn fill(picture: &mut [u8], stride: usize, region: &Region, lit: bool) {
    let ink = if lit { 0xFF } else { 0 };
    for y in region.pages() {
        let (page, rows) = (y / 8 * stride, region.rows_from(y));
        for byte in picture.get_mut(page + region.left..page + region.right).unwrap_or_default() {
            *byte = *byte & !rows | ink & rows;
        }
    }
}
