//! The area commands, by the dots that each mends and those that it must keep clear of.

use crate::graphics::planner::bits::dots_in;
use crate::graphics::planner::survey::{Kind, Quad};
use crate::protocol::stroke::AreaOp;

#[derive(Debug)]
pub struct Tool {
    pub block: AreaOp,
    /// For the edges alone. No command inverts only those, so that is never tried.
    pub outline: AreaOp,
    pub mends: &'static Kind,
    /// The dots that it would make blink. A clear may cover a dot that is still to be lit, as
    /// that is dark already, and a fill one that is still to be darkened.
    pub obstacles: &'static Kind,
}

impl Tool {
    pub const CLEAR: &Self = &Self {
        block: AreaOp::Clear,
        outline: AreaOp::ClearOutline,
        mends: Kind::TO_DARKEN,
        obstacles: Kind::STAYS_LIT,
    };
    pub const FILL: &Self = &Self {
        block: AreaOp::Fill,
        outline: AreaOp::Outline,
        mends: Kind::TO_LIGHT,
        obstacles: Kind::STAYS_DARK,
    };
    pub const INVERT: &Self = &Self {
        block: AreaOp::Invert,
        outline: AreaOp::Invert,
        mends: Kind::WRONG,
        obstacles: Kind::RIGHT,
    };

    /// Whether it may cover `rows` of the first column of `quad`, and is of use there. It saves
    /// little in a byte where it leaves more wrong dots than two lines would.
    pub fn suits(&self, quad: Quad, rows: u8) -> bool {
        let left_over = (quad.wrong() ^ self.mends.among(quad)) as u8;
        self.obstacles.among(quad) as u8 & rows == 0 && dots_in(left_over) <= 2
    }
}
