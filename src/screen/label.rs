//! A label's options.

use core::time::Duration;

use embedded_graphics_core::geometry::Size;

use super::compositor::Compositor;
use super::layers::retain;
use super::layout::LabelStyle;
use super::placement::{LabelPlacer, write_label};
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
#[derive(Clone, Copy, Debug)]
pub struct Options {
    style: LabelStyle,
    write: fn(&mut Compositor<'_>, &mut LabelPlacer<'_>, &str),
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

    /// Puts the label on the screen, and lays out again the recent labels of its box that it affects.
    pub fn write(&self, compositor: &mut Compositor<'_>, text: &str) -> Checked {
        let Some(placement) = &mut compositor.placement(&self.style)? else { return Ok(()) };
        (self.write)(compositor, placement, text);

        let (style, mut is_affected) = (&self.style, placement.affects_others);
        retain(compositor.recent, |(other, _)| {
            let other = &mut other.style;
            // A label that has turned the box lit again has done so for the others too.
            other.inverted = other.inverted.map(|inverted| inverted && placement.is_dark);
            // The length of a scrolling label's lap depends on its room, wherever its text is now.
            is_affected |= other.scrolled > 0 && other.rank() < style.rank();
            other.rectangle == style.rectangle && other.rank() != style.rank()
        });
        if is_affected {
            Self::write_recent_again(compositor);
        }
        if let Ok(text) = text.try_into() {
            let mut drops_oldest = compositor.recent.is_full();
            retain(compositor.recent, |_| !core::mem::take(&mut drops_oldest));
            _ = compositor.recent.push((*self, text));
        }
        Ok(())
    }

    /// Writes the recent labels again, the higher rank first, as its claim decides the other's room.
    #[inline(never)] // keeps the copy of a text off the stack of every other label
    fn write_recent_again(compositor: &mut Compositor<'_>) {
        let is_rising =
            matches!(&compositor.recent[..], [(a, _), (b, _)] if a.style.rank() < b.style.rank());
        for index in [is_rising, !is_rising] {
            if let Some((options, text)) = compositor.recent.get(usize::from(index)).cloned()
                && let Ok(Some(placement)) = &mut compositor.placement(&options.style)
            {
                (options.write)(compositor, placement, &text);
            }
        }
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

    /// The size of a box that holds exactly `text`, in this label's font. Nothing is drawn.
    ///
    /// The width includes the spacing after the last glyph. A [`wrapped`](Self::wrapped) label
    /// breaks the text at the width of its box. Otherwise the box is ignored, as are the ellipsis,
    /// scrolling and other labels.
    ///
    /// ```
    /// use embedded_graphics::{prelude::*, primitives::Rectangle};
    /// use noritake_vfd::{model::Gu128x64, text::Font};
    ///
    /// let mut screen = Gu128x64::screen();
    /// let size = screen.label(Rectangle::zero(), Font::SMALL).measure("Wait…");
    /// assert_eq!(size, Size::new(30, 7));
    /// ```
    pub fn measure(&self, text: &str) -> Size {
        self.options.style.measure(text)
    }

    /// See [`Typesetter::with_replacement`](crate::text::Typesetter::with_replacement).
    pub fn with_replacement(mut self, replacement: char) -> Self {
        let typesetter = &mut self.options.style.typesetter;
        *typesetter = typesetter.with_replacement(replacement);
        self
    }
}
