//! Drawing that is timed on the canvas and on ssd1306's buffer, and a bus that takes no time.

use core::convert::Infallible;
use core::hint::black_box;

use display_interface::{DataFormat, DisplayError, WriteOnlyDataCommand};
use embedded_graphics::mono_font::{MonoTextStyle, ascii::FONT_6X10};
use embedded_graphics::pixelcolor::BinaryColor::{self, On};
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::Rectangle;
use embedded_graphics::text::Text;
use embedded_hal::spi::{ErrorType, Operation, SpiDevice};

#[derive(Clone, Copy, Debug)]
pub enum Workload {
    Pixels,
    Text,
    Rectangles,
}

pub const WORKLOADS: [Workload; 3] = [Workload::Pixels, Workload::Text, Workload::Rectangles];

impl Workload {
    #[inline(never)]
    pub fn draw<T: DrawTarget<Color = BinaryColor>>(self, target: &mut T) -> Result<(), T::Error> {
        match self {
            Self::Pixels => target.draw_iter((0..1000).map(|dot| {
                black_box(Pixel(Point::new(dot * 7 % 128, dot * 3 % 64), (dot % 4 != 0).into()))
            })),
            Self::Text => {
                let text = black_box("The quick brown fox\njumps over the dog");
                Text::new(text, Point::new(2, 11), MonoTextStyle::new(&FONT_6X10, On))
                    .draw(target)
                    .map(drop)
            }
            Self::Rectangles => (1..10).try_for_each(|step| {
                let area = Rectangle::new(
                    Point::new(step, step),
                    Size::new(10 * step as u32, 5 * step as u32),
                );
                target.fill_solid(&black_box(area), (step % 2 == 0).into())
            }),
        }
    }
}

/// Counts the bytes written to it.
#[derive(Default)]
pub struct NullBus(pub u32);

impl ErrorType for NullBus {
    type Error = Infallible;
}

impl SpiDevice for NullBus {
    fn transaction(&mut self, operations: &mut [Operation<'_, u8>]) -> Result<(), Infallible> {
        if let [Operation::Write(bytes)] = operations {
            self.0 = self.0.wrapping_add(black_box(bytes).len() as u32);
        }
        Ok(())
    }
}

impl WriteOnlyDataCommand for NullBus {
    fn send_commands(&mut self, bytes: DataFormat<'_>) -> Result<(), DisplayError> {
        self.send_data(bytes)
    }

    fn send_data(&mut self, bytes: DataFormat<'_>) -> Result<(), DisplayError> {
        black_box(bytes);
        Ok(())
    }
}
