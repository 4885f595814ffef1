//! Shows a greeting on a GU128x64, over a Raspberry Pi's SPI0 or, given the argument `i2c`, its I2C
//! bus.
//!
//! Connect the pins in `docs/wiring.md` through level shifters. For SPI, also connect MB to GPIO25.

use embedded_graphics::prelude::*;
use noritake_vfd::transport::{I2c, Spi};
use noritake_vfd::{Vfd, model::Gu128x64};
use rppal::gpio::Gpio;
use rppal::hal::Delay;
use rppal::spi::{self, Bus, Mode, SimpleHalSpiDevice, SlaveSelect};

fn on_spi() -> anyhow::Result<()> {
    let bus = spi::Spi::new(Bus::Spi0, SlaveSelect::Ss0, 100_000, Mode::Mode0)?;
    let mb = Gpio::new()?.get(25)?.into_input();
    let link = Spi::new(SimpleHalSpiDevice::new(bus)).with_busy(mb);
    let mut vfd = Vfd::new(Gu128x64, link, Delay).init()?;
    Ok(vfd.text_at(Point::new(0, 7)).write_str("Hello over SPI")?)
}

fn on_i2c() -> anyhow::Result<()> {
    let link = I2c::new(rppal::i2c::I2c::new()?);
    let mut vfd = Vfd::new(Gu128x64, link, Delay).init()?;
    Ok(vfd.text_at(Point::new(0, 7)).write_str("Hello over I2C")?)
}

fn main() -> anyhow::Result<()> {
    if std::env::args().any(|argument| argument == "i2c") { on_i2c() } else { on_spi() }
}
