//! One picture for graphics and the module's own text. No I/O.
//!
//! A label is taken apart as it is written. Each character that the module can draw becomes a
//! [cell](cells), and the others are [drawn](lettering) into the canvas. Which is which depends on
//! the frame alone, so equal frames give an equal glass.

pub(crate) mod cells;
pub(crate) mod label;
mod lettering;
pub(crate) mod marquee;
pub(crate) mod mend;
pub(crate) mod planes;
mod roster;

use core::convert::Infallible;
use core::fmt;

use bytemuck::bytes_of_mut;
use embedded_graphics_core::Pixel;
use embedded_graphics_core::draw_target::DrawTarget;
use embedded_graphics_core::geometry::{OriginDimensions, Point, Size};
use embedded_graphics_core::pixelcolor::BinaryColor;
use embedded_graphics_core::primitives::Rectangle;

use crate::geometry::{Area, Dot, Glass, Storage};
use crate::graphics::{Canvas, Orientation, visible_pixels};
use crate::model::Model;
use cells::Cells;
pub use label::Label;
use lettering::{Buried, Lettering};
use marquee::Marquee;
use mend::Sweep;
use planes::Planes;
use roster::Written;

/// What a round of a flush does, in this order.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Stage {
    StopMarquee,
    /// The cells from this place on.
    Text(Dot),
    /// The dots that are unknown.
    Erase(Sweep),
    Plan,
    /// The dots that the plan could not reach.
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
/// The screen takes four bits of RAM for each dot, and 7 bytes for each of those characters.
pub struct Screen<M: Model, const LABELS: usize = 24, const CHARACTERS: usize = 224> {
    pub(crate) canvas: Canvas<M>,
    /// See [`planes`].
    foreign: <M as Storage>::Picture,
    /// See [`lettering`].
    lettered: <M as Storage>::Picture,
    buried: Buried,
    pub(crate) cells: Cells<CHARACTERS>,
    labels: heapless::Vec<Written, LABELS>,
    pub(crate) marquee: Marquee,
    pub(crate) stage: Stage,
}

impl<M: Model, const LABELS: usize, const CHARACTERS: usize> Screen<M, LABELS, CHARACTERS> {
    /// A dark screen.
    pub const fn new() -> Self {
        Self {
            canvas: Canvas::new(),
            foreign: M::BLANK,
            lettered: M::BLANK,
            buried: Buried::NONE,
            cells: Cells::new(),
            labels: heapless::Vec::new(),
            marquee: Marquee::NONE,
            stage: Stage::StopMarquee,
        }
    }

    /// Turns or mirrors all that is drawn from now on. The module cannot turn its own text, so
    /// labels then cost what graphics do.
    pub fn set_orientation(&mut self, orientation: impl Into<Orientation>) {
        self.canvas.turn(orientation.into());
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

    fn glass(&self) -> Glass {
        Glass::new(self.canvas.footprint().size)
    }

    pub(crate) fn planes(&mut self) -> Planes<'_> {
        self.cells_and_planes().1
    }

    pub(crate) fn cells_and_planes(&mut self) -> (&mut Cells<CHARACTERS>, Planes<'_>) {
        let (glass, stride) = (self.glass(), Canvas::<M>::STRIDE);
        let (wanted, shown) = self.canvas.pictures();
        let foreign = bytes_of_mut(&mut self.foreign);
        (&mut self.cells, Planes { wanted, shown, foreign, stride, glass })
    }

