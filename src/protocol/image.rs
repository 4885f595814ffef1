//! How an image's bytes are laid over an area.

use super::Checked;
use crate::InputError;
use crate::geometry::Area;

/// The shape of each byte of graphic data, and where the next one goes. The most significant bit
/// is the top or leftmost dot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum ImageOrder {
    /// Horizontal bytes, running right: the order of a PBM file or an `ImageRaw`.
    HorizontalRight,
    /// Horizontal bytes, running down.
    HorizontalDown,
    /// Vertical bytes, running right.
    VerticalRight,
    /// Vertical bytes, running down.
    VerticalDown,
}

/// The bytes of an image that one command takes: from `first`, every `stride`th.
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

    /// How many 8-dot strips cover `area`, and the bytes in each.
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
