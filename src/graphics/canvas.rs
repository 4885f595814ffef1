//! The canvas: a picture in RAM to draw on, with a copy of what the display currently shows.

use core::convert::Infallible;
use core::{fmt, slice};

use bytemuck::{bytes_of, bytes_of_mut, cast_slice, cast_slice_mut};
use embedded_graphics_core::Pixel;
use embedded_graphics_core::draw_target::DrawTarget;
use embedded_graphics_core::geometry::{OriginDimensions, Point, Size};
use embedded_graphics_core::image::GetPixel;
use embedded_graphics_core::pixelcolor::BinaryColor;
use embedded_graphics_core::primitives::Rectangle;

use super::canvas_view::CanvasView;
use super::orientation::{Orientation, clip};
use super::{Bookmark, pages};
use crate::flush_state::FlushState;
use crate::geometry::{Area, Dot, Extent, Glass};
use crate::protocol::stroke::{Axis, Form, Stroke, Strokes};

/// An embedded-graphics [`DrawTarget`] in RAM, which a driver's `show` puts on the glass.
///
/// Drawing never fails or waits. The canvas also remembers what it last showed, so that a flush
/// sends only the difference; that makes two bits of RAM for each dot.
///
/// `S` is a model, for its whole glass, or [`Dots`](crate::model::Dots) for a part of it:
///
/// ```
/// use embedded_graphics::{image::GetPixel, pixelcolor::BinaryColor, prelude::*};
/// use noritake_vfd::graphics::Canvas;
/// use noritake_vfd::model::Dots;
///
/// let mut corner = Canvas::<Dots<32, 12>>::new().at(Point::new(96, 0));
/// let Ok(()) = Pixel(Point::new(3, 4), BinaryColor::On).draw(&mut corner);
/// assert_eq!(corner.pixel(Point::new(3, 4)), Some(BinaryColor::On));
/// ```
pub struct Canvas<S: Extent> {
    left: i16,
    top: i16,
    pub(crate) orientation: Orientation,
    /// The number of columns and of rows that have been cropped off `S::SIZE`.
    cropped: (u8, u8),
    pub(crate) flush_state: FlushState,
    /// How far the current flush has come through the canvas, so that it can resume if interrupted.
    pub(crate) bookmark: Bookmark,
    /// The picture that the application has drawn.
    pub(crate) wanted: S::Picture,
    /// The picture that has been sent to the display.
    pub(crate) shown: S::Picture,
}

impl<S: Extent> Canvas<S> {
    /// The number of bytes in each page (8 rows): the width, rounded up to whole 32-bit words.
    pub(crate) const STRIDE: usize = S::SIZE.width.next_multiple_of(4) as usize;

    /// A dark canvas at the top left of the glass.
    pub const fn new() -> Self {
        Self {
            wanted: S::BLANK,
            shown: S::BLANK,
            left: 0,
            top: 0,
            orientation: Orientation::new(),
            cropped: (0, 0),
            flush_state: FlushState::NEW,
            bookmark: Bookmark::START,
        }
    }

    /// Places the canvas on the glass. `top_left` is in the glass's own coordinates, whatever the
    /// orientation; drawing coordinates stay relative to the canvas.
    ///
    /// Any position is accepted here, but a flush refuses a canvas that is not wholly on the glass.
    #[must_use]
    pub const fn at(mut self, top_left: Point) -> Self {
        /// Narrows a coordinate to `i16`. A value that does not fit becomes -1, which is also off
        /// every display.
        const fn narrow(place: i32) -> i16 {
            if place as i16 as i32 == place { place as i16 } else { -1 }
        }
        (self.left, self.top) = (narrow(top_left.x), narrow(top_left.y));
        self
    }

    /// Rotates or mirrors all that is drawn from now on, as
    /// [`Screen::set_orientation`](crate::Screen::set_orientation) does for a screen. The canvas
    /// still covers the same part of the glass.
    #[must_use]
    pub const fn with_orientation(mut self, orientation: Orientation) -> Self {
        self.orientation = orientation;
        self
    }

