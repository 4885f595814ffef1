//! Finding and counting dots of one kind, four columns at a time.

use core::ops::Range;

use super::bits::{UPPER_HALF, dots_in, rows_above, rows_below};
use crate::graphics::canvas_view::CanvasView;
use crate::graphics::pages::Region;

/// A class of dots, such as those to light or those that stay dark, defined by their wanted and
/// shown values. Each field is all ones or all zeros, so that 32 dots can be tested at once.
#[derive(Debug)]
pub struct DotKind {
    is_clean: u32,
    wants_dark: u32,
    wants_either: u32,
}

const YES: u32 = u32::MAX;
const NO: u32 = 0;

impl DotKind {
    pub const TO_LIGHT: &Self = &Self { is_clean: NO, wants_dark: NO, wants_either: NO };
    pub const TO_DARKEN: &Self = &Self { is_clean: NO, wants_dark: YES, wants_either: NO };
    pub const DIRTY: &Self = &Self { is_clean: NO, wants_dark: NO, wants_either: YES };
    pub const STAYS_LIT: &Self = &Self { is_clean: YES, wants_dark: NO, wants_either: NO };
    pub const STAYS_DARK: &Self = &Self { is_clean: YES, wants_dark: YES, wants_either: NO };
    pub const CLEAN: &Self = &Self { is_clean: YES, wants_dark: NO, wants_either: YES };

    /// Returns a bit mask of the dots in the given 4 columns that are of this kind.
    pub fn mask_in(&self, Quad { wanted, shown }: Quad) -> u32 {
        (wanted ^ shown ^ self.is_clean) & (wanted ^ self.wants_dark | self.wants_either)
    }
}

/// Four adjacent columns of one page (8 rows), from both the wanted and the shown picture. The
/// leftmost column is in the lowest byte.
#[derive(Clone, Copy, Default)]
pub struct Quad {
    pub wanted: u32,
    pub shown: u32,
}

impl Quad {
    pub fn dirty(self) -> u32 {
        self.wanted ^ self.shown
    }

    /// Joins the bottom 4 rows of `above` and the top 4 rows of `self`, which gives the 8 rows that
    /// straddle the boundary between their pages.
    pub fn straddling(self, above: Self) -> Self {
        let join = |above: u32, below: u32| {
            above << 4 & in_each_column(UPPER_HALF) | below >> 4 & in_each_column(!UPPER_HALF)
        };
        Self { wanted: join(above.wanted, self.wanted), shown: join(above.shown, self.shown) }
    }
}

/// Repeats the bit mask `rows` for each of the 4 columns of a [`Quad`].
pub fn in_each_column(rows: u8) -> u32 {
    u32::from_ne_bytes([rows; 4])
}

/// Whether all 4 bytes of `dots`, which are the columns of a [`Quad`], are equal.
pub fn is_uniform(dots: u32) -> bool {
    dots == dots.rotate_left(8)
}

/// The result of a search: how many dots matched, and their bounding box. The box is meaningless if
/// `dots` is 0.
#[derive(Clone, Copy, Debug)]
pub struct Found {
    pub bounds: Region,
    pub dots: usize,
}

/// Whether a search counts all matching dots, or only finds the leftmost column that has one.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Goal {
    All,
    LeftEdge,
}

impl CanvasView<'_> {
    /// Reads up to 4 columns of the page (8 rows) that holds row `y`. They run from column `x` up
    /// to the next multiple of 4, with column `x` in the lowest byte. Unused bytes are zero, and so
    /// is anything below the canvas.
    #[inline(never)] // inlining would add 130 bytes on a Cortex-M0, and gain little speed
    pub(super) fn quad(&self, x: usize, y: usize) -> Quad {
        let index = (y / 8 * self.stride + x) / 4;
        let from_x = |word: &u32| u32::from_le(*word) >> (x % 4 * 8);
        match (self.wanted.get(index), self.shown.get(index)) {
            (Some(wanted), Some(shown)) => Quad { wanted: from_x(wanted), shown: from_x(shown) },
            _ => Quad::default(),
        }
    }

    /// A bit mask of the dots that must change in the aligned 32-bit word that holds byte `index`.
    #[inline(always)] // a function call would double the time of the loops that skip unchanged dots
    pub(super) fn dirty_quad(&self, index: usize) -> u32 {
        match (self.wanted.get(index / 4), self.shown.get(index / 4)) {
            (Some(wanted), Some(shown)) => u32::from_le(wanted ^ shown),
            _ => 0,
        }
    }

    /// Counts the dots of `kind` in `region`, and finds their bounds.
    pub(super) fn find_all(&self, kind: &DotKind, region: &Region) -> Found {
        self.search(kind, region, Goal::All)
    }

    /// The leftmost column of `region` that has a dot of `kind`, or `region.right` if there is
    /// none.
    pub(super) fn first_column(&self, kind: &DotKind, region: &Region) -> usize {
        self.search(kind, region, Goal::LeftEdge).bounds.left
    }

    pub(super) fn has(&self, kind: &DotKind, region: &Region) -> bool {
        self.first_column(kind, region) < region.right
    }

    /// Searches column `x` up and down from row `y` for the nearest dots of `kind`, and returns the
    /// part of `rows` between them. If the dot at row `y` is itself of that kind, the returned
    /// range ends just above `y`.
    pub(super) fn rows_without(
        &self,
        kind: &DotKind,
        (x, y): (usize, usize),
        mut rows: Range<usize>,
    ) -> Range<usize> {
        for top in (rows.start / 8..(rows.end + 7) >> 3).map(|page| 8 * page) {
            let dots = kind.mask_in(self.quad(x, top)) as u8;
            if dots == 0 {
                continue;
            }
            let below = dots & (0xFF_u32 >> y.saturating_sub(top).min(8)) as u8;
            if dots != below {
                rows.start = rows.start.max(top + 8 - rows_below(dots ^ below));
            }
            if below != 0 {
                return rows.start..rows.end.min(top + rows_above(below));
            }
        }
        rows
    }

    fn search(&self, kind: &DotKind, region: &Region, goal: Goal) -> Found {
        let mut found = Found { bounds: Region { left: region.right, ..Region::NONE }, dots: 0 };
        let Found { bounds, dots } = &mut found;
        for y in region.pages() {
            let right = if goal == Goal::LeftEdge { bounds.left } else { region.right };
            let (page, within) = (y / 8 * self.stride, in_each_column(region.rows_from(y)));
            let end = ((page + right + 3) >> 2).min(self.wanted.len()).min(self.shown.len());
            let (mut index, mut rows) = ((page + region.left) / 4, 0);
            'page: while index < end {
                let quad = Quad { wanted: self.wanted[index], shown: self.shown[index] };
                let mut bytes = u32::from_le(kind.mask_in(quad) & within);
                if bytes != 0 {
                    let mut x = 4 * index - page;
                    while bytes != 0 && x < right {
                        if bytes as u8 != 0 && x >= region.left {
                            bounds.left = bounds.left.min(x);
                            if goal == Goal::LeftEdge {
                                break 'page;
                            }
                            bounds.right = bounds.right.max(x + 1);
                            (rows, *dots) = (rows | bytes as u8, *dots + dots_in(bytes as u8));
                        }
                        (x, bytes) = (x + 1, bytes >> 8);
                    }
                }
                index += 1;
            }
            if rows != 0 {
                if bounds.bottom == 0 {
                    bounds.top = y + rows_above(rows);
                }
                bounds.bottom = y + 8 - rows_below(rows);
            }
        }
        found
    }
}
