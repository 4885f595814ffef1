//! Maps a screen's coordinates to dots of the glass.

use embedded_graphics_core::geometry::{Point, Size};
use embedded_graphics_core::primitives::Rectangle;

use crate::geometry::{Area, Dot};
use crate::graphics::{Orientation, clip};

/// The mapping from screen to glass: first the orientation is applied, and then the offset.
#[derive(Clone, Copy, Debug)]
pub struct View {
    pub glass: Size,
    pub orientation: Orientation,
    pub offset: Point,
}

impl View {
    /// A view of the same glass with no rotation and no offset.
    pub fn plain(&self) -> Self {
        Self { glass: self.glass, orientation: Orientation::new(), offset: Point::zero() }
    }

    /// Whether the view is neither rotated nor mirrored, so that the module's own text can be used.
    pub fn is_upright(&self) -> bool {
        self.orientation == Orientation::new()
    }

    pub fn dot(&self, point: Point) -> Option<Dot> {
        let Dot { x, y } = self.orientation.dot(self.glass, point)?;
        Dot::on(self.glass, Point::new(x.into(), y.into()) + self.offset)
    }

    /// The dots of the glass that `rectangle` covers.
    pub fn area(&self, rectangle: Rectangle) -> Area {
        self.moved(self.orientation.area(self.glass, rectangle).unwrap_or(Area::EMPTY), self.offset)
    }

    /// Moves `area` by the offset `by`, and clips it to the glass.
    pub fn moved(&self, area: Area, by: Point) -> Area {
        let corner = Point::new(area.left.into(), area.top.into()) + by;
        clip(self.glass, Rectangle::new(corner, area.size())).unwrap_or(Area::EMPTY)
    }
}
