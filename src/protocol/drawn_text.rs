//! What an encoder must know when the driver draws characters in place of the module.

use super::command::Command;
use super::stroke::AreaOp;
use crate::geometry::Dot;

/// The commands that a family needs when the driver draws glyphs in place of the module's own
/// characters.
pub trait DrawGlyphs {
    /// Whether the glass can show the module's characters and graphics at the same time.
    const MIXES_TEXT_AND_GRAPHICS: bool = true;

    /// What the user's write mode does to the dots under a lit or a dark part of a glyph. `None`
    /// leaves them unchanged.
    fn pen_effect(&self, is_lit: bool) -> Option<AreaOp> {
        Some(if is_lit { AreaOp::Fill } else { AreaOp::Clear })
    }

    /// Leaves the cursor where the module's own text would have left it.
    fn end_drawn_text(&mut self, _cursor: Dot, _out: &mut Command) {}
}
