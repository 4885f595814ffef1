//! A monochrome picture, as the simulator returns it.

use core::convert::Infallible;
use core::fmt::{self, Write};
use std::vec;
use std::vec::Vec;

use embedded_graphics::pixelcolor::BinaryColor;
use embedded_graphics::prelude::*;

/// A monochrome picture of a display's dots. It is a `DrawTarget`, so a test can draw the picture
/// that it expects.
///
/// It prints as rows of `#` and `.`:
///
/// ```
/// use embedded_graphics::{pixelcolor::BinaryColor, prelude::*};
/// use noritake_vfd::sim::Picture;
///
/// let mut picture = Picture::new(3, 2);
/// let Ok(()) = Pixel(Point::new(1, 0), BinaryColor::On).draw(&mut picture);
/// assert_eq!(picture.to_string(), ".#.\n...");
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Picture {
    size: Size,
    dots: Vec<bool>,
}

impl Picture {
    /// Creates a dark picture. Each side is clamped to between 1 and 8192 dots.
    pub fn new(width: u32, height: u32) -> Self {
        let size = Size::new(width.clamp(1, 8192), height.clamp(1, 8192));
        Self { size, dots: vec![false; (size.width * size.height) as usize] }
    }

    /// The picture's width in dots.
    pub fn width(&self) -> u32 {
        self.size.width
    }

    /// The picture's height in dots.
    pub fn height(&self) -> u32 {
        self.size.height
    }

    /// Whether the dot at (`x`, `y`) is lit. A dot outside the picture counts as dark.
    pub fn is_lit(&self, x: u32, y: u32) -> bool {
        self.index(x, y).is_some_and(|index| self.dots[index])
    }

    /// Applies `change` to the dot at `at`, and returns whether its value changed. A point outside
    /// the picture is ignored.
    pub(super) fn change(&mut self, at: Point, change: impl FnOnce(bool) -> bool) -> bool {
        self.index(at.x as u32, at.y as u32).is_some_and(|index| {
            let old = self.dots[index];
            self.dots[index] = change(old);
            self.dots[index] != old
        })
    }

    /// Darkens every dot, and returns how many were lit.
    pub(super) fn darken(&mut self) -> usize {
        let lit = self.dots.iter().filter(|&&lit| lit).count();
        self.dots.fill(false);
        lit
    }

    fn index(&self, x: u32, y: u32) -> Option<usize> {
        (x < self.width() && y < self.height()).then(|| (y * self.width() + x) as usize)
    }
}

impl OriginDimensions for Picture {
    fn size(&self) -> Size {
        self.size
    }
}

impl DrawTarget for Picture {
    type Color = BinaryColor;
    type Error = Infallible;

    fn draw_iter<I>(&mut self, pixels: I) -> Result<(), Infallible>
    where
        I: IntoIterator<Item = Pixel<BinaryColor>>,
    {
        for Pixel(at, color) in pixels {
            self.change(at, |_| color.is_on());
        }
        Ok(())
    }
}

impl fmt::Display for Picture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (y, row) in self.dots.chunks(self.width() as usize).enumerate() {
            f.write_str(if y == 0 { "" } else { "\n" })?;
            row.iter().try_for_each(|&lit| f.write_char(if lit { '#' } else { '.' }))?;
        }
        Ok(())
    }
}

/// Prints the rows on lines of their own, so that a failed assertion shows both pictures legibly.
impl fmt::Debug for Picture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}\n")
    }
}