    fn lettering(&mut self) -> Lettering<'_> {
        self.text_and_lettering().2
    }

    fn text_and_lettering(&mut self) -> (&mut Cells<CHARACTERS>, &Marquee, Lettering<'_>) {
        let lettering = Lettering {
            wanted: self.canvas.pictures().0,
            lettered: bytes_of_mut(&mut self.lettered),
            buried: &mut self.buried,
            labels: &self.labels,
            stride: Canvas::<M>::STRIDE,
        };
        (&mut self.cells, &self.marquee, lettering)
    }

    /// See [`Cells::settle`].
    pub(crate) fn settle(&mut self) {
        let window = self.marquee.window();
        let (cells, mut planes) = self.cells_and_planes();
        cells.settle(window, &mut planes);
    }

    /// Takes the glass to be dark.
    pub(crate) fn assume_blank(&mut self) {
        self.settle();
        let (cells, mut planes) = self.cells_and_planes();
        cells.doubt(Area::ALL, &mut planes);
        planes.make_dark(Area::ALL);
        self.marquee.forget();
    }

    /// Forgets what the glass shows in `area`.
    pub(crate) fn doubt(&mut self, area: Area) {
        let lost = self.marquee.doubt(area);
        self.doubt_around_marquee(area);
        self.doubt_around_marquee(lost);
    }

    /// The same, but the marquee is still taken to run.
    pub(crate) fn doubt_around_marquee(&mut self, area: Area) {
        self.settle();
        let window = self.marquee.window();
        let (cells, mut planes) = self.cells_and_planes();
        planes.make_unknown(area);
        cells.doubt(area, &mut planes);
        planes.reserve(window.intersection(area));
    }

    /// Whether `area` may have text of the module's whose dots are not reserved.
    fn may_have_unsent(&self, area: Area) -> bool {
        self.cells.may_have_unsent(area) || self.marquee.wanted_area().meets(area)
    }

    /// Makes way for drawing in `area` of the glass: the text there is drawn by the driver after
    /// all, as it is about to be changed.
    fn uncover(&mut self, area: Area) {
        if self.marquee.wanted_area().meets(area) {
            self.draw_marquee();
        }
        let glass = self.glass().whole();
        let (cells, _, mut lettering) = self.text_and_lettering();
        for cell in cells.meeting(area) {
            if let Some(code) = cell.wanted.take() {
                let (character, left) = (cell.character(code.get()), cell.at.x.into());
                label::draw_code::<M>(&mut lettering, cell.label, character, left, glass);
            }
        }
    }

    /// Makes way for drawing at `point` of the screen, and gives its dot of the glass.
    fn uncover_point(&mut self, point: Point) -> Option<Dot> {
        let dot = self.canvas.orientation().dot(self.glass().size(), point)?;
        if self.planes().is_foreign(dot) || self.may_have_unsent(dot.into()) {
            self.uncover(dot.into());
        }
        Some(dot)
    }

    /// Takes away the module's text that lies wholly within `area`.
    fn drop_text_within(&mut self, area: Area) {
        let glass = self.glass().whole();
        let within =
            self.cells.meeting(area).filter(|cell| area.holds(cell.area().intersection(glass)));
        within.for_each(|cell| cell.wanted = None);
        if area.holds(self.marquee.wanted_area()) {
            self.marquee.withdraw();
        }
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
        for Pixel(point, color) in pixels {
            let Some(dot) = self.uncover_point(point) else { continue };
            self.lettering().forget_dot(dot);
            self.canvas.set(point, color);
        }
        Ok(())
    }

    fn fill_contiguous<I>(&mut self, area: &Rectangle, colors: I) -> Result<(), Infallible>
    where
        I: IntoIterator<Item = BinaryColor>,
    {
        self.draw_iter(visible_pixels(self.size(), *area, colors.into_iter()))
    }

    /// It also takes away the labels that it covers.
    fn fill_solid(&mut self, area: &Rectangle, color: BinaryColor) -> Result<(), Infallible> {
        if let Some(covered) = self.canvas.orientation().area(self.glass().size(), *area) {
            self.labels.retain(|label| !covered.holds(label.area));
            self.drop_text_within(covered);
            self.uncover(covered);
            self.lettering().forget(covered);
        }
        self.canvas.fill_solid(area, color)
    }

    /// Starts a frame: it also takes away every label and marquee.
    fn clear(&mut self, color: BinaryColor) -> Result<(), Infallible> {
        self.fill_solid(&Rectangle::new(Default::default(), self.size()), color)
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
