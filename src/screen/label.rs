//! A label's options.

use core::time::Duration;

use super::frame::Frame;
use super::layout::LabelStyle;
use super::placement::write_label;
use super::scrolling::{dots_in, write_marquee, write_scrolling};
use crate::protocol::Checked;
use crate::text::{Align, Breaks, VerticalAlign};

/// A label that is about to be written, from [`Screen::label`](crate::Screen::label).
///
/// `write!` or [`write_str`](Self::write_str) gives it its whole text. Unless an option says
/// otherwise, lines break only where the text has a line end, and what does not fit the box is
/// clipped. Firmware has the code for wrapping, the ellipsis and scrolling only if it asks for them.
#[derive(Debug)]
#[must_use = "it shows nothing until it is written to"]
pub struct Label<'a, S> {
    pub(crate) screen: &'a mut S,
    pub(crate) options: Options,
}

/// All of a label but its text.
#[derive(Debug)]
pub struct Options {
    style: LabelStyle,
    write: fn(&mut Frame<'_>, &LabelStyle, &str) -> Checked,
}

impl Options {
    pub fn new(style: LabelStyle) -> Self {
        Self { style, write: write_label }
    }

    pub fn marquee(mut style: LabelStyle, elapsed: Duration) -> Self {
        style.scroll_by(dots_in(elapsed));
        Self { style, write: write_marquee }
    }

    pub fn scroll(&mut self, elapsed: Duration) {
        self.style.scroll_by(dots_in(elapsed));
        self.write = write_scrolling;
    }

    pub fn write(&self, frame: &mut Frame<'_>, text: &str) -> Checked {
        (self.write)(frame, &self.style, text)
    }
}

impl<S> Label<'_, S> {
    /// Sets where each line lies in the box. A line that is too long starts at the left.
    pub fn aligned(mut self, align: Align) -> Self {
        self.options.style.align = align;
        self
    }

    /// Sets how high the lines lie in the box. Text that is too high starts at the top.
    pub fn aligned_vertically(mut self, align: VerticalAlign) -> Self {
        self.options.style.vertical = align;
        self
    }

    /// Breaks the text into lines that fit the box, as [`Typesetter::wrap`] does.
    ///
    /// [`Typesetter::wrap`]: crate::text::Typesetter::wrap
    pub fn wrapped(mut self) -> Self {
        self.options.style.breaks = Breaks::AT_WORDS;
        self
    }

    /// Leaves out the letters and lines that do not fit the box whole, and ends what is left with
    /// an ellipsis. Of this and `scrolling`, the later one holds.
    pub fn with_ellipsis(mut self) -> Self {
        self.options.style.cut_with_ellipsis();
        self.options.write = write_label;
        self
    }

    /// Makes the text dark on a lit box, if `inverted`.
    ///
    /// The box is inverted with the graphics in it, unless they light most of it already. Moving a
    /// menu's highlight then takes one or two commands. While a dark character changes, its own
    /// cell is wrong for a few bytes.
    pub fn inverted(mut self, inverted: bool) -> Self {
        self.options.style.inverted = Some(inverted);
        self
    }

    /// See [`Typesetter::with_replacement`](crate::text::Typesetter::with_replacement).
    pub fn with_replacement(mut self, replacement: char) -> Self {
        let typesetter = &mut self.options.style.typesetter;
        *typesetter = typesetter.with_replacement(replacement);
        self
    }
}
