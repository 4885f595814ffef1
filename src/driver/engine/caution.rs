//! The hooks through which the cautious mode changes what is sent.
//!
//! The engine reaches that mode's code only through these pointers, so firmware that never calls
//! `Setup::cautious` does not link it. `driver/cautious.rs` fills them in.

use crate::flush_state::DamageLeft;
use crate::geometry::{Area, Dot};
use crate::graphics::{Bookmark, CanvasView};
use crate::protocol::Character;
use crate::protocol::command::Command;
use crate::protocol::stroke::{Costs, Stroke};
use crate::text::glyphs::Blocks;

/// The cautious mode's hooks for a model whose encoder is `E`.
#[derive(Clone, Debug)]
pub struct Caution<E> {
    pub surfaces: SurfaceHooks,
    /// Encodes the next command that draws the text of `text_at` or `text_in`, or returns false
    /// after the last.
    pub draw_text:
        fn(&mut dyn Iterator<Item = Character>, &mut DrawnText, &mut E, &mut Command) -> bool,
}

/// The hooks that a flush uses.
#[derive(Clone, Copy, Debug)]
pub struct SurfaceHooks {
    /// The next strip for a picture's damage or changes, moving past it. `None` after the last.
    pub next_strip: fn(&mut DamageLeft, &mut Bookmark, &CanvasView<'_>, Costs) -> Option<Stroke>,
    /// The strokes that draw a character in place of the module, clipped to the glass.
    pub blocks: fn(Character, Area) -> Blocks,
}

/// How far [`Caution::draw_text`] has come.
#[derive(Debug, Default)]
pub struct DrawnText {
    /// What is left of the current character.
    pub blocks: Option<Blocks>,
    /// Where the module's cursor would stand if it had drawn the text itself.
    pub cursor: Option<Dot>,
}
