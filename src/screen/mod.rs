//! [`Screen`]: one picture that holds both graphics and text in the module's own fonts. No I/O.
//!
//! A label is split into characters as it is written. Each character that the module can draw is
//! stored as a character code and a position (see [`cells`]). The driver draws the other characters
//! into the canvas as dots (see [`layers`]). Who draws a character depends only on what the frame
//! contains, so equal frames always look the same.

mod cells;
pub(crate) mod changes;
pub(crate) mod compositor;
pub(crate) mod label;
mod layers;
pub(crate) mod layout;
mod marquee;
mod placement;
mod planes;
pub(crate) mod scrolling;
mod sharing;
mod shift;
pub(crate) mod sweep;
mod view;

use core::convert::Infallible;
use core::fmt;
use core::time::Duration;

use bytemuck::bytes_of_mut;
use embedded_graphics_core::Pixel;
use embedded_graphics_core::draw_target::DrawTarget;
use embedded_graphics_core::geometry::{OriginDimensions, Point, Size};
use embedded_graphics_core::pixelcolor::BinaryColor;
use embedded_graphics_core::primitives::Rectangle;

use crate::InputError;
use crate::geometry::Storage;
use crate::graphics::{Canvas, Orientation, visible_pixels};
use crate::model::Model;
use crate::model::facts::EncoderOf;
use crate::text::{Font, Typesetter, format};
use cells::{Cell, Cells};
use changes::CellCursor;
use compositor::Compositor;
pub use label::Label;
use label::Options;
use layers::{Layer, Layers, Overlaps};
use layout::LabelStyle;
use marquee::Marquee;
use planes::Planes;
use scrolling::Scroller;
use sharing::Recent;
use sweep::Sweep;
use view::View;

/// The stages that a flush goes through to send a screen's changes, in the order in which they run.
#[derive(Clone, Copy, Debug)]
#[repr(u8)] // so that a new screen is all zeros
pub(crate) enum Stage {
    PrepareMarquee,
    Text(CellCursor),
    /// Repaints the dots whose state on the glass is unknown.
    Repaint(Sweep),
    /// Sends the drawing commands that the graphics planner chose, skipping those that would
    /// overwrite the module's text.
    Plan {
        has_skipped: bool,
    },
    /// Paints the dots that are still wrong because the `Plan` stage skipped drawing commands that
    /// would have overwritten the module's text.
    Leftovers(Sweep),
    StartMarquee,
}

/// The whole glass as a [`DrawTarget`] that also takes labels in the module's own fonts.
///
/// Redraw all of it for each frame, starting with [`clear`](Self::clear), and then call
/// [`show`](crate::Vfd::show). That sends only the dots and characters that have changed, and a
/// character that the module draws costs a fraction of what its dots would.
///
/// ```
/// # use noritake_vfd::sim::{Module, Simulator};
/// # use noritake_vfd::{Vfd, transport::Spi};
/// # let sim = Simulator::new(Module::GU160X64);
/// # let mut vfd = Vfd::new(Gu160x64, Spi::new(sim.spi()), sim.delay()).init()?;
/// use embedded_graphics::{pixelcolor::BinaryColor, prelude::*, primitives::Rectangle};
/// use noritake_vfd::model::Gu160x64;
/// use noritake_vfd::text::{Align, Font};
///
/// let mut screen = Gu160x64::screen();
/// for percent in [100, 99] {
///     screen.clear(BinaryColor::Off)?;
///     let bar = Rectangle::new(Point::new(0, 20), Size::new(percent, 6));
///     screen.fill_solid(&bar, BinaryColor::On)?;
///     let corner = Rectangle::new(Point::new(100, 0), Size::new(60, 14));
///     write!(screen.label(corner, Font::LARGE).aligned(Align::Right), "{percent}%")?;
///     vfd.show(&mut screen)?;
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// Whatever is drawn later lies on top, whether it is a label or graphics. Where the module cannot
/// draw a character, the driver draws it as dots, with a glyph of the same size. That happens over
/// other graphics, at the edge of the label's box, in a font that the model lacks, on a rotated
/// screen, and always on the GU256x8.
///
/// A frame holds up to `LABELS` labels. The module draws up to `CHARACTERS` of their characters,
/// and the driver draws the rest. The screen takes four bits of RAM for each dot, and 8 bytes for
/// each of the `CHARACTERS`. A new screen is all zeros, so putting one in a `static` takes no
/// flash.
pub struct Screen<M: Model, const LABELS: usize = 24, const CHARACTERS: usize = 224> {
    pub(crate) stage: Stage,
    /// The functions that run a marquee on the module. This is `None` until the first scrolling
    /// label is written, so that firmware with no scrolling labels does not link those functions.
    pub(crate) scroller: Option<Scroller<EncoderOf<M>>>,
    offset: Point,
    has_unknown: bool,
    pub(crate) canvas: Canvas<M>,
    /// Marks the dots where the canvas's record of the glass is not valid: those under the module's
    /// own text, and those whose state is unknown. See [`planes`].
    masked: <M as Storage>::Picture,
    drawn: <M as Storage>::Picture,
    overlaps: Overlaps,
    labels: heapless::Vec<Layer, LABELS>,
    recent: Recent<Options>,
    cells: Cells<heapless::Vec<Cell, CHARACTERS>>,
    pub(crate) marquee: Marquee,
}

