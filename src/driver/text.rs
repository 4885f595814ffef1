//! Writing Unicode text in the module's own fonts.

use core::fmt;

use embedded_graphics_core::geometry::Point;
use embedded_graphics_core::primitives::Rectangle;

use super::commands::commands;
use super::engine::EncoderOf;
use super::engine::jobs::Characters;
use super::{AsyncVfd, Vfd};
use crate::driver::mode;
use crate::driver::mode::{asynch, blocking};
use crate::model::Model;
use crate::model::firmware::Firmware;
use crate::modes::both_modes;
use crate::protocol::{Checked, EncodeText, Encoder};
use crate::text::alphabet::Alphabet;
use crate::text::{Align, Font, Layout, Typesetter, format};
use crate::transport::{AsyncTransport, Link};
use crate::{Error, InputError};

/// Writes text at a point or in a box. `V` is where the text goes: a driver, or a
/// [`Macro`](crate::gu600::Macro) for the module's EEPROM.
///
/// The `write!` macro works on a text writer, and returns the driver's own error type. If a text
/// does not fit, none of it is sent. LF, CRLF and CR start a new line, and tab stops are 8 spaces
/// apart.
///
/// ```
/// # use noritake_vfd::sim::{Module, Simulator};
/// # use noritake_vfd::{Vfd, model::Gu128x64, transport::Spi};
/// # let sim = Simulator::new(Module::GU128X64);
/// # let mut vfd = Vfd::new(Gu128x64, Spi::new(sim.spi()), sim.delay()).init()?;
/// use embedded_graphics::{prelude::*, primitives::Rectangle};
/// use noritake_vfd::text::Align;
///
/// write!(vfd.text_at(Point::new(128, 7)).aligned(Align::Right), "€{:.2}", 4.5)?;
/// let lower_half = Rectangle::new(Point::new(0, 32), Size::new(128, 32));
/// vfd.text_in(lower_half).aligned(Align::Center).write_str("Köln, Москва and a long way on")?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
#[must_use = "it sends nothing until it is written to"]
pub struct TextWriter<'a, V> {
    pub(super) target: &'a mut V,
    pub(super) text_box: TextBox,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct TextBox {
    pub layout: Layout,
    /// `Err` if the box is empty or off the glass. Every write then returns this error.
    refusal: Checked,
    clipped: bool,
}

impl TextBox {
    pub fn at<M: Model>(encoder: &EncoderOf<M>, point: Point) -> Self {
        let mut glass = encoder.glass().whole();
        glass.bottom -= u8::from(!EncoderOf::<M>::TEXT_ON_LAST_ROW);
        let typesetter = Typesetter::of::<M>(encoder.font());
        let layout = Layout::at(typesetter, point, glass, EncoderOf::<M>::TEXT_GRID);
        Self { layout, refusal: Ok(()), clipped: false }
    }

    pub fn within<M: Model>(encoder: &EncoderOf<M>, rectangle: Rectangle) -> Self {
        let text_box = Self::at::<M>(encoder, Point::zero());
        match encoder.glass().area(rectangle) {
            Ok(area) => Self { layout: text_box.layout.within(area), ..text_box },
            Err(error) => Self { refusal: Err(error), ..text_box },
        }
    }

    /// Checks that the box is valid and that `text` fits, by laying the text out without sending
    /// it.
    ///
    /// Text that does not fit must be refused before any of it is sent. There is no buffer for the
    /// placed glyphs, so the text is laid out twice: once here, and again as it is sent.
    pub fn check(&self, text: &str) -> Checked {
        self.refusal?;
        let mut trial = self.layout.place(text);
        trial.by_ref().for_each(drop);
        if trial.has_overflowed && !self.clipped { Err(InputError::TextOverflow) } else { Ok(()) }
    }
}

impl<V> TextWriter<'_, V> {
    /// Aligns each line within the box given to `text_in`, or relative to the point given to
    /// `text_at`. For centred or right-aligned text, give a whole line in one write.
    pub fn aligned(mut self, align: Align) -> Self {
        self.text_box.layout = self.text_box.layout.aligned(align);
        self
    }

    /// Leaves out the characters that do not fit, instead of refusing the text.
    pub fn clipped(mut self) -> Self {
        self.text_box.clipped = true;
        self
    }

    /// Sets the character that is shown in place of one that the font cannot show. See
    /// [`Typesetter::with_replacement`].
    pub fn with_replacement(mut self, replacement: char) -> Self {
        self.text_box.layout.typesetter =
            self.text_box.layout.typesetter.with_replacement(replacement);
        self
    }
}

