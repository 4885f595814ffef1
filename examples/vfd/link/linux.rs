//! Opens the links that need Linux: spidev, i2c-dev and parallel buses on GPIO lines.

use anyhow::{Result, anyhow, bail};
use linux_embedded_hal::spidev::{SpiModeFlags, SpidevOptions};
use linux_embedded_hal::{I2cdev, SpidevDevice};
use noritake_vfd::model::FirmwareName::Lcd7806;
use noritake_vfd::transport::{I2c, Parallel};

use super::gpio::{Direction, Pin};
use super::{Harness, Opened, advise, edge, spi};
use crate::cli::Options;
use crate::trace::Trace;

pub fn open(options: &Options, trace: &Trace) -> Result<Opened> {
    if let Some(path) = &options.spi {
        let if_missing = "On a Raspberry Pi, run `sudo raspi-config nonint do_spi 0`";
        let mut device =
            SpidevDevice::open(path).map_err(|error| advise(path, error, "spi", if_missing))?;
        let mode = SpiModeFlags::from_bits_truncate(options.spi_mode.into());
        let settings = SpidevOptions::new()
            .mode(mode)
            .max_speed_hz(options.spi_speed())
            .bits_per_word(8)
            .build();
        device.configure(&settings).map_err(|error| advise(path, error, "spi", if_missing))?;
        return Ok(harness(options, trace)?.wrap_serial(spi(options, device)));
    }
    if let Some(path) = &options.i2c {
        let if_missing = "On a Raspberry Pi, run `sudo raspi-config nonint do_i2c 0`";
        let bus = I2cdev::new(path).map_err(|error| advise(path, error, "i2c", if_missing))?;
        return Ok(harness(options, trace)?.wrap_serial(I2c::new(bus).with_vague_nacks()));
    }
    parallel(options, trace)
}

fn parallel(options: &Options, trace: &Trace) -> Result<Opened> {
    let is_lcd = options.firmware() == Lcd7806;
    // The strobe pin must start at its inactive level, or the module would latch a stray byte.
    let strobe = |name| output(name, if is_lcd { options.i80 } else { options.falling_edge });
    Ok(match (is_lcd, options.parallel.as_slice()) {
        (true, [data @ .., rs, enable]) if data.len() == 8 => {
            let enable = strobe(enable)?;
            harness(options, trace)?.wrap_lcd(bus::<8>(data)?, output(rs, false)?, enable)
        }
        (true, [data @ .., rs, enable]) if data.len() == 4 => {
            let enable = strobe(enable)?;
            harness(options, trace)?.wrap_lcd(bus::<4>(data)?, output(rs, false)?, enable)
        }
        (false, [data @ .., enable]) if data.len() == 8 => {
            let enable = strobe(enable)?;
            harness(options, trace)?.wrap(Parallel::new(bus::<8>(data)?, enable, edge(options)))
        }
        (true, _) => bail!("--parallel takes 10 pins (D0 to D7, RS, E) or 6 (D4 to D7, RS, E)"),
        (false, _) => bail!("--parallel takes 9 pins: PA0 to PA7, and ENABLE"),
    })
}

fn bus<const N: usize>(names: &[String]) -> Result<[Pin; N]> {
    let pins: Vec<_> = names.iter().map(|name| output(name, false)).collect::<Result<_>>()?;
    pins.try_into().map_err(|_| anyhow!("the bus takes {N} pins"))
}

pub fn harness<'a>(options: &'a Options, trace: &'a Trace) -> Result<Harness<'a, Pin, Pin>> {
    let busy = options.busy.as_ref().map(|name| Pin::open(name, Direction::Input));
    Ok(Harness { options, trace, busy: busy.transpose()?, reset: reset_line(options)? })
}

pub fn reset_line(options: &Options) -> Result<Option<Pin>> {
    options.reset.as_ref().map(|name| output(name, true)).transpose()
}

fn output(name: &str, starts_high: bool) -> Result<Pin> {
    Pin::open(name, Direction::Output { starts_high })
}
