//! What the programs for the Cortex-M0 share.
#![no_std]

#[path = "../../scenes/mod.rs"]
pub mod scenes;
#[path = "../../scenes/workloads.rs"]
pub mod workloads;

use core::hint::black_box;

use embedded_graphics::pixelcolor::BinaryColor;
use embedded_graphics::prelude::*;
use embedded_hal::delay::DelayNs;
use panic_halt as _;

/// Adds up the microseconds asked of it, and takes none.
#[derive(Default)]
pub struct NullDelay(pub u32);

impl DelayNs for NullDelay {
    fn delay_ns(&mut self, time: u32) {
        self.delay_us(time.div_ceil(1000));
    }

    fn delay_us(&mut self, time: u32) {
        self.0 = self.0.wrapping_add(black_box(time));
    }
}

/// The drawing of the programs whose size is measured.
pub fn draw(target: &mut impl DrawTarget<Color = BinaryColor>) {
    target.draw_iter([black_box(Pixel(Point::zero(), BinaryColor::On))]).ok();
}
