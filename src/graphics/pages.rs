//! Pictures stored as pages: one byte for each column of 8 rows, with the top row in the top bit.

use core::ops::Range;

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

    pub fn width(&self) -> usize {
        self.right - self.left
    }

    pub fn height(&self) -> usize {
        self.bottom - self.top
    }

    /// Its outermost rows and columns, which share their corners.
    pub fn edges(&self) -> [Self; 4] {
        let mut edges = [*self; 4];
        edges[0].left = self.right - 1;
        edges[1].top = self.bottom - 1;
        edges[2].right = self.left + 1;
        edges[3].bottom = self.top + 1;
        edges
    }

    /// The top row of its first page.
    pub fn first_page(&self) -> usize {
        self.top / 8 * 8
    }

    /// The bits that it covers in the page whose top row is `y`, which must be one of its own.
    #[inline(never)] // on a Cortex-M0 its callers are smaller and faster so
    pub fn rows_from(&self, y: usize) -> u8 {
        (0xFF >> self.top.saturating_sub(y) & 0xFF00_u32 >> (self.bottom - y).min(8)) as u8
    }

    /// The top row of each of its pages.
    pub fn pages(&self) -> Pages {
        Pages { y: self.first_page(), bottom: self.bottom }
    }

    /// For each of its pages, the indices of its bytes there and the bits of its rows.
    pub fn spans(self, stride: usize) -> impl Iterator<Item = (Range<usize>, u8)> {
        self.pages().map(move |y| {
            let page = y / 8 * stride;
            (page + self.left..page + self.right, self.rows_from(y))
        })
    }
}

/// The top rows of some pages. `step_by` would give the same in much more code.
#[derive(Debug)]
pub struct Pages {
    y: usize,
    bottom: usize,
}

impl Iterator for Pages {
    type Item = usize;

    fn next(&mut self) -> Option<usize> {
        let y = self.y;
        self.y += 8;
        (y < self.bottom).then_some(y)
    }
}

impl From<Area> for Region {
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
pub fn row_bit(y: usize) -> u8 {
    0x80 >> (y % 8)
}

pub fn is_lit(picture: &[u8], stride: usize, Dot { x, y }: Dot) -> bool {
    let (x, y) = (usize::from(x), usize::from(y));
    picture.get(y / 8 * stride + x).is_some_and(|byte| byte & row_bit(y) != 0)
}

#[inline]
pub fn set(picture: &mut [u8], stride: usize, Dot { x, y }: Dot, lit: bool) {
    let (x, y) = (usize::from(x), usize::from(y));
    if let Some(byte) = picture.get_mut(y / 8 * stride + x) {
        *byte = if lit { *byte | row_bit(y) } else { *byte & !row_bit(y) };
    }
}

pub fn fill(picture: &mut [u8], stride: usize, region: &Region, lit: bool) {
    let ink = if lit { 0xFF } else { 0 };
    for (span, rows) in region.spans(stride) {
        for byte in picture.get_mut(span).unwrap_or_default() {
            *byte = *byte & !rows | ink & rows;
        }
    }
}
