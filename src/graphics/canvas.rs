//! The picture that is drawn on, beside the one that the glass shows.

use core::convert::Infallible;
use core::fmt;

use bytemuck::{bytes_of, bytes_of_mut};
use embedded_graphics_core::Pixel;
use embedded_graphics_core::draw_target::DrawTarget;
use embedded_graphics_core::geometry::{OriginDimensions, Point, Size};
use embedded_graphics_core::image::GetPixel;
use embedded_graphics_core::pixelcolor::BinaryColor;
use embedded_graphics_core::primitives::Rectangle;

use super::orientation::{Orientation, clip};
use super::pages;
use super::sheet::Sheet;
use crate::geometry::{Area, Dot, Extent};
use crate::model::{Gu112x16, Gu126x64, Gu128x64, Gu160x64, Gu256x8};
use crate::protocol::stroke::{Lie, Strip};

/// An embedded-graphics [`DrawTarget`] in RAM, which a driver's `flush` puts on the glass.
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
    wanted: Aligned<S::Picture>,
    shown: Aligned<S::Picture>,
    top_left: Point,
    orientation: Orientation,
    /// Set by all drawing, so that a plan can tell that the picture changed under it.
    pub(super) drawn_on: bool,
    /// The driver's receipt for the last flush.
    pub(crate) ticket: u32,
}

/// Lets a Cortex-M0 go through a picture a word at a time.
#[derive(Clone, Copy)]
#[repr(align(4))]
struct Aligned<P>(P);

impl<S: Extent> Canvas<S> {
    const WIDTH: usize = S::SIZE.width as usize;

    /// A dark canvas at the top left of the glass.
    pub const fn new() -> Self {
        Self {
            wanted: Aligned(S::BLANK),
            shown: Aligned(S::BLANK),
            top_left: Point::zero(),
            orientation: Orientation::new(),
            drawn_on: false,
            ticket: 0,
        }
    }

    /// Places the canvas on the glass. `top_left` is in the glass's own coordinates, whatever
    /// the orientation; drawing coordinates stay relative to the canvas.
    #[must_use]
    pub const fn at(mut self, top_left: Point) -> Self {
        self.top_left = top_left;
        self
    }

    /// Turns or mirrors all that is drawn from now on. The footprint stays the same.
    #[must_use]
    pub const fn with_orientation(mut self, orientation: Orientation) -> Self {
        self.orientation = orientation;
        self
    }

    /// The part of the glass that the canvas covers.
    pub const fn footprint(&self) -> Rectangle {
        Rectangle::new(self.top_left, S::SIZE)
    }

    /// Makes the next flush write every dot, for when the glass changed without the driver's
    /// knowledge.
    pub const fn invalidate(&mut self) {
        self.ticket = u32::MAX;
    }

    /// Takes the glass under the canvas to be dark.
    pub(crate) fn assume_blank(&mut self) {
        bytes_of_mut(&mut self.shown.0).fill(0);
    }

    /// A byte of a strip that a plan gave. Drawing since then does not alter it.
    pub(crate) fn strip_byte(&self, strip: Strip, index: u8) -> u8 {
        let x = strip.start.x.wrapping_sub(self.top_left.x as u8);
        let y = strip.start.y.wrapping_sub(self.top_left.y as u8);
        (0..8).fold(0, |byte, bit| {
            let (across, down) = match strip.lie {
                Lie::Upright => (index, bit),
                Lie::Sideways => (bit, index),
            };
            let dot = Dot { x: x.wrapping_add(across), y: y.wrapping_add(down) };
            byte << 1 | u8::from(pages::is_lit(bytes_of(&self.shown.0), Self::WIDTH, dot))
        })
    }

    /// Both pictures, for a plan to work on.
    pub(super) fn sheet(&mut self) -> Sheet<'_> {
        Sheet {
            wanted: bytes_of(&self.wanted.0),
            shown: bytes_of_mut(&mut self.shown.0),
            width: Self::WIDTH,
            height: S::SIZE.height as usize,
            origin: Dot { x: self.top_left.x as u8, y: self.top_left.y as u8 },
        }
    }

    #[inline(always)]
    fn set(&mut self, point: Point, color: BinaryColor) {
        let (x, y) = self.orientation.place(S::SIZE, point);
        if x >= S::SIZE.width || y >= S::SIZE.height {
            return;
        }
        let (x, y) = (x as usize, y as usize);
        if let Some(byte) = bytes_of_mut(&mut self.wanted.0).get_mut(y / 8 * Self::WIDTH + x) {
            let bit = pages::row_bit(y);
            *byte = if color.is_on() { *byte | bit } else { *byte & !bit };
        }
    }

    /// Gives `None` as soon as nothing more can be drawn.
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
        let mut hidden = left.abs_diff(area.top_left.x);
        for y in top.into()..i32::from(bottom) + 1 {
            skip(&mut colors, hidden)?;
            for x in left..end {
                self.set(Point::new(x, y), colors.next()?);
            }
            hidden = area.size.width - end.abs_diff(left);
        }
        Some(())
    }

    fn fill(&mut self, area: Area, color: BinaryColor) {
        self.drawn_on = true;
        pages::fill(bytes_of_mut(&mut self.wanted.0), Self::WIDTH, area, color.is_on());
    }
}

/// Uses up the colours of dots that are off the canvas.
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
        self.drawn_on = true;
        pixels.into_iter().for_each(|Pixel(point, color)| self.set(point, color));
        Ok(())
    }

    fn fill_contiguous<I>(&mut self, area: &Rectangle, colors: I) -> Result<(), Infallible>
    where
        I: IntoIterator<Item = BinaryColor>,
    {
        self.drawn_on = true;
        self.set_each(*area, colors.into_iter());
        Ok(())
    }

    fn fill_solid(&mut self, area: &Rectangle, color: BinaryColor) -> Result<(), Infallible> {
        if let Some(area) = self.orientation.area(S::SIZE, *area) {
            self.fill(area, color);
        }
        Ok(())
    }

    fn clear(&mut self, color: BinaryColor) -> Result<(), Infallible> {
        let Size { width, height } = S::SIZE;
        self.fill(Area::new(0, 0, (width - 1) as u8, (height - 1) as u8), color);
        Ok(())
    }
}

impl<S: Extent> OriginDimensions for Canvas<S> {
    fn size(&self) -> Size {
        self.orientation.size(S::SIZE)
    }
}

impl<S: Extent> GetPixel for Canvas<S> {
    type Color = BinaryColor;

    fn pixel(&self, point: Point) -> Option<BinaryColor> {
        let dot = self.orientation.dot(S::SIZE, point)?;
        Some(pages::is_lit(bytes_of(&self.wanted.0), Self::WIDTH, dot).into())
    }
}

impl<S: Extent> Default for Canvas<S> {
    fn default() -> Self {
        Self::new()
    }
}

/// A clone has the same picture, place and orientation, and has never been flushed.
impl<S: Extent> Clone for Canvas<S> {
    fn clone(&self) -> Self {
        Self { ticket: 0, ..*self }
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

macro_rules! whole_glass_canvas {
    ($($model:ident)*) => {$(
        impl $model {
            /// A dark canvas that covers this model's whole glass.
            pub const fn canvas() -> Canvas<Self> {
                Canvas::new()
            }
        }
    )*};
}
whole_glass_canvas!(Gu160x64 Gu128x64 Gu126x64 Gu112x16 Gu256x8);
