//! `AnyVfd`, the display whose model is chosen at run time.

use alloc::boxed::Box;
use core::convert::Infallible;
use core::fmt;
use core::time::Duration;

use embedded_graphics_core::Pixel;
use embedded_graphics_core::draw_target::DrawTarget;
use embedded_graphics_core::geometry::{OriginDimensions, Point, Size};
use embedded_graphics_core::pixelcolor::BinaryColor;
use embedded_graphics_core::primitives::Rectangle;

use super::panel::{Outcome, Panel};
use super::{AnyKey, Error, Feature, Paragraph};
use crate::geometry::Area;
use crate::graphics::Orientation;
use crate::gu600::{Checksum, Repeat};
use crate::model::PartNumber;
use crate::screen::label::Options;
use crate::text::{Font, Typesetter, format};
use crate::{Brightness, InputError, Label};

/// A blocking driver and its screen, for the model that a [`PartNumber`] names.
///
/// Use it as you would a [`Screen`](crate::Screen): [`clear`](Self::clear) it, redraw the whole
/// frame, and [`show`](Self::show) it. A call that needs a feature which the model lacks returns
/// [`Error::Lacks`]. A call that is refused sends nothing.
pub struct AnyVfd {
    part: PartNumber,
    panel: Box<dyn Panel>,
    brightness: Option<Brightness>,
}

impl AnyVfd {
    pub(super) fn started(part: PartNumber, panel: Box<dyn Panel>) -> Self {
        Self { part, panel, brightness: None }
    }

    /// The part number that this `AnyVfd` was created for.
    pub fn part(&self) -> PartNumber {
        self.part
    }

    /// Returns a typesetter, which measures and wraps text in `font` for this model.
    pub fn typesetter(&self, font: Font) -> Typesetter {
        self.panel.typesetter(font)
    }

    /// See [`Screen::label`](crate::Screen::label). A frame holds up to 64 labels and marquees.
    pub fn label(&mut self, rectangle: Rectangle, font: Font) -> Label<'_, Self> {
        Label { options: Options::new(self.panel.style(rectangle, font)), screen: self }
    }

    /// Shows the first line of `text` as a scrolling label, on any model. See
    /// [`Screen::marquee`](crate::Screen::marquee).
    ///
    /// # Errors
    ///
    /// The same as for [`Screen::marquee`](crate::Screen::marquee).
    pub fn marquee(
        &mut self,
        rectangle: Rectangle,
        font: Font,
        text: &str,
        elapsed: Duration,
    ) -> Result<(), InputError> {
        self.panel.label(&Options::marquee(self.panel.style(rectangle, font), elapsed), text)
    }

    /// See [`Screen::set_orientation`](crate::Screen::set_orientation).
    pub fn set_orientation(&mut self, orientation: impl Into<Orientation>) {
        self.panel.set_orientation(orientation.into());
    }

    /// See [`Screen::set_offset`](crate::Screen::set_offset).
    pub fn set_offset(&mut self, offset: Point) {
        self.panel.set_offset(offset);
    }

    /// Sends what has changed since the last call.
    pub fn show(&mut self) -> Result<(), Error> {
        Ok(self.panel.show()?)
    }

    /// Runs [`show`](Self::show) for about `budget`, and returns whether the glass is up to date.
    /// See [`Vfd::show_within`](crate::Vfd::show_within).
    pub fn show_within(&mut self, budget: Duration) -> Result<bool, Error> {
        Ok(self.panel.show_within(budget)?)
    }

    /// Like [`show`](Self::show), but also resends the settings and a piece of the picture, in case
    /// the module has lost power. See [`Vfd::refresh`](crate::Vfd::refresh).
    pub fn refresh(&mut self) -> Result<(), Error> {
        Ok(self.panel.refresh()?)
    }

    /// Tells the driver that the module may have lost power, so that the next `show` restores
    /// everything.
    pub fn invalidate(&mut self) {
        self.panel.invalidate();
    }

    /// Sets the brightness.
    ///
    /// # Errors
    ///
    /// [`Error::Lacks`] on a GU256x8, which has only one brightness.
    pub fn set_brightness(&mut self, brightness: Brightness) -> Result<(), Error> {
        require(self.part, Feature::Brightness, self.panel.set_brightness(brightness))?;
        self.brightness = Some(brightness);
        Ok(())
    }

    /// Turns the glass and its power supply on or off. Turning it off spares the phosphor, and the
    /// module keeps the picture.
    pub fn set_display_on(&mut self, on: bool) -> Result<(), Error> {
        Ok(self.panel.set_display_on(on)?)
    }

    /// Returns the next key press, waiting up to about `time_out` for one. `time_out` may be zero.
    ///
    /// # Errors
    ///
    /// [`Error::Lacks`] if the model has no keys, or the link cannot read them.
    pub fn wait_for_key(&mut self, time_out: Duration) -> Result<Option<AnyKey>, Error> {
        require(self.part, Feature::Keys, self.panel.wait_for_key(time_out))
    }

    /// Waits until the module has carried out all that was sent.
    pub fn wait_until_idle(&mut self) -> Result<(), Error> {
        Ok(self.panel.wait_until_idle()?)
    }
}