    /// The part of the glass that the canvas covers.
    pub const fn footprint(&self) -> Rectangle {
        Rectangle::new(Point::new(self.left as i32, self.top as i32), self.glass().size())
    }

    /// Tells the driver that the module may have lost power, or changed in some other way without
    /// the driver's knowledge.
    ///
    /// The next flush then completes any half-received command, sends the settings again and writes
    /// every dot. Other screens, canvases and consoles on the same driver are repainted by their
    /// own next flush.
    pub const fn invalidate(&mut self) {
        self.flush_state.invalidated = true;
    }

    /// Limits the canvas to `size`, but to no less than 1 dot wide and 8 high.
    pub(crate) fn cropped(mut self, size: Size) -> Self {
        let Size { width, height } = S::SIZE.saturating_sub(size.component_max(Size::new(1, 8)));
        self.cropped = (width as u8, height as u8);
        self
    }

    /// The size of the canvas on the display: after cropping, and ignoring rotation.
    pub(crate) const fn glass(&self) -> Glass {
        let (Dot { x, y }, (columns, rows)) = (Glass::new(S::SIZE).last, self.cropped);
        Glass { last: Dot { x: x - columns, y: y - rows } }
    }

    /// Records that the display is dark under the whole canvas.
    pub(crate) fn assume_blank(&mut self) {
        bytes_of_mut(&mut self.shown).fill(0);
    }

    /// Returns data byte `index` of the bitmap write `strip`. The write must already have been
    /// passed to [`CanvasView::record`]. The byte is read from the canvas's copy of what the
    /// display shows, so later drawing does not alter it.
    pub(crate) fn strip_byte<E: Strokes>(&self, strip: Stroke, index: u8) -> u8 {
        let x = strip.bounds.left.wrapping_sub(self.left as u8);
        let y = strip.bounds.top.wrapping_sub(self.top as u8);
        let (x, y, index) = (usize::from(x), usize::from(y), usize::from(index));
        let byte = |x: usize, y: usize| {
            bytes_of(&self.shown).get(y / 8 * Self::STRIDE + x).copied().unwrap_or(0)
        };
        if E::SIDEWAYS && strip.form == Form::Strip(Axis::Sideways) {
            let y = y + index;
            return (x..x + 8).fold(0, |row, x| row << 1 | byte(x, y) >> (7 - y % 8) & 1);
        }
        let upper = byte(x + index, y);
        match y % 8 {
            0 => upper,
            skipped => upper << skipped | byte(x + index, y + 8) >> (8 - skipped),
        }
    }

    /// Borrows the wanted and the shown picture in the form that the flush planners work on.
    pub(crate) fn view(&mut self) -> CanvasView<'_> {
        let last = self.glass().last;
        CanvasView {
            wanted: cast_slice(slice::from_ref(&self.wanted)),
            shown: cast_slice_mut(slice::from_mut(&mut self.shown)),
            stride: Self::STRIDE,
            width: usize::from(last.x) + 1,
            height: usize::from(last.y) + 1,
            origin: (self.left as usize, self.top as usize),
        }
    }

    pub(crate) fn set(&mut self, point: Point, color: BinaryColor) {
        self.plot(self.is_plain(), point, color);
    }

    /// Whether the canvas has the default orientation and is not cropped. If so, points can be
    /// clipped against compile-time bounds, which is faster. Loops call this once, not per point.
    fn is_plain(&self) -> bool {
        self.orientation == Orientation::new() && self.cropped == (0, 0)
    }

    #[inline(always)]
    fn plot(&mut self, is_plain: bool, point: Point, color: BinaryColor) {
        let (mut x, mut y) = (point.x as u32, point.y as u32);
        if !is_plain {
            let size = self.glass().size();
            (x, y) = self.orientation.place(size, point);
            if x >= size.width || y >= size.height {
                return;
            }
        }
        if x >= S::SIZE.width || y >= S::SIZE.height {
            return;
        }
        let dot = Dot { x: x as u8, y: y as u8 };
        pages::set(bytes_of_mut(&mut self.wanted), Self::STRIDE, dot, color.is_on());
    }

    /// Draws `colors` into `area` row by row, clipped to the canvas. Returns `None` early if `area`
    /// is off the canvas or the colours run out.
    fn set_each(
        &mut self,
        area: Rectangle,
        mut colors: impl Iterator<Item = BinaryColor>,
    ) -> Option<()> {
        let Area { left, top, right, bottom } = clip(self.size(), area)?;
        let (left, end) = (i32::from(left), i32::from(right) + 1);
        for _ in area.top_left.y..top.into() {
            skip(&mut colors, area.size.width)?;
        }
        let (mut hidden, is_plain) = (left.abs_diff(area.top_left.x), self.is_plain());
        for y in top.into()..i32::from(bottom) + 1 {
            skip(&mut colors, hidden)?;
            for x in left..end {
                self.plot(is_plain, Point::new(x, y), colors.next()?);
            }
            hidden = area.size.width - end.abs_diff(left);
        }
        Some(())
    }

    fn fill(&mut self, area: Area, color: BinaryColor) {
        pages::fill(bytes_of_mut(&mut self.wanted), Self::STRIDE, &area.into(), color.is_on());
    }
}

