//! A GU128x64 on an RP2040's SPI0, with Embassy: two labels above a chart that scrolls. An LED
//! goes on blinking while the display is written.
//!
//! Through level shifters: GP18 to SCK, GP19 to SIN, GP17 to /SS, GP20 from MB, GP21 to /RES.
#![no_std]
#![no_main]

use embassy_executor::Spawner;
use embassy_rp::gpio::{Input, Level, Output, Pull};
use embassy_rp::peripherals::DMA_CH0;
use embassy_rp::{bind_interrupts, dma, spi};
use embassy_time::{Delay, Timer};
use embedded_graphics::pixelcolor::BinaryColor;
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::Rectangle;
use embedded_hal_bus::spi::ExclusiveDevice;
use noritake_vfd::text::{Align, Font};
use noritake_vfd::{AsyncVfd, InputError, Screen, model::Gu128x64, transport::Spi};
use {defmt_rtt as _, panic_halt as _};

/// The fastest SPI clock at which the module's receive buffer accepts back-to-back bytes.
const SPI_HZ: u32 = 500_000;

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

/// A made-up sensor reading from 0 to 47, for the chart.
fn level(sample: u32) -> u32 {
    sample % 48 * 29 % 48
}

/// Draws the whole frame. The driver works out what has changed.
fn draw(screen: &mut Screen<Gu128x64>, oldest: u32) -> Result<(), InputError> {
    let Ok(()) = screen.clear(BinaryColor::Off);
    let heading = Rectangle::new(Point::zero(), Size::new(120, 7));
    screen.label(heading, Font::SMALL).write_str("Level")?;
    write!(screen.label(heading, Font::SMALL).aligned(Align::Right), "{} cm", level(oldest + 127))?;
    for x in 0..128 {
        let height = level(oldest + x);
        let bar = Rectangle::new(Point::new(x as i32, 64 - height as i32), Size::new(1, height));
        let Ok(()) = screen.fill_solid(&bar, BinaryColor::On);
    }
    Ok(())
}

#[embassy_executor::main]
async fn main(spawner: Spawner) {
    let pins = embassy_rp::init(Default::default());
    spawner.spawn(defmt::unwrap!(blink(Output::new(pins.PIN_25, Level::Low))));

    let mut config = spi::Config::default();
    config.frequency = SPI_HZ;
    let bus =
        spi::Spi::new_txonly(pins.SPI0, pins.PIN_18, pins.PIN_19, pins.DMA_CH0, Interrupts, config);
    let Ok(device) = ExclusiveDevice::new_no_delay(bus, Output::new(pins.PIN_17, Level::High));
    let link = Spi::new(device)
        .write_only()
        .with_clock_hz(SPI_HZ)
        .with_busy(Input::new(pins.PIN_20, Pull::None))
        .with_reset(Output::new(pins.PIN_21, Level::High));
    let mut vfd = defmt::unwrap!(AsyncVfd::new(Gu128x64, link, Delay).init().await);

    let mut screen = Gu128x64::screen();
    for oldest in (0..48).cycle() {
        defmt::unwrap!(draw(&mut screen, oldest));
        // The driver resynchronises with the module on its next call, so an error is only logged.
        if let Err(error) = vfd.show(&mut screen).await {
            defmt::warn!("{}", error);
        }
        Timer::after_millis(250).await;
    }
}
