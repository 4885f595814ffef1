//! [`Buffered`]: a driver and a canvas in one value, like the buffered mode of other display
//! drivers.

use core::convert::Infallible;
use core::fmt;

use embedded_graphics_core::Pixel;
use embedded_graphics_core::draw_target::DrawTarget;
use embedded_graphics_core::geometry::{OriginDimensions, Size};
use embedded_graphics_core::pixelcolor::BinaryColor;
use embedded_graphics_core::primitives::Rectangle;

use super::mode;
use crate::graphics::{Canvas, Orientation};
use crate::model::Model;
use crate::model::capability::Graphics;
use crate::modes::both_modes;
use crate::{Brightness, Error};

/// A driver `V` together with a canvas that covers the whole display. Draw on it as a
/// [`DrawTarget`], and call `flush` to send the changes.
///
/// A program for another buffered display, such as an SSD1306, needs only its first lines changed:
///
/// ```
/// # use noritake_vfd::sim::{Module, Simulator};
/// # let sim = Simulator::new(Module::GU128X64);
/// # let (device, timer) = (sim.spi(), sim.delay());
/// use embedded_graphics::{pixelcolor::BinaryColor, prelude::*};
/// use noritake_vfd::{Vfd, model::Gu128x64, transport::Spi};
///
/// let mut display = Vfd::new(Gu128x64, Spi::new(device), timer).init()?.buffered();
///
/// display.clear_buffer();
/// Pixel(Point::new(3, 4), BinaryColor::On).draw(&mut display)?;
/// display.flush()?;
/// # assert!(sim.picture().is_lit(3, 4));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Buffered<M: Model, V> {
    driver: V,
    canvas: Canvas<M>,
}

impl<M: Model, V> Buffered<M, V> {
    pub(super) const fn new(driver: V) -> Self {
        Self { driver, canvas: Canvas::new() }
    }

    /// Darkens the canvas.
    pub fn clear_buffer(&mut self) {
        let Ok(()) = self.canvas.clear(BinaryColor::Off);
    }

    /// Lights or darkens one dot of the canvas. Coordinates outside the canvas are ignored.
    pub fn set_pixel(&mut self, x: u32, y: u32, lit: bool) {
        // A coordinate over `i32::MAX` wraps to a negative one, which is outside the canvas too.
        self.canvas.set((x as i32, y as i32).into(), lit.into());
    }

    /// Rotates or mirrors the picture. This is
    /// [`Screen::set_orientation`](crate::Screen::set_orientation) under the name that other
    /// display drivers use.
    pub fn set_rotation(&mut self, rotation: impl Into<Orientation>) {
        self.canvas.orientation = rotation.into();
    }

    /// Borrows the driver and the canvas separately, to reach the driver's other methods, such as
    /// those for keys.
    pub fn parts(&mut self) -> (&mut V, &mut Canvas<M>) {
        (&mut self.driver, &mut self.canvas)
    }

    /// Gives the driver back.
    pub fn release(self) -> V {
        self.driver
    }
}

both_modes!(
    impl<M: Model, T: Transport, D: DelayNs> Buffered<M, Vfd<M, T, D>> {
        /// Makes the display match the canvas: see [`show`](crate::Vfd::show).
        ///
        /// # Errors
        ///
        /// [`InputError::OffGlass`](crate::InputError::OffGlass) if the canvas has been moved so
        /// that it is not wholly on the display.
        pub async fn flush(&mut self) -> Result<(), Error<T::Error>> {
            io!(self.driver.show(&mut self.canvas))
        }

        /// Turns the display and its power supply on or off. The module keeps the picture.
        pub async fn set_display_on(&mut self, on: bool) -> Result<(), Error<T::Error>> {
            io!(self.driver.set_display_on(on))
        }
    }
);

both_modes!(
    impl<M: Model, T: Transport, D: DelayNs> Buffered<M, Vfd<M, T, D>>
    where
        M::Firmware: Graphics,
    {
        /// Sets the brightness, on every model but the GU256x8.
        pub async fn set_brightness(
            &mut self,
            brightness: Brightness,
        ) -> Result<(), Error<T::Error>> {
            io!(self.driver.set_brightness(brightness))
        }
    }
);

impl<M: Model, V> DrawTarget for Buffered<M, V> {
    type Color = BinaryColor;
    type Error = Infallible;

    fn draw_iter<I>(&mut self, pixels: I) -> Result<(), Infallible>
    where
        I: IntoIterator<Item = Pixel<BinaryColor>>,
    {
        self.canvas.draw_iter(pixels)
    }

    fn fill_contiguous<I>(&mut self, area: &Rectangle, colors: I) -> Result<(), Infallible>
    where
        I: IntoIterator<Item = BinaryColor>,
    {
        self.canvas.fill_contiguous(area, colors)
    }

    fn fill_solid(&mut self, area: &Rectangle, color: BinaryColor) -> Result<(), Infallible> {
        self.canvas.fill_solid(area, color)
    }
}

impl<M: Model, V> OriginDimensions for Buffered<M, V> {
    fn size(&self) -> Size {
        self.canvas.size()
    }
}

impl<M: Model, V> fmt::Debug for Buffered<M, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Buffered").field("canvas", &self.canvas).finish_non_exhaustive()
    }
}
