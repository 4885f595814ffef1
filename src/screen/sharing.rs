//! Keeps labels that share a box from overlapping, such as the name and the value in a menu row.
//!
//! Each label has a priority, its [`Rank`]. It also reserves an area, its *claim*, which runs from
//! one space before its text to the right edge of the screen. A label must keep out of the claims
//! of labels with higher priority.
//!
//! If the lower-priority label was written first, its text is cut off where the new claim begins.
//! That text is then laid out again, provided that [`Recent`] still holds it.

use heapless::{String, Vec};

use crate::geometry::Area;
use crate::text::{Align, VerticalAlign};

/// A label's priority over other labels in the same box. Where two labels would overlap, the label
/// with the higher priority stays whole.
///
/// Right-aligned beats centred, and centred beats left-aligned, so a line can lose its end but
/// never its start. If the horizontal alignments are equal, the label nearer the bottom wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank(u8);

impl Rank {
    const COUNT: usize = 9;

    pub fn of(align: Align, vertical: VerticalAlign) -> Self {
        Self(3 * align as u8 + vertical as u8)
    }
}

/// The areas that other labels in the same box take, and that a label must keep out of. They are in
/// the screen's coordinates.
#[derive(Debug)]
pub struct Claims(Vec<Area, { Rank::COUNT - 1 }, u8>);

impl Claims {
    pub const NONE: Self = Self(Vec::new());

    pub fn add(&mut self, claim: Area) {
        // A box has at most one label for each of the nine alignments, so the list cannot be full.
        _ = self.0.push(claim);
    }

    /// The leftmost column that other labels occupy in a strip that starts at row `top` and is
    /// `height` rows high. Returns `i32::MAX` if they occupy no part of the strip.
    pub fn first_column(&self, top: i32, height: u32) -> i32 {
        let below = top.saturating_add_unsigned(height);
        let is_beside = |claim: &&Area| top <= claim.bottom.into() && below > claim.top.into();
        self.0.iter().filter(is_beside).fold(i32::MAX, |first, claim| first.min(claim.left.into()))
    }
}

/// The longest text that [`Recent`] keeps, in bytes of UTF-8.
const KEPT_BYTES: usize = 64;

/// The last two labels that were written, each as its options `O` and its text.
///
/// A later label can change the space left for these labels, or invert their box. They are then
/// laid out again from the text, because their dots alone do not show where an ellipsis belongs, or
/// where lit text lies on a lit background.
///
/// Drawing graphics, or writing a label in another box, empties the list. Otherwise a label that is
/// laid out again would cover something that was drawn after it.
pub type Recent<O> = Vec<(O, String<KEPT_BYTES, u8>), 2, u8>;