/// Commands that go straight to the module, for short programs that leave their output on the glass
/// when they exit. These commands ignore the screen's orientation and offset, and the next
/// [`show`](Self::show) paints over what they draw.
impl AnyVfd {
    /// Clears the whole glass to dark, whatever is on it.
    pub fn clear_glass(&mut self) -> Result<(), Error> {
        Ok(self.panel.clear_glass()?)
    }

    /// Writes text over what is on the glass, wrapped in its box and clipped to it.
    ///
    /// # Errors
    ///
    /// [`InputError::EmptyArea`] or [`InputError::OffGlass`] if the box is empty or not wholly on
    /// the glass, and [`InputError::UnsupportedFont`] if the model lacks the font.
    pub fn write_text(&mut self, paragraph: Paragraph) -> Result<(), Error> {
        self.check_box(paragraph)?;
        Ok(self.panel.write_text(paragraph)?)
    }

    /// Makes the module scroll a line through its box from right to left. The scrolling continues
    /// after the program has ended. The line's alignment and replacement character are not used.
    /// See [`Vfd::scroll_text`].
    ///
    /// [`Vfd::scroll_text`]: crate::Vfd::scroll_text
    ///
    /// # Errors
    ///
    /// [`Error::Lacks`] if the model has no scrolling window, or the display was set up in the
    /// cautious mode, which uses no windows. [`InputError::EmptyArea`] or [`InputError::OffGlass`]
    /// if the box is empty or not wholly on the glass. This method also refuses the fonts that the
    /// model lacks, and whatever [`Vfd::scroll_text`] refuses.
    pub fn scroll_text(
        &mut self,
        line: Paragraph,
        repeat: Repeat,
        dots_per_second: u16,
    ) -> Result<(), Error> {
        self.check_box(line)?;
        let outcome = self.panel.scroll(Some((line, repeat, dots_per_second)));
        require(self.part, Feature::Scrolling, outcome)
    }

    /// Ends [`scroll_text`](Self::scroll_text).
    ///
    /// # Errors
    ///
    /// [`Error::Lacks`] if the model has no scrolling window, or the display was set up in the
    /// cautious mode, which uses no windows.
    pub fn stop_scrolling(&mut self) -> Result<(), Error> {
        require(self.part, Feature::Scrolling, self.panel.scroll(None))
    }

    /// Stores text as macro 0, which the module runs at power-up. If a brightness has been set, the
    /// macro sets it as well. Each call wears the EEPROM.
    ///
    /// # Errors
    ///
    /// [`Error::Lacks`] if the model has no EEPROM. [`InputError::EmptyArea`] or
    /// [`InputError::OffGlass`] if the box is empty or not wholly on the glass,
    /// [`InputError::UnsupportedFont`] if the model lacks the font, and
    /// [`InputError::TextOverflow`] if the text does not fit the box. Text that is too long for a
    /// macro is refused too.
    pub fn store_greeting(&mut self, paragraph: Paragraph) -> Result<(), Error> {
        self.check_box(paragraph)?;
        require(self.part, Feature::Macros, self.panel.store_greeting((paragraph, self.brightness)))
    }

