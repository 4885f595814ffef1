//! What a bookmark says about a pass.

use crate::geometry::Dot;

/// The steps of a pass, in their order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Step {
    Start,
    /// The two rounds of [`areas`](super::areas).
    Erase,
    Draw,
    Rules,
    /// The [`cover`](super::cover) goes through the rest for each patch.
    Patch,
    UprightStrips,
    SidewaysStrips,
    Dots,
}

/// Where the last stroke came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progress {
    pub(super) step: Step,
    /// An area's seed, a rule's last dot, a strip's last place and its lane, or a dot.
    pub(super) at: Dot,
    /// The cover's patch, as its first quad and the one after its last.
    pub(super) first_quad: u8,
    pub(super) end_quad: u8,
}

impl Progress {
    pub(super) const START: Self =
        Self { step: Step::Start, at: Dot { x: 0, y: 0 }, first_quad: 0, end_quad: 0 };

    pub(super) fn at(&self) -> (usize, usize) {
        (self.at.x.into(), self.at.y.into())
    }

    pub(super) fn reach(&mut self, step: Step, x: usize, y: usize) {
        (self.step, self.at) = (step, Dot { x: x as u8, y: y as u8 });
    }
}
