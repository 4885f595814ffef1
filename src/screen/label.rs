//! [`Label`]: the builder that collects a label's options, and then writes it.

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
/// `write!` or [`write_str`](Self::write_str) gives the label its whole text. By default, lines
/// break only at the text's own line ends, and anything that does not fit the box is clipped. The
/// code for wrapping, the ellipsis and scrolling is linked only into firmware that uses those
/// options.
#[derive(Debug)]
#[must_use = "it shows nothing until it is written to"]
pub struct Label<'a, S> {
    pub(crate) screen: &'a mut S,
    pub(crate) options: Options,
}

/// Everything about a label except its text: its style, and the function that writes it.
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

    /// Puts the label on the screen. Other labels that were recently written in the same box are
    /// laid out again if the new label affects them.
    pub fn write(&self, compositor: &mut Compositor<'_>, text: &str) -> Checked {
        let Some(placement) = &mut compositor.placement(&self.style)? else { return Ok(()) };
        (self.write)(compositor, placement, text);

        let (style, mut is_affected) = (&self.style, placement.affects_others);
        retain(compositor.recent, |(other, _)| {
            let other = &mut other.style;
            // The new label may have changed the box from inverted to normal. If so, an earlier
            // label must not invert the box again when it is redrawn.
            other.inverted = other.inverted.map(|inverted| inverted && placement.is_dark);
            // A new label of higher priority can change the width left for an earlier label. If the
            // earlier text is scrolled or wrapped, its layout depends on that width, so it must be
            // redone even if none of its glyphs were erased.
            is_affected |=
                (other.scrolled > 0 || other.breaks.wraps()) && other.rank() < style.rank();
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

    /// Lays out the two most recent labels again. The label of higher priority (`Rank`) goes first,
    /// because its text decides how much room the other label has.
    #[inline(never)] // so that the copy of a text takes stack space only when this runs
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
    /// Aligns each line to the left, centre or right of the box. A line that is too long starts at
    /// the left.
    pub fn aligned(mut self, align: Align) -> Self {
        self.options.style.align = align;
        self
    }

    /// Aligns the text to the top, middle or bottom of the box. Text that is too tall starts at the
    /// top.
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

    /// Shortens text that is too big for the box, and ends it with an ellipsis. Letters and lines
    /// that would fit only partly are left out. This option and `scrolling` exclude each other:
    /// whichever is called last applies.
    pub fn with_ellipsis(mut self) -> Self {
        self.options.style.cut_with_ellipsis();
        self.options.write = write_label;
        self
    }

    /// Makes the text dark on a lit box, if `inverted`.
    ///
    /// Graphics in the box are inverted with the text, unless most of the box is already lit by
    /// them. Moving a menu's highlight from one label to another takes only one or two commands.
    /// Changing an inverted character takes two commands, so it looks wrong for the time of a few
    /// bytes.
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

    /// Sets the replacement character. It is shown in place of any character for which the font has
    /// neither a glyph nor a look-alike. See
    /// [`Typesetter::with_replacement`](crate::text::Typesetter::with_replacement).
    pub fn with_replacement(mut self, replacement: char) -> Self {
        let typesetter = &mut self.options.style.typesetter;
        *typesetter = typesetter.with_replacement(replacement);
        self
    }
}