    /// Reads and clears the module's checksum. See
    /// [`Vfd::read_checksum`](crate::Vfd::read_checksum).
    ///
    /// # Errors
    ///
    /// [`Error::Lacks`] if the model has no checksum, or the link cannot read.
    pub fn read_checksum(&mut self) -> Result<Checksum, Error> {
        require(self.part, Feature::Checksum, self.panel.read_checksum())
    }

    /// Sends `bytes` unchanged. `busy` is the longest time that the module may need for each byte.
    /// See [`Vfd::write_raw`](crate::Vfd::write_raw).
    pub fn write_raw(&mut self, bytes: &[u8], busy: Duration) -> Result<(), Error> {
        Ok(self.panel.write_raw(bytes, busy)?)
    }

    /// Checks that a paragraph's box is on the glass before any of its several commands is sent.
    fn check_box(&self, Paragraph { area, .. }: Paragraph) -> Result<(), InputError> {
        let fault = if area.is_zero_sized() { InputError::EmptyArea } else { InputError::OffGlass };
        Area::on(self.part.size(), area).map(drop).ok_or(fault)
    }
}

impl Label<'_, AnyVfd> {
    /// Makes a line that is too long for the box stand still for a second and then scroll, as on a
    /// [`Screen`](crate::Screen). `elapsed` is the time since this text first appeared. The
    /// application must keep drawing and showing frames for the text to move.
    pub fn scrolling(mut self, elapsed: Duration) -> Self {
        self.options.scroll(elapsed);
        self
    }

    /// Puts the label on the display's screen, with `text` as its whole content.
    ///
    /// # Errors
    ///
    /// [`InputError::TooManyLabels`] if the frame already has 64 labels. The frame then stays as it
    /// was.
    pub fn write_str(self, text: &str) -> Result<(), InputError> {
        self.screen.panel.label(&self.options, text)
    }

    /// Called by `write!`. The formatted text may be up to 512 bytes of UTF-8; `write_str` has no
    /// limit.
    ///
    /// # Errors
    ///
    /// [`InputError::TooLong`] if the formatted text is over that limit, [`InputError::Format`] if
    /// a value fails to format, and whatever [`write_str`](Self::write_str) refuses.
    pub fn write_fmt(self, arguments: fmt::Arguments<'_>) -> Result<(), InputError> {
        self.write_str(&format(arguments)?)
    }
}

fn require<T>(part: PartNumber, feature: Feature, outcome: Option<Outcome<T>>) -> Result<T, Error> {
    Ok(outcome.ok_or(Error::Lacks(part, feature))??)
}

impl OriginDimensions for AnyVfd {
    fn size(&self) -> Size {
        self.panel.size()
    }
}

impl DrawTarget for AnyVfd {
    type Color = BinaryColor;
    type Error = Infallible;

    fn draw_iter<I>(&mut self, pixels: I) -> Result<(), Infallible>
    where
        I: IntoIterator<Item = Pixel<BinaryColor>>,
    {
        self.panel.draw(&mut pixels.into_iter());
        Ok(())
    }

    fn fill_contiguous<I>(&mut self, area: &Rectangle, colors: I) -> Result<(), Infallible>
    where
        I: IntoIterator<Item = BinaryColor>,
    {
        self.panel.fill_with(area, &mut colors.into_iter());
        Ok(())
    }

    fn fill_solid(&mut self, area: &Rectangle, color: BinaryColor) -> Result<(), Infallible> {
        self.panel.fill(area, color);
        Ok(())
    }
}

impl fmt::Debug for AnyVfd {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AnyVfd").field("part", &self.part).finish_non_exhaustive()
    }
}
