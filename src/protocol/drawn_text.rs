//! What a command encoder must provide so that the driver can draw text as graphics, rather than
//! send character codes.

use super::command::Command;
use super::stroke::AreaOp;
use crate::geometry::Dot;

/// The encoder operations that the driver needs to draw text as graphics, rather than send
/// character codes.
pub trait DrawGlyphs {
    /// Whether the glass can show the module's characters and graphics at the same time.
    const MIXES_TEXT_AND_GRAPHICS: bool = true;

    /// Returns how drawing one dot of a glyph changes the glass, in the write mode that the user
    /// chose. `is_lit` says whether the glyph's dot is lit. `None` means that the glass is
    /// unchanged.
    fn pen_effect(&self, is_lit: bool) -> Option<AreaOp> {
        Some(if is_lit { AreaOp::Fill } else { AreaOp::Clear })
    }

    /// Called after the driver has drawn text as graphics. Moves the cursor to where it would be if
    /// the module had written that text itself.
    fn end_drawn_text(&mut self, _cursor: Dot, _out: &mut Command) {}
}
