//! An area that the planner considers, and the command that it would be sent as.

use super::bits::dots_in;
use super::search::{DotKind, Quad};
use crate::graphics::pages::Region;
use crate::protocol::stroke::AreaOp;

/// An area command, by the dots that it fixes and those that it must keep clear of.
#[derive(Debug)]
pub struct Tool {
    pub block: AreaOp,
    /// For the edges alone. No command inverts only those, so that is never tried.
    pub outline: AreaOp,
    pub fixes: &'static DotKind,
    /// The dots that it would make blink. A clear may cover a dot that is still to be lit, as
    /// that is dark already, and a fill one that is still to be darkened.
    pub obstacles: &'static DotKind,
}

impl Tool {
    pub const CLEAR: &Self = &Self {
        block: AreaOp::Clear,
        outline: AreaOp::ClearOutline,
        fixes: DotKind::TO_DARKEN,
        obstacles: DotKind::STAYS_LIT,
    };
    pub const FILL: &Self = &Self {
        block: AreaOp::Fill,
        outline: AreaOp::Outline,
        fixes: DotKind::TO_LIGHT,
        obstacles: DotKind::STAYS_DARK,
    };
    pub const INVERT: &Self = &Self {
        block: AreaOp::Invert,
        outline: AreaOp::Invert,
        fixes: DotKind::WRONG,
        obstacles: DotKind::RIGHT,
    };

    /// Whether it may cover `rows` of the first column of `quad`, and is of use there. It saves
    /// little in a byte where it leaves more wrong dots than two lines would.
    pub fn is_useful(&self, quad: Quad, rows: u8) -> bool {
        let left_over = (quad.wrong() ^ self.fixes.among(quad)) as u8;
        self.obstacles.among(quad) as u8 & rows == 0 && dots_in(left_over) <= 2
    }
}

/// An area that would blink nothing.
pub struct Candidate {
    pub tool: &'static Tool,
    pub region: Region,
    pub is_outline: bool,
    /// The dots that it fixes, which count for more in an inversion.
    pub score: usize,
}

impl Candidate {
    /// One that fixes nothing.
    pub const NONE: Self =
        Self { tool: Tool::CLEAR, region: Region::NONE, is_outline: false, score: 0 };

    pub fn op(&self) -> AreaOp {
        if self.is_outline { self.tool.outline } else { self.tool.block }
    }
}
