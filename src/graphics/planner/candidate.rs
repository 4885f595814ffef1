//! A rectangle that the planner is considering, and the area command that would draw it.

use super::bits::dots_in;
use super::search::{DotKind, Quad};
use crate::graphics::pages::Region;
use crate::protocol::stroke::AreaOp;

/// A kind of area command (clear, fill or invert), with the dots that it fixes and the dots that it
/// must not touch.
#[derive(Debug)]
pub struct AreaCommand {
    pub block: AreaOp,
    /// The command that draws or clears only the rectangle's edges. No command inverts an outline,
    /// so in [`Self::INVERT`] this field is an unused placeholder.
    pub outline: AreaOp,
    pub fixes: &'static DotKind,
    /// The dots that the command must not cover, because they are correct and would flicker. A
    /// clear may cover a dot that is still to be lit, as that is dark already. Likewise a fill may
    /// cover a dot that is still to be darkened.
    pub obstacles: &'static DotKind,
}

impl AreaCommand {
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
        fixes: DotKind::DIRTY,
        obstacles: DotKind::CLEAN,
    };

    /// Whether the command is worth using on the first byte (column of 8 dots) of `quad`. The
    /// command must be allowed to cover the dots in the bit mask `rows`, and must leave at most two
    /// dots of the byte unfixed. One or two such dots may belong to horizontal lines, which get
    /// their own commands. With more, the byte probably has to be sent as bitmap data anyway.
    pub fn is_useful(&self, quad: Quad, rows: u8) -> bool {
        let left_over = (quad.dirty() ^ self.fixes.mask_in(quad)) as u8;
        self.obstacles.mask_in(quad) as u8 & rows == 0 && dots_in(left_over) <= 2
    }
}

/// A possible area command, which would change no dot that is already correct.
pub struct Candidate {
    pub command: &'static AreaCommand,
    pub region: Region,
    pub is_outline: bool,
    /// The number of dots that the area fixes. An inversion's score is about twice that number, to
    /// favour it over erasing: an inversion leaves nothing to redraw.
    pub score: usize,
}

impl Candidate {
    /// An empty area, which fixes no dots.
    pub const NONE: Self =
        Self { command: AreaCommand::CLEAR, region: Region::NONE, is_outline: false, score: 0 };

    pub fn op(&self) -> AreaOp {
        if self.is_outline { self.command.outline } else { self.command.block }
    }
}