impl<M: Model, const LABELS: usize, const CHARACTERS: usize> Screen<M, LABELS, CHARACTERS> {
    /// A dark screen.
    pub const fn new() -> Self {
        Self {
            stage: Stage::PrepareMarquee,
            scroller: None,
            offset: Point::zero(),
            has_unknown: false,
            canvas: Canvas::new(),
            masked: M::BLANK,
            drawn: M::BLANK,
            overlaps: Overlaps::NONE,
            labels: heapless::Vec::new(),
            recent: Recent::new(),
            cells: Cells::new(),
            marquee: Marquee::NONE,
        }
    }

    /// Starts a label in the box `rectangle`. By default its text begins at the top left.
    ///
    /// The graphics under a label show through it. A label replaces an earlier one that has the
    /// same box and alignments; graphics and other labels stay. All fonts but the mini font are
    /// laid out with a fixed width.
    ///
    /// Labels with different alignments can share a box, and never print over each other. The label
    /// that is aligned further right stays whole, and the other label gets the room that is left.
    /// If their horizontal alignments are equal, the lower label stays whole.
    ///
    /// If the label that must give way has more than 64 bytes of text, write it second. If it is
    /// written first, it is cut off where the later label begins, with no ellipsis.
    pub fn label(&mut self, rectangle: Rectangle, font: Font) -> Label<'_, Self> {
        Label { screen: self, options: Options::new(LabelStyle::new::<M>(rectangle, font)) }
    }

    /// Shows the first line of `text` as a [`scrolling`](Label::scrolling) label. Use this in a
    /// program that might show only one frame.
    ///
    /// If the module can scroll the text by itself, scrolling starts with the first frame, from the
    /// left and with no pause. Non-ASCII characters that the module lacks are then shown as
    /// look-alikes.
    ///
    /// # Errors
    ///
    /// [`InputError::TooManyLabels`] if the frame already has `LABELS` labels. The frame then stays
    /// as it was.
    pub fn marquee(
        &mut self,
        rectangle: Rectangle,
        font: Font,
        text: &str,
        elapsed: Duration,
    ) -> Result<(), InputError> {
        self.enable_scrolling();
        self.write_label(&Options::marquee(LabelStyle::new::<M>(rectangle, font), elapsed), text)
    }

    /// Rotates everything that is drawn from now on by a [`Rotation`](crate::graphics::Rotation),
    /// or rotates and mirrors it by an [`Orientation`]. The module cannot rotate its own text, so
    /// labels are then as slow as graphics.
    pub fn set_orientation(&mut self, orientation: impl Into<Orientation>) {
        self.canvas.orientation = orientation.into();
        self.recent.clear();
    }

    /// Moves the whole picture `offset` dots from its usual place on the glass. This applies to
    /// what has been drawn already and to what is drawn later. Moving by a few dots every few
    /// minutes spreads the burn-in.
    ///
    /// Anything that moves past an edge is lost until it is drawn again after a `clear`, so leave a
    /// margin. The offset is in the glass's own coordinates, whatever the orientation.
    pub fn set_offset(&mut self, offset: Point) {
        /// The limit on the offset. 256 dots are enough to move the picture off the largest glass.
        const FURTHEST: Point = Point::new_equal(256);
        let offset = offset.component_min(FURTHEST).component_max(-FURTHEST);
        let by = offset - core::mem::replace(&mut self.offset, offset);
        if by != Point::zero() {
            self.recent.clear();
            shift::shift(&mut self.compositor(), by);
        }
    }

    /// Tells the driver that the module may have lost power, so that the next flush sends
    /// everything again. See [`Canvas::invalidate`].
    pub const fn invalidate(&mut self) {
        self.canvas.invalidate();
    }

    /// Limits the screen to `size`, for a glass that is smaller than the model's. `size` must be at
    /// least 1 by 8 dots.
    #[allow(dead_code, reason = "it is for the run-time display, which is optional")]
    pub(crate) fn cropped(self, size: Size) -> Self {
        Self { canvas: self.canvas.cropped(size), ..self }
    }

    pub(crate) fn enable_scrolling(&mut self) {
        self.scroller = Scroller::IF_ANY;
    }

    pub(crate) fn write_label(&mut self, options: &Options, text: &str) -> Result<(), InputError> {
        options.write(&mut self.compositor(), text)
    }

    /// Whether any dot may be under the module's text or in an unknown state. If so, each planned
    /// drawing command must be checked against those dots.
    pub(crate) fn may_have_masked(&self) -> bool {
        self.has_unknown || !self.cells.list.is_empty() || self.marquee.run().is_some()
    }

    #[inline(never)] // saves 900 bytes of flash
    pub(crate) fn compositor(&mut self) -> Compositor<'_> {
        let (glass, canvas) = (self.canvas.glass(), &mut self.canvas);
        let planes = Planes {
            wanted: bytes_of_mut(&mut canvas.wanted),
            drawn: bytes_of_mut(&mut self.drawn),
            shown: bytes_of_mut(&mut canvas.shown),
            masked: bytes_of_mut(&mut self.masked),
            has_unknown: &mut self.has_unknown,
            stride: Canvas::<M>::STRIDE,
            glass,
        };
        Compositor {
            layers: Layers { planes, overlaps: &mut self.overlaps, labels: &mut self.labels },
            cells: &mut self.cells,
            marquee: &mut self.marquee,
            recent: &mut self.recent,
            view: View {
                glass: glass.size(),
                orientation: canvas.orientation,
                offset: self.offset,
            },
            typesetters: Typesetter::for_labels::<M>,
            digest: &mut canvas.flush_state.digest,
        }
    }
}

