//! A GU128x64 on an RP2040's SPI0, with Embassy. An LED blinks on while the display is written.
//!
//! Through level shifters: GP18 to SCK, GP19 to SIN, GP17 to /SS, GP20 from MB, GP21 to /RES.
#![no_std]
#![no_main]

use embassy_executor::Spawner;
use embassy_rp::gpio::{Input, Level, Output, Pull};
use embassy_rp::peripherals::DMA_CH0;
use embassy_rp::{bind_interrupts, dma, spi};
use embassy_time::{Delay, Instant, Timer};
use embedded_graphics::pixelcolor::BinaryColor;
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::{Circle, PrimitiveStyle};
use embedded_hal_bus::spi::ExclusiveDevice;
use noritake_vfd::graphics::Canvas;
use noritake_vfd::model::{Dots, Gu128x64};
use noritake_vfd::{AsyncVfd, transport::Spi};
use {defmt_rtt as _, panic_halt as _};

bind_interrupts!(struct Interrupts {
    DMA_IRQ_0 => dma::InterruptHandler<DMA_CH0>;
});

#[embassy_executor::task]
async fn blink(mut led: Output<'static>) {
    loop {
        led.toggle();
        Timer::after_millis(100).await;
    }
}

#[embassy_executor::main]
async fn main(spawner: Spawner) {
    let pins = embassy_rp::init(Default::default());
    spawner.spawn(defmt::unwrap!(blink(Output::new(pins.PIN_25, Level::Low))));

    let mut config = spi::Config::default();
    config.frequency = 100_000;
    let bus =
        spi::Spi::new_txonly(pins.SPI0, pins.PIN_18, pins.PIN_19, pins.DMA_CH0, Interrupts, config);
    let Ok(device) = ExclusiveDevice::new_no_delay(bus, Output::new(pins.PIN_17, Level::High));
    let link = Spi::new(device)
        .write_only()
        .with_busy(Input::new(pins.PIN_20, Pull::None))
        .with_reset(Output::new(pins.PIN_21, Level::High));
    let mut vfd = defmt::unwrap!(AsyncVfd::new(Gu128x64, link, Delay).init().await);

    // The canvas leaves the top line to the module's own font.
    let mut canvas = Canvas::<Dots<128, 56>>::new().at(Point::new(0, 8));
    for step in (0..208_i32).cycle() {
        let ball = Circle::new(Point::new((step - 104).abs(), 16), 24);
        let Ok(()) = canvas.clear(BinaryColor::Off);
        let Ok(()) = ball.into_styled(PrimitiveStyle::with_fill(BinaryColor::On)).draw(&mut canvas);

        let flushed = vfd.flush(&mut canvas).await;
        let written =
            write!(vfd.text_at(Point::new(0, 7)), "Up {} s", Instant::now().as_secs()).await;
        // The next call regains step by itself, so an error only needs telling.
        if let Err(error) = flushed.and(written) {
            defmt::warn!("{}", error);
        }
        Timer::after_millis(20).await;
    }
}
