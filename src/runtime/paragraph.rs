//! Text in a box, for the commands that go beside the screen.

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
    /// Its lines start at the left of `area`.
    pub const fn new(area: Rectangle, font: Font, text: &'a str) -> Self {
        Self { text, area, font, align: Align::Left, replacement: '?' }
    }

    /// Sets where each line lies.
    pub const fn aligned(self, align: Align) -> Self {
        Self { align, ..self }
    }

    /// See [`Typesetter::with_replacement`](crate::text::Typesetter::with_replacement).
    pub const fn with_replacement(self, replacement: char) -> Self {
        Self { replacement, ..self }
    }
}
