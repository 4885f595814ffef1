//! The support that a command encoder provides for text that the driver draws as graphics, instead
//! of using the module's built-in characters.

use super::command::Command;
use super::stroke::AreaOp;
use crate::geometry::Dot;

/// The commands that a family needs when the driver draws glyphs in place of the module's own
/// characters.
pub trait DrawGlyphs {
    /// Whether the glass can show the module's characters and graphics at the same time.
    const MIXES_TEXT_AND_GRAPHICS: bool = true;

    /// Returns what the user's write mode does to the dot under a glyph's lit dot (`is_lit`) or
    /// dark dot. `None` means that the dot is left unchanged.
    fn pen_effect(&self, is_lit: bool) -> Option<AreaOp> {
        Some(if is_lit { AreaOp::Fill } else { AreaOp::Clear })
    }

    /// Called after the driver has drawn text as graphics. Moves the cursor to where it would be if
    /// the module had written that text itself.
    fn end_drawn_text(&mut self, _cursor: Dot, _out: &mut Command) {}
}
