//! What the programs for the Cortex-M0 share.
#![no_std]

#[path = "../../scenes/mod.rs"]
pub mod scenes;
#[path = "../../scenes/workloads.rs"]
pub mod workloads;

use core::convert::Infallible;
use core::hint::black_box;

use embassy_futures::{block_on, yield_now};
use embedded_graphics::pixelcolor::BinaryColor;
use embedded_graphics::prelude::*;
use embedded_hal::delay::DelayNs;
use embedded_hal::spi::{Operation, SpiDevice};
use noritake_vfd::model::{Model, firmware::K610A7};
use noritake_vfd::{AsyncVfd, Screen, Vfd, text::Font, transport::Spi};
use panic_halt as _;
use workloads::NullBus;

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

// Each future is pending once, as a HAL's would be. Else the compiler leaves out the code to resume.
impl embedded_hal_async::delay::DelayNs for NullDelay {
    async fn delay_ns(&mut self, time: u32) {
        DelayNs::delay_ns(self, time);
        yield_now().await;
    }

    async fn delay_us(&mut self, time: u32) {
        DelayNs::delay_us(self, time);
        yield_now().await;
    }
}

impl embedded_hal_async::spi::SpiDevice for NullBus {
    async fn transaction(&mut self, parts: &mut [Operation<'_, u8>]) -> Result<(), Infallible> {
        yield_now().await;
        SpiDevice::transaction(self, parts)
    }
}

/// Starts a blocking driver, and shows `frame` after `frame`.
pub fn run<M: Model<Firmware = K610A7>, R>(
    model: M,
    mut frame: impl FnMut(&mut Vfd<M, Spi<NullBus>, NullDelay>) -> R,
) -> ! {
    let mut started = Vfd::new(model, Spi::new(NullBus(0)), NullDelay(0)).init();
    loop {
        if let Ok(vfd) = &mut started {
            frame(vfd);
        }
    }
}

/// The same with an async driver.
pub fn run_async<M: Model<Firmware = K610A7>, R>(
    model: M,
    mut frame: impl AsyncFnMut(&mut AsyncVfd<M, Spi<NullBus>, NullDelay>) -> R,
) -> ! {
    block_on(async {
        let mut started = AsyncVfd::new(model, Spi::new(NullBus(0)), NullDelay(0)).init().await;
        loop {
            if let Ok(vfd) = &mut started {
                frame(vfd).await;
            }
        }
    })
}

/// The drawing of the programs whose size is measured.
pub fn draw<T: DrawTarget<Color = BinaryColor>>(target: &mut T) -> &mut T {
    target.draw_iter([black_box(Pixel(Point::zero(), BinaryColor::On))]).ok();
    target
}

/// The same with a label.
pub fn draw_and_label<M: Model>(screen: &mut Screen<M>) -> &mut Screen<M> {
    let all = screen.bounding_box();
    draw(screen).label(all, Font::SMALL).write_str(black_box("21")).ok();
    screen
}
