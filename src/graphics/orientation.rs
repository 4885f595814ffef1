//! How drawing coordinates map onto the glass.

use embedded_graphics_core::Pixel;
use embedded_graphics_core::geometry::{Point, Size};
use embedded_graphics_core::pixelcolor::PixelColor;
use embedded_graphics_core::primitives::Rectangle;

use crate::geometry::{Area, Dot};

/// How far a drawing is turned clockwise on the glass.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Rotation {
    /// The drawing's origin is the top left of the glass.
    #[default]
    Deg0,
    /// The drawing's origin is the top right of the glass, and its width and height are swapped.
    Deg90,
    /// The drawing's origin is the bottom right of the glass.
    Deg180,
    /// The drawing's origin is the bottom left of the glass, and its width and height are swapped.
    Deg270,
}

/// A rotation, with or without mirroring.
///
/// A drawing is always mirrored first and then rotated, regardless of the order in which
/// [`mirrored`](Self::mirrored) and [`rotated`](Self::rotated) are called.
///
/// ```
/// use noritake_vfd::graphics::{Orientation, Rotation};
///
/// const HEAD_UP: Orientation = Orientation::new().rotated(Rotation::Deg180).mirrored();
/// assert_eq!(HEAD_UP.mirrored(), Rotation::Deg180.into());
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Orientation {
    quarter_turns: u8,
    mirrored: bool,
}

impl Orientation {
    /// The default orientation: neither rotated nor mirrored.
    pub const fn new() -> Self {
        Self { quarter_turns: 0, mirrored: false }
    }

    /// Adds a clockwise `rotation` to this orientation.
    #[must_use]
    pub const fn rotated(mut self, rotation: Rotation) -> Self {
        self.quarter_turns = (self.quarter_turns + rotation as u8) % 4;
        self
    }

    /// Swaps the drawing's left and right. A second call undoes the first.
    #[must_use]
    pub const fn mirrored(mut self) -> Self {
        self.mirrored = !self.mirrored;
        self
    }

    /// The size of the drawing area on a display of size `glass`. A quarter turn swaps the sides.
    #[inline]
    pub(crate) const fn size(self, glass: Size) -> Size {
        if self.is_sideways() { Size::new(glass.height, glass.width) } else { glass }
    }

    /// Maps a point of the drawing to a dot of the display, or to `None` if it is off the display.
    #[inline]
    pub(crate) fn dot(self, glass: Size, point: Point) -> Option<Dot> {
        let (x, y) = self.place(glass, point);
        Dot::on(glass, Point::new(x as i32, y as i32))
    }

    /// Maps a rectangle of the drawing to the area of the display that it covers, if any.
    #[inline]
    pub(crate) fn area(self, glass: Size, rectangle: Rectangle) -> Option<Area> {
        let Area { left, top, right, bottom } = clip(self.size(glass), rectangle)?;
        let corner = |x: u8, y: u8| {
            let (x, y) = self.place(glass, Point::new(x.into(), y.into()));
            Area::from(Dot { x: x as u8, y: y as u8 })
        };
        Some(corner(left, top).envelope(corner(right, bottom)))
    }

    /// Maps a point of the drawing to a column and row of the display, without clipping. The
    /// arithmetic wraps, so a point that is off the display gives coordinates that are out of
    /// range.
    #[inline(always)]
    pub(super) fn place(self, glass: Size, point: Point) -> (u32, u32) {
        let (mut x, mut y) = (point.x as u32, point.y as u32);
        if self == Self::new() {
            return (x, y);
        }
        let size = self.size(glass);
        if self.mirrored != (self.quarter_turns >= 2) {
            x = size.width.wrapping_add(!x);
        }
        if matches!(self.quarter_turns, 1 | 2) {
            y = size.height.wrapping_add(!y);
        }
        if self.is_sideways() { (y, x) } else { (x, y) }
    }

    const fn is_sideways(self) -> bool {
        self.quarter_turns % 2 == 1
    }
}

impl From<Rotation> for Orientation {
    fn from(rotation: Rotation) -> Self {
        Self::new().rotated(rotation)
    }
}

/// Clips `rectangle` to a picture of `size` at the origin. Returns `None` if nothing is left.
#[inline]
pub(crate) fn clip(size: Size, rectangle: Rectangle) -> Option<Area> {
    let along = |start: i32, length: u32, limit: u32| {
        let (first, end) = (start.max(0), start.saturating_add_unsigned(length).min(limit as i32));
        (first < end).then(|| (first as u8, (end - 1) as u8))
    };
    let (left, right) = along(rectangle.top_left.x, rectangle.size.width, size.width)?;
    let (top, bottom) = along(rectangle.top_left.y, rectangle.size.height, size.height)?;
    Some(Area::new(left, top, right, bottom))
}

/// Pairs `colors` with the points of `area`, row by row, and yields the pixels within `size`. The
/// colours of clipped pixels are skipped with `nth` rather than one by one, and no colour is
/// consumed after the last visible pixel.
pub(crate) fn visible_pixels<C: PixelColor>(
    size: Size,
    area: Rectangle,
    mut colors: impl Iterator<Item = C>,
) -> impl Iterator<Item = Pixel<C>> {
    let Area { left, top, right, bottom } = clip(size, area).unwrap_or(Area::EMPTY);
    let width = u64::from(area.size.width);
    let offset = |visible: u8, edge: i32| u64::from(i32::from(visible).abs_diff(edge));
    let mut hidden = offset(top, area.top_left.y) * width + offset(left, area.top_left.x);
    let points = (top..=bottom).flat_map(move |y| (left..=right).map(move |x| (x, y)));
    points.map_while(move |(x, y)| {
        let color = colors.nth(hidden.try_into().ok()?)?;
        hidden = if x == right { width - u64::from(right - left) - 1 } else { 0 };
        Some(Pixel(Point::new(x.into(), y.into()), color))
    })
}
