//! Where a screen's points are on the glass.

use embedded_graphics_core::geometry::{Point, Size};
use embedded_graphics_core::primitives::Rectangle;

use crate::geometry::{Area, Dot};
use crate::graphics::{Orientation, clip};

/// The picture is turned first, and then moved.
#[derive(Clone, Copy, Debug)]
pub struct View {
    pub glass: Size,
    pub orientation: Orientation,
    pub offset: Point,
}

impl View {
    /// The one that leaves each point where it is.
    pub fn plain(&self) -> Self {
        Self { glass: self.glass, orientation: Orientation::new(), offset: Point::zero() }
    }

    /// Whether the module's own text would stand the right way.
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

    /// What is left on the glass of `area` once it has moved `by` some dots.
    pub fn moved(&self, area: Area, by: Point) -> Area {
        let corner = Point::new(area.left.into(), area.top.into()) + by;
        clip(self.glass, Rectangle::new(corner, area.size())).unwrap_or(Area::EMPTY)
    }
}
