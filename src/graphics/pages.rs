//! Pictures stored as *pages* of 8 rows. Each byte is one column of a page, with the top row in the
//! most significant bit.

use core::ops::Range;

use crate::geometry::{Area, Dot};

/// A rectangle of dots. `left` and `top` are inclusive, and `right` and `bottom` are exclusive.
///
/// The fields are whole machine words, so a Cortex-M0 can use them without the unpacking that the
/// bytes of an [`Area`] need.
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

    /// The region's right, bottom, left and top edges, each one dot thick. They overlap at the
    /// corners.
    pub fn edges(&self) -> [Self; 4] {
        let mut edges = [*self; 4];
        edges[0].left = self.right - 1;
        edges[1].top = self.bottom - 1;
        edges[2].right = self.left + 1;
        edges[3].bottom = self.top + 1;
        edges
    }

    /// The top row of the first page that the region touches: `top` rounded down to a multiple of
    /// 8.
    pub fn first_page(&self) -> usize {
        self.top / 8 * 8
    }

    /// A bit mask of the region's rows within the page whose top row is `y`. The region must touch
    /// that page.
    #[inline(never)] // inlining makes the callers larger and slower on a Cortex-M0
    pub fn rows_from(&self, y: usize) -> u8 {
        (0xFF >> self.top.saturating_sub(y) & 0xFF00_u32 >> (self.bottom - y).min(8)) as u8
    }

    /// Iterates over the top row of each page (8 rows) that the region touches.
    pub fn pages(&self) -> Pages {
        Pages { y: self.first_page(), bottom: self.bottom }
    }

    /// For each page that the region touches, yields the range of picture bytes that it covers and
    /// a bit mask of its rows within those bytes.
    pub fn spans(self, stride: usize) -> impl Iterator<Item = (Range<usize>, u8)> {
        self.pages().map(move |y| {
            let page = y / 8 * stride;
            (page + self.left..page + self.right, self.rows_from(y))
        })
    }
}

/// An iterator over the top rows of consecutive pages (8 rows each). `step_by(8)` would do the
/// same, but compiles to much more code.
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

/// The bit mask of row `y` within its byte. The top row of a page is the most significant bit.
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
