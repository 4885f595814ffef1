//! The order in which an image's bytes fill a rectangle of dots.

use super::Checked;
use crate::InputError;
use crate::geometry::Area;

/// The layout of graphic data: whether each byte is a row or a column of 8 dots, and whether the
/// next byte goes to its right or below it. The most significant bit is the top or leftmost dot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum ImageOrder {
    /// Each byte is a row of 8 dots, and the next byte goes to its right, as in a PBM file or an
    /// `ImageRaw`.
    HorizontalRight,
    /// Each byte is a row of 8 dots, and the next byte goes below it.
    HorizontalDown,
    /// Each byte is a column of 8 dots, and the next byte goes to its right.
    VerticalRight,
    /// Each byte is a column of 8 dots, and the next byte goes below it.
    VerticalDown,
}

/// The bytes of an image that one command sends. They start at index `first`, and are `stride`
/// indices apart.
#[derive(Clone, Copy, Debug)]
pub struct Walk {
    pub first: usize,
    pub stride: usize,
}

impl ImageOrder {
    pub(super) const fn is_vertical(self) -> bool {
        matches!(self, Self::VerticalRight | Self::VerticalDown)
    }

    pub(super) const fn runs_down(self) -> bool {
        matches!(self, Self::HorizontalDown | Self::VerticalDown)
    }

    /// Divides `area` into strips, and returns the number of strips and the bytes in each. If each
    /// byte is a column of dots, a strip is 8 dots high. If each byte is a row, a strip is 8 dots
    /// wide.
    pub(super) fn strips(self, area: Area) -> (u16, u16) {
        let (across, down) = (area.right - area.left, area.bottom - area.top);
        let (thick, long) = if self.is_vertical() { (down, across) } else { (across, down) };
        (u16::from(thick / 8) + 1, u16::from(long) + 1)
    }

    pub(crate) fn check(self, area: Area, data: &[u8]) -> Checked {
        let (strips, each) = self.strips(area);
        let expected = strips * each;
        (data.len() == expected.into()).then_some(()).ok_or(InputError::DataLength { expected })
    }
}