impl<M: Model, const LABELS: usize, const CHARACTERS: usize>
    Label<'_, Screen<M, LABELS, CHARACTERS>>
{
    /// Scrolls a line that is too long for the box. The line stands still for a second, and then
    /// runs leftwards for ever at 35 dots a second. `elapsed` is the time since the text first
    /// appeared. The application must keep drawing and showing frames.
    ///
    /// The GU160x64 and GU128x64 can scroll one such label by themselves, in the module's window 1,
    /// and nothing more is sent until the label changes. The driver moves every other scrolling
    /// label, frame by frame. That includes a label that is inverted, has several lines, has over
    /// 255 characters, has a character that the font lacks, or lies over graphics. The driver also
    /// takes over if other calls interrupt the sending of the text to the module four times in a
    /// row.
    ///
    /// If other commands change window 1 or the scrolling speed, the next flush restores them.
    pub fn scrolling(mut self, elapsed: Duration) -> Self {
        self.screen.enable_scrolling();
        self.options.scroll(elapsed);
        self
    }

    /// Puts the label on the screen, with `text` as its whole text.
    ///
    /// # Errors
    ///
    /// [`InputError::TooManyLabels`] if the frame already has `LABELS` labels. The frame then stays
    /// as it was.
    pub fn write_str(self, text: &str) -> Result<(), InputError> {
        self.screen.write_label(&self.options, text)
    }

    /// Like [`write_str`](Self::write_str), for the `write!` macro.
    ///
    /// # Errors
    ///
    /// As for `write_str`, and also [`InputError::TooLong`] if the text is over 512 bytes of UTF-8,
    /// or [`InputError::Format`] if a value fails to format itself.
    pub fn write_fmt(self, arguments: fmt::Arguments<'_>) -> Result<(), InputError> {
        self.write_str(&format(arguments)?)
    }
}

impl<M: Model, const LABELS: usize, const CHARACTERS: usize> DrawTarget
    for Screen<M, LABELS, CHARACTERS>
{
    type Color = BinaryColor;
    type Error = Infallible;

    fn draw_iter<I>(&mut self, pixels: I) -> Result<(), Infallible>
    where
        I: IntoIterator<Item = Pixel<BinaryColor>>,
    {
        let mut compositor = self.compositor();
        pixels.into_iter().for_each(|Pixel(point, color)| compositor.set(point, color.is_on()));
        Ok(())
    }

    fn fill_contiguous<I>(&mut self, area: &Rectangle, colors: I) -> Result<(), Infallible>
    where
        I: IntoIterator<Item = BinaryColor>,
    {
        if self.labels.is_empty() && self.offset == Point::zero() {
            return self.canvas.fill_contiguous(area, colors);
        }
        self.draw_iter(visible_pixels(self.size(), *area, colors.into_iter()))
    }

    /// Fills `area`, and removes the labels whose boxes lie wholly inside it.
    fn fill_solid(&mut self, area: &Rectangle, color: BinaryColor) -> Result<(), Infallible> {
        self.compositor().fill(*area, color.is_on());
        Ok(())
    }

    /// Starts a new frame: fills the screen, and removes every label and marquee.
    fn clear(&mut self, color: BinaryColor) -> Result<(), Infallible> {
        self.fill_solid(&Rectangle::new(Point::zero(), self.size()), color)
    }
}

impl<M: Model, const LABELS: usize, const CHARACTERS: usize> OriginDimensions
    for Screen<M, LABELS, CHARACTERS>
{
    fn size(&self) -> Size {
        self.canvas.size()
    }
}

impl<M: Model, const LABELS: usize, const CHARACTERS: usize> Default
    for Screen<M, LABELS, CHARACTERS>
{
    fn default() -> Self {
        Self::new()
    }
}

impl<M: Model, const LABELS: usize, const CHARACTERS: usize> fmt::Debug
    for Screen<M, LABELS, CHARACTERS>
{
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Screen")
            .field("size", &self.size())
            .field("labels", &self.labels.len())
            .finish_non_exhaustive()
    }
}
