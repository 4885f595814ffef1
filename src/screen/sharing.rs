//! Keeps the labels of one box apart, as a menu row's name and its value must be.
//!
//! Each label has a [`Rank`], and *claims* the dots from a gap before its text to the right edge.
//! A label is laid out in the room that labels of higher rank leave. If it was written before them,
//! it is cut where their claims begin, and laid out again if [`Recent`] still has its text.

use heapless::{String, Vec};

use crate::geometry::Area;
use crate::text::{Align, VerticalAlign};

/// Decides which of two labels in one box stays whole: the one that is aligned further right, or
/// else the one that is aligned lower. So a line can lose its end, but never its start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank(u8);

impl Rank {
    const COUNT: usize = 9;

    pub fn of(align: Align, vertical: VerticalAlign) -> Self {
        Self(3 * align as u8 + vertical as u8)
    }
}

/// The areas that a label must keep out of, in the screen's coordinates.
#[derive(Debug)]
pub struct Claims(Vec<Area, { Rank::COUNT - 1 }, u8>);

impl Claims {
    pub const NONE: Self = Self(Vec::new());

    pub fn add(&mut self, claim: Area) {
        // A box has only one label of each rank, so there is room.
        _ = self.0.push(claim);
    }

    /// The leftmost claimed column in `height` rows from `top`, or `i32::MAX` if none is claimed.
    pub fn first_column(&self, top: i32, height: u32) -> i32 {
        let below = top.saturating_add_unsigned(height);
        let is_beside = |claim: &&Area| top <= claim.bottom.into() && below > claim.top.into();
        self.0.iter().filter(is_beside).fold(i32::MAX, |first, claim| first.min(claim.left.into()))
    }
}

/// The longest text that [`Recent`] keeps, in bytes of UTF-8.
const KEPT_BYTES: usize = 64;

/// The options `O` and the texts of the last two labels that were written.
///
/// These labels can be laid out again when a later label changes their room or inverts their box.
/// The dots alone would not say where an ellipsis belongs, or where lit text is on a lit bar.
/// Drawing graphics, or a label in another box, empties the list, because a label that is written
/// again would end up on top of that drawing.
pub type Recent<O> = Vec<(O, String<KEPT_BYTES, u8>), 2, u8>;