macro_rules! text_writers {
    ($([$($generics:tt)*] $target:ty, $($encoder:ident).+;)*) => {$(
        /// # Text in the module's own fonts
        ///
        /// Every model has these.
        impl<$($generics)*> $target {
            /// Returns a writer that uses the selected font. The text starts at `point`, which is
            /// the dot just below the first character's bottom left corner.
            ///
            /// The GU256x8 has a single line of text, at y = 7. Its characters start at x = 0, 6,
            /// 12 and so on.
            pub fn text_at(&mut self, point: Point) -> TextWriter<'_, Self> {
                TextWriter { text_box: TextBox::at::<M>(&self.$($encoder).+, point), target: self }
            }

            /// Returns a writer that uses the selected font, and wraps its text inside `rectangle`.
            pub fn text_in(&mut self, rectangle: Rectangle) -> TextWriter<'_, Self> {
                TextWriter { text_box: TextBox::within::<M>(&self.$($encoder).+, rectangle), target: self }
            }
        }
    )*};
}

pub(super) use text_writers;

text_writers! {
    [M: Model, T: Link, D] Vfd<M, T, D>, engine.encoder;
    [M: Model, T: Link, D] AsyncVfd<M, T, D>, engine.encoder;
}

commands! {
    /// # Fonts and character codes
    ///
    /// Every model has these.
    with macros where [Firmware];

    /// Selects the font for text and character codes.
    ///
    /// # Errors
    ///
    /// [`InputError::UnsupportedFont`] if the model lacks the font, its code page or its spacing.
    fn set_font(font: Font) => command(&[]) |encoder, out| encoder.set_font(font, out)?;

    /// Writes raw character codes of the selected font at the cursor. Use this for glyphs that no
    /// Unicode character maps to.
    ///
    /// # Errors
    ///
    /// [`InputError::ControlCode`] for a code that the module would take for a command, and
    /// [`InputError::TooLong`] for more than 255 codes.
    fn write_codes(codes: &[u8]) => command(codes) |encoder, out| encoder.codes(codes, out)?;
}

both_modes!(
    impl<M: Model, T: Transport, D: DelayNs> TextWriter<'_, Vfd<M, T, D>> {
        /// Writes `text` where the last write ended.
        ///
        /// # Errors
        ///
        /// [`InputError::TextOverflow`] if the text does not fit and the writer is not
        /// [`clipped`](Self::clipped). [`InputError::EmptyArea`] or [`InputError::OffGlass`] if the
        /// box has no dots or is not wholly on the glass. In those cases nothing is sent.
        pub async fn write_str(&mut self, text: &str) -> Result<(), Error<T::Error>> {
            self.text_box.check(text)?;
            let mut characters = Characters(self.text_box.layout.place(text));
            io!(self.target.run(&mut characters))?;
            self.text_box.layout = characters.0.layout;
            Ok(())
        }
    }
);

impl<M: Model, T: blocking::Transport, D: blocking::DelayNs> TextWriter<'_, Vfd<M, T, D>> {
    /// Like `write_str`, for the `write!` macro.
    ///
    /// # Errors
    ///
    /// As for `write_str`, and also [`InputError::Format`] if a value fails to format itself, or
    /// [`InputError::TooLong`] if the text is over 512 bytes of UTF-8. On an
    /// [`Ascii`](crate::model::Ascii) model that limit is 64 bytes.
    pub fn write_fmt(&mut self, arguments: fmt::Arguments<'_>) -> Result<(), Error<T::Error>> {
        M::alphabet().format(arguments, |text| self.write_str(text))?
    }
}

impl<'a, M: Model, T: AsyncTransport, D: asynch::DelayNs> TextWriter<'a, AsyncVfd<M, T, D>> {
    /// Like `write_str`, for the `write!` macro.
    ///
    /// `write!(...).await` holds the format arguments across the `await`, and they are not `Send`.
    /// Where the future must be `Send`, as in `tokio::spawn`, use three statements:
    /// `let mut writer = vfd.text_at(point);`, then `let sending = write!(writer, ...);`, then
    /// `sending.await?;`.
    ///
    /// # Errors
    ///
    /// As for `write_str`, and also [`InputError::Format`] if a value fails to format itself, or
    /// [`InputError::TooLong`] if the text is over 512 bytes of UTF-8.
    pub fn write_fmt<'w>(
        &'w mut self,
        arguments: fmt::Arguments<'_>,
    ) -> impl Future<Output = Result<(), Error<T::Error>>> + use<'w, 'a, M, T, D> {
        let text = format(arguments);
        async move { self.write_str(&text?).await }
    }
}

/// For code that takes any `fmt::Write`. The cause of an error is lost, because `fmt::Error` cannot
/// carry one.
impl<M: Model, T: blocking::Transport, D: blocking::DelayNs> fmt::Write
    for TextWriter<'_, Vfd<M, T, D>>
{
    fn write_str(&mut self, text: &str) -> fmt::Result {
        Self::write_str(self, text).map_err(|_| fmt::Error)
    }

    fn write_fmt(&mut self, arguments: fmt::Arguments<'_>) -> fmt::Result {
        Self::write_fmt(self, arguments).map_err(|_| fmt::Error)
    }
}
