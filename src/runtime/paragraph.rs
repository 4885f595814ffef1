//! Text in a box, for the methods of `AnyVfd` that write straight to the module and bypass the
//! screen buffer.

use embedded_graphics_core::primitives::Rectangle;

use crate::text::{Align, Font};

/// Text in one of the module's own fonts, and the box that it goes in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Paragraph<'a> {
    pub(super) text: &'a str,
    pub(super) area: Rectangle,
    pub(super) font: Font,
    pub(super) align: Align,
    pub(super) replacement: char,
}

impl<'a> Paragraph<'a> {
    /// A paragraph of `text` in `area`, with its lines aligned to the left.
    pub const fn new(area: Rectangle, font: Font, text: &'a str) -> Self {
        Self { text, area, font, align: Align::Left, replacement: '?' }
    }

    /// Sets the horizontal alignment of the lines.
    pub const fn aligned(self, align: Align) -> Self {
        Self { align, ..self }
    }

    /// Sets the character that is shown in place of one that the font lacks. See
    /// [`Typesetter::with_replacement`](crate::text::Typesetter::with_replacement).
    pub const fn with_replacement(self, replacement: char) -> Self {
        Self { replacement, ..self }
    }
}
