//! The progress of a flush through a canvas. It takes only a few bytes, so the canvas can store it
//! and an interrupted flush can resume.

use crate::geometry::Dot;

/// The point at which a [`Plan`](super::Plan) resumes: just after the last command that it
/// returned. There is one variant for each kind of plan. Given a variant that is not its own, a
/// plan starts from the beginning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)] // makes `START` all zeros, so that a `static` canvas needs no initial data in flash
pub enum Bookmark {
    Spans(SpansBookmark),
    Planner(PlannerBookmark),
}

impl Bookmark {
    pub const START: Self = Self::Spans(SpansBookmark::START);
}

/// The page and column of the first canvas byte that [`Spans`](super::Spans) has not yet handled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SpansBookmark {
    pub page: u8,
    pub column: u8,
    /// How many bitmap strips have been sent in this page without reaching `column`. Such strips
    /// are needed when the module's write position is lost, and `column` is too far right to be
    /// addressed directly. If the position kept getting lost, the flush would never end, so the
    /// page is skipped when this count overflows.
    pub resent_strips: u8,
}

impl SpansBookmark {
    pub const START: Self = Self { page: 0, column: 0, resent_strips: 0 };
}

/// The phases that the [`Planner`](super::Planner) goes through in one pass over a canvas, in
/// order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    Start,
    EraseAreas,
    DrawAreas,
    Lines,
    /// A new patch (a group of neighbouring columns with changes) has been chosen. This phase and
    /// the three after it repeat for each patch.
    Patch,
    UprightStrips,
    SidewaysStrips,
    Dots,
}

/// The point at which the [`Planner`](super::Planner) resumes: the phase and position of the last
/// command that it returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PlannerBookmark {
    pub phase: Phase,
    /// The position of the last command. Its meaning depends on `phase`:
    ///
    /// - Areas: the byte from which the area was grown.
    /// - Lines: the line's last dot.
    /// - Strips: `x` is the last position along the strip, and `y` is the first row of its band, or
    ///   the first column for a sideways strip.
    /// - Dots: the last dot handled.
    at: Dot,
    /// The left edge of the patch (range of columns) that is being sent, in units of 4 columns.
    pub first_quad: u8,
    /// The exclusive right edge of the patch (range of changed columns) that is being sent, in
    /// units of 4 columns.
    pub end_quad: u8,
}

impl PlannerBookmark {
    pub const START: Self =
        Self { phase: Phase::Start, at: Dot { x: 0, y: 0 }, first_quad: 0, end_quad: 0 };

    pub fn at(&self) -> (usize, usize) {
        (self.at.x.into(), self.at.y.into())
    }

    pub fn move_to(&mut self, phase: Phase, x: usize, y: usize) {
        (self.phase, self.at) = (phase, Dot { x: x as u8, y: y as u8 });
    }
}
