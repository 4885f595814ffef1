//! A GU128x64 on a Raspberry Pi's SPI0. The module uses 5 V levels: see `docs/wiring.md` first.

#[cfg(target_os = "linux")]
fn main() -> Result<(), Box<dyn std::error::Error>> {
    use embedded_graphics::prelude::*;
    use linux_embedded_hal::spidev::{SpiModeFlags, SpidevOptions};
    use linux_embedded_hal::{Delay, SpidevDevice};
    use noritake_vfd::{Vfd, model::Gu128x64, transport::Spi};

    const CLOCK_HZ: u32 = 100_000;

    let path = std::env::args().nth(1).unwrap_or("/dev/spidev0.0".into());
    let mut device = SpidevDevice::open(&path).map_err(|error| format!("{path}: {error}"))?;
    device.configure(
        &SpidevOptions::new().mode(SpiModeFlags::SPI_MODE_0).max_speed_hz(CLOCK_HZ).build(),
    )?;

    let link = Spi::new(device).with_clock_hz(CLOCK_HZ);
    let mut vfd = Vfd::new(Gu128x64, link, Delay).init()?;
    vfd.text_at(Point::new(0, 7)).write_str("Hello from a Pi")?;
    vfd.wait_until_idle()?;
    Ok(())
}

#[cfg(not(target_os = "linux"))]
fn main() {
    eprintln!("This example needs Linux.");
}
