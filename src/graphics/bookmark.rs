//! The progress of a flush through a canvas. It takes only a few bytes, so the canvas can store it
//! and an interrupted flush can resume.

use crate::geometry::Dot;

/// The point at which a [`Plan`](super::Plan) resumes: just after the last command that it
/// returned. There is one variant for each kind of plan. A plan that is given another plan's
/// variant starts from the beginning.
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
    /// How many bitmap writes in this page (8 rows) have ended without reaching `column`.
    ///
    /// `column` may be too far right to address directly. If the module's write position is lost,
    /// the plan must then resend earlier columns to get there. The page is skipped when this count
    /// overflows, so that the flush ends even if the position keeps getting lost.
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
    /// The planner has chosen the next range of changed columns (a *patch*) to send. The phases
    /// from `Patch` to `Dots` repeat for each such range.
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
    /// - Areas: the canvas byte at which the search for the area began.
    /// - Lines: the line's last dot.
    /// - Horizontal strips: `x` is the strip's last column, and `y` is its planned top row.
    /// - Vertical strips: `x` is the strip's last row, and `y` is its planned left column.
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
