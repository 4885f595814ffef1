//! Keeps labels that share a box from overlapping, such as the name and the value in a menu row.
//!
//! Each label has a priority, its [`Rank`], and *claims* the dots from one space before its text to
//! the right edge. A label is laid out in the room that labels of higher rank leave. A label that
//! was written before those labels is cut off where their claims begin, and is laid out again if
//! [`Recent`] still has its text.

use heapless::{String, Vec};

use crate::geometry::Area;
use crate::text::{Align, VerticalAlign};

/// A label's priority over other labels in the same box. Where two would overlap, the one of higher
/// rank stays whole: the label that is aligned further right, or else lower. So a line can lose its
/// end, but never its start.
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

    /// The leftmost column that other labels take in the `height` rows from `top`, or `i32::MAX` if
    /// they take none.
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
/// They are kept so that they can be laid out again when a later label changes the space left for
/// them, or inverts their box. Their dots alone would not say where an ellipsis belongs, or where
/// lit text lies on a lit bar. Drawing graphics, or writing a label in another box, empties the
/// list, because a rewritten label would wrongly end up on top of that later drawing.
pub type Recent<O> = Vec<(O, String<KEPT_BYTES, u8>), 2, u8>;
