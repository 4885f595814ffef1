//! One picture for graphics and the module's own text. No I/O.
//!
//! A label is taken apart as it is written. Each character that the module can draw becomes a
//! [cell](cells), and the others are [drawn](layers) into the canvas. Which is which depends on
//! the frame alone, so equal frames give an equal glass.

mod cells;
pub(crate) mod changes;
mod compositor;
pub(crate) mod label;
mod layers;
pub(crate) mod layout;
mod marquee;
pub(crate) mod mend;
mod placement;
mod planes;
pub(crate) mod scrolling;
mod sharing;
mod shift;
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
use mend::Sweep;
use planes::Planes;
use scrolling::Scroller;
use sharing::Recent;
use view::View;

/// What a round of a flush does, in this order.
#[derive(Clone, Copy, Debug)]
#[repr(u8)] // so that a new screen is all zeros
pub(crate) enum Stage {
    PrepareMarquee,
    Text(CellCursor),
    /// The dots that are unknown.
    Repaint(Sweep),
    Plan {
        has_skipped: bool,
    },
    /// The dots of the plan's strokes that were skipped.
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
/// Whatever is drawn later lies on top, be it a label or graphics. The driver draws a character
/// itself, with a glyph of the same size, where the module cannot: over other graphics, at the
/// edge of its box, in a font that the model lacks, on a turned screen, and on the GU256x8.
///
/// A frame holds up to `LABELS` labels, with `CHARACTERS` characters for the module to draw.
/// The screen takes four bits of RAM for each dot, and 8 bytes for each of those characters. A new
/// one is all zeros, so a `static` takes no flash.
pub struct Screen<M: Model, const LABELS: usize = 24, const CHARACTERS: usize = 224> {
    pub(crate) stage: Stage,
    /// Set by the first label that scrolls.
    pub(crate) scroller: Option<Scroller<EncoderOf<M>>>,
    offset: Point,
    has_unknown: bool,
    pub(crate) canvas: Canvas<M>,
    /// See [`planes`].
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

    /// A label whose first line lies along the top of `rectangle`.
    ///
    /// It lets the graphics under it show through. One with the same box and alignments as an
    /// earlier label of the frame takes its place: the earlier text goes, and graphics and other
    /// labels stay. Fonts other than the mini one have a fixed width.
    pub fn label(&mut self, rectangle: Rectangle, font: Font) -> Label<'_, Self> {
        Label { screen: self, options: Options::new(LabelStyle::new::<M>(rectangle, font)) }
    }

    /// The first line of `text` as a [`scrolling`](Label::scrolling) label, for a program that may
    /// show no further frame.
    ///
    /// Where the module can scroll it, it does so from the first frame on: the text starts at the
    /// left with no pause, and has the module's look-alikes for characters other than ASCII.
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

    /// Turns all that is drawn from now on by a [`Rotation`](crate::graphics::Rotation), or turns
    /// and mirrors it by an [`Orientation`]. The module cannot turn its own text, so labels then
    /// cost what graphics do.
    pub fn set_orientation(&mut self, orientation: impl Into<Orientation>) {
        self.canvas.orientation = orientation.into();
        self.recent.clear();
    }

    /// Shows the whole picture `offset` dots from its usual place on the glass: all that has been
    /// drawn, and all that is drawn from now on. A few dots every few minutes spread the burn-in.
    ///
    /// What passes an edge is cut off until the next frame that starts with `clear`, so leave a
    /// margin. The offset is in the glass's own coordinates, whatever the orientation.
    pub fn set_offset(&mut self, offset: Point) {
        /// Any further is off every glass too.
        const FURTHEST: Point = Point::new_equal(256);
        let offset = offset.component_min(FURTHEST).component_max(-FURTHEST);
        let by = offset - core::mem::replace(&mut self.offset, offset);
        if by != Point::zero() {
            self.recent.clear();
            shift::shift(&mut self.frame(), by);
        }
    }

    /// See [`Canvas::invalidate`].
    pub const fn invalidate(&mut self) {
        self.canvas.invalidate();
    }

    /// The same, with no more than `size` of its dots: at least 1 by 8.
    #[allow(dead_code, reason = "it is for the run-time display, which is optional")]
    pub(crate) fn cropped(self, size: Size) -> Self {
        Self { canvas: self.canvas.cropped(size), ..self }
    }

    pub(crate) fn enable_scrolling(&mut self) {
        self.scroller = Scroller::IF_ANY;
    }

    pub(crate) fn write_label(&mut self, options: &Options, text: &str) -> Result<(), InputError> {
        options.write(&mut self.frame(), text)
    }

    /// Whether a plan's stroke could meet the module's text or an unknown dot.
    pub(crate) fn may_have_masked(&self) -> bool {
        self.has_unknown || !self.cells.list.is_empty() || self.marquee.run().is_some()
    }

    pub(crate) fn frame(&mut self) -> Compositor<'_> {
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
    /// Has a line that is too long for the box stand for a second, and then run leftwards through
    /// it for ever, at 35 dots a second. Give the time since the text came, and keep showing frames.
    ///
    /// The GU160x64 and GU128x64 scroll one such label by themselves, in window 1, and then nothing
    /// is sent until it changes. The driver moves any other, and one that is inverted, has several
    /// lines, over 255 characters or one that the font lacks, or has graphics in its box. It also
    /// takes over a text whose sending other calls have cut short four times in a row.
    ///
    /// A flush undoes what other commands have done to that window or to its speed.
    pub fn scrolling(mut self, elapsed: Duration) -> Self {
        self.screen.enable_scrolling();
        self.options.scroll(elapsed);
        self
    }

    /// Puts the label on the screen. If the screen has no room for it, the frame stays as it was.
    pub fn write_str(self, text: &str) -> Result<(), InputError> {
        self.screen.write_label(&self.options, text)
    }

    /// What `write!` calls. It takes up to 512 bytes of UTF-8; `write_str` has no limit.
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
        let mut compositor = self.frame();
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

    /// It also takes away the labels that it covers.
    fn fill_solid(&mut self, area: &Rectangle, color: BinaryColor) -> Result<(), Infallible> {
        self.frame().fill(*area, color.is_on());
        Ok(())
    }

    /// Starts a frame: it also takes away every label and marquee.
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
