//! The pictures that `check` shows.

use embedded_graphics::pixelcolor::BinaryColor::On;
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::{Line, PrimitiveStyle, Rectangle};
use noritake_vfd::sim::Picture;

pub fn test_picture(size: Size) -> Picture {
    let mut picture = Picture::new(size.width, size.height);
    let (glass, pen) = (picture.bounding_box(), PrimitiveStyle::with_stroke(On, 1));
    let Ok(()) = glass.into_styled(pen).draw(&mut picture);
    let Ok(()) =
        Line::new(Point::zero(), Point::new(-1, -1) + size).into_styled(pen).draw(&mut picture);
    let Ok(()) = picture.fill_solid(&Rectangle::new(Point::zero(), Size::new_equal(6)), On);
    picture
}

/// A picture in which every 8 rows of column `x` show the byte `column(x)`, with its top bit on
/// top.
pub fn columns(size: Size, column: impl Fn(u32) -> u8) -> Picture {
    let mut picture = Picture::new(size.width, size.height);
    let dots = picture
        .bounding_box()
        .points()
        .filter(|dot| column(dot.x as u32) << (dot.y % 8) & 0x80 != 0);
    let Ok(()) = picture.draw_iter(dots.map(|dot| Pixel(dot, On)));
    picture
}
