//! Any `DrawTarget` behind one type, so that each shape is compiled only once.

use std::fmt::Debug;

use embedded_graphics::pixelcolor::BinaryColor;
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::Rectangle;

enum Drawing<'a> {
    Pixels(&'a mut dyn Iterator<Item = Pixel<BinaryColor>>),
    Colors(&'a Rectangle, &'a mut dyn Iterator<Item = BinaryColor>),
    Solid(&'a Rectangle, BinaryColor),
    Clear(BinaryColor),
}

type Draw<'a> = Box<dyn FnMut(Drawing<'_>) -> Result<(), String> + 'a>;

pub struct Target<'a> {
    size: Size,
    draw: Draw<'a>,
}

fn draw<T>(target: &mut T, drawing: Drawing<'_>) -> Result<(), String>
where
    T: DrawTarget<Color = BinaryColor, Error: Debug>,
{
    match drawing {
        Drawing::Pixels(pixels) => target.draw_iter(pixels),
        Drawing::Colors(area, colors) => target.fill_contiguous(area, colors),
        Drawing::Solid(area, color) => target.fill_solid(area, color),
        Drawing::Clear(color) => target.clear(color),
    }
    .map_err(|error| format!("{error:?}"))
}

impl<'a> Target<'a> {
    pub fn owning(mut target: impl DrawTarget<Color = BinaryColor, Error: Debug> + 'a) -> Self {
        let size = target.bounding_box().size;
        Self { size, draw: Box::new(move |drawing| draw(&mut target, drawing)) }
    }

    pub fn of(target: &'a mut impl DrawTarget<Color = BinaryColor, Error: Debug>) -> Self {
        let size = target.bounding_box().size;
        Self { size, draw: Box::new(move |drawing| draw(target, drawing)) }
    }

    /// Lights one dot in so many, and darkens the rest.
    pub fn scatter(&mut self, seed: u64, one_in: u32) {
        let mut random = fastrand::Rng::with_seed(seed);
        let colors = std::iter::repeat_with(|| (random.u32(..one_in) == 0).into());
        self.fill_contiguous(&self.bounding_box(), colors).unwrap();
    }
}

impl OriginDimensions for Target<'_> {
    fn size(&self) -> Size {
        self.size
    }
}

impl DrawTarget for Target<'_> {
    type Color = BinaryColor;
    type Error = String;

    fn draw_iter<I>(&mut self, pixels: I) -> Result<(), String>
    where
        I: IntoIterator<Item = Pixel<BinaryColor>>,
    {
        (self.draw)(Drawing::Pixels(&mut pixels.into_iter()))
    }

    fn fill_contiguous<I>(&mut self, area: &Rectangle, colors: I) -> Result<(), String>
    where
        I: IntoIterator<Item = BinaryColor>,
    {
        (self.draw)(Drawing::Colors(area, &mut colors.into_iter()))
    }

    fn fill_solid(&mut self, area: &Rectangle, color: BinaryColor) -> Result<(), String> {
        (self.draw)(Drawing::Solid(area, color))
    }

    fn clear(&mut self, color: BinaryColor) -> Result<(), String> {
        (self.draw)(Drawing::Clear(color))
    }
}