/// Discards `count` colours, which belong to dots off the canvas. Returns `None` if they run out.
#[inline]
fn skip(colors: &mut impl Iterator, count: u32) -> Option<()> {
    match count.checked_sub(1) {
        Some(last) => colors.nth(last.try_into().ok()?).map(drop),
        None => Some(()),
    }
}

impl<S: Extent> DrawTarget for Canvas<S> {
    type Color = BinaryColor;
    type Error = Infallible;

    #[inline]
    fn draw_iter<I>(&mut self, pixels: I) -> Result<(), Infallible>
    where
        I: IntoIterator<Item = Pixel<BinaryColor>>,
    {
        let is_plain = self.is_plain();
        pixels.into_iter().for_each(|Pixel(point, color)| self.plot(is_plain, point, color));
        Ok(())
    }

    fn fill_contiguous<I>(&mut self, area: &Rectangle, colors: I) -> Result<(), Infallible>
    where
        I: IntoIterator<Item = BinaryColor>,
    {
        self.set_each(*area, colors.into_iter());
        Ok(())
    }

    fn fill_solid(&mut self, area: &Rectangle, color: BinaryColor) -> Result<(), Infallible> {
        if let Some(area) = self.orientation.area(self.glass().size(), *area) {
            self.fill(area, color);
        }
        Ok(())
    }

    fn clear(&mut self, color: BinaryColor) -> Result<(), Infallible> {
        self.fill(self.glass().whole(), color);
        Ok(())
    }
}

impl<S: Extent> OriginDimensions for Canvas<S> {
    fn size(&self) -> Size {
        self.orientation.size(self.glass().size())
    }
}

impl<S: Extent> GetPixel for Canvas<S> {
    type Color = BinaryColor;

    fn pixel(&self, point: Point) -> Option<BinaryColor> {
        let dot = self.orientation.dot(self.glass().size(), point)?;
        Some(pages::is_lit(bytes_of(&self.wanted), Self::STRIDE, dot).into())
    }
}

impl<S: Extent> Default for Canvas<S> {
    fn default() -> Self {
        Self::new()
    }
}

/// A clone has the same picture, position and orientation, but counts as never having been flushed.
impl<S: Extent> Clone for Canvas<S> {
    fn clone(&self) -> Self {
        Self { flush_state: FlushState::NEW, ..*self }
    }
}

impl<S: Extent> fmt::Debug for Canvas<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Canvas")
            .field("footprint", &self.footprint())
            .field("orientation", &self.orientation)
            .finish_non_exhaustive()
    }
}

#[cfg(feature = "defmt")]
impl<S: Extent> defmt::Format for Canvas<S> {
    fn format(&self, f: defmt::Formatter<'_>) {
        let (footprint, orientation) = (self.footprint(), self.orientation);
        defmt::write!(f, "Canvas {{ footprint: {}, orientation: {}, .. }}", footprint, orientation);
    }
}
