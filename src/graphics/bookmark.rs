//! How far a pass has come, in few enough bytes to be kept with a canvas.

use crate::geometry::Dot;

/// Just after the last stroke of a plan. Any other plan takes it for the start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)] // so that the start is all zeros, and a `static` canvas needs no initial data
pub enum Bookmark {
    Spans(SpansBookmark),
    Planner(PlannerBookmark),
}

impl Bookmark {
    pub const START: Self = Self::Spans(SpansBookmark::START);
}

/// The first byte that [`Spans`](super::Spans) has not dealt with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SpansBookmark {
    pub page: u8,
    pub column: u8,
    /// Strips that only led up to that byte again, after the write position was lost. A module
    /// that always loses it on the way would never get there, so they are limited.
    pub resent_strips: u8,
}

impl SpansBookmark {
    pub const START: Self = Self { page: 0, column: 0, resent_strips: 0 };
}

/// The phases of the [`Planner`](super::Planner)'s pass, in their order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    Start,
    EraseAreas,
    DrawAreas,
    Lines,
    /// The cover goes through the rest for each patch.
    Patch,
    UprightStrips,
    SidewaysStrips,
    Dots,
}

/// Where the planner's last stroke came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PlannerBookmark {
    pub phase: Phase,
    /// An area's seed, a line's last dot, a strip's last position and its lane, or a dot.
    at: Dot,
    /// The cover's patch, as its first group of four columns and the one after its last.
    pub first_quad: u8,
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
