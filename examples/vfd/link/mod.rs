//! Links that are chosen at run time.

mod erased;
#[cfg(target_os = "linux")]
mod linux;
mod serial;

use std::io::ErrorKind;
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow};
use embedded_hal::delay::DelayNs;
use embedded_hal::digital::{InputPin, OutputPin};
use noritake_vfd::sim::{self, Simulator};
use noritake_vfd::transport::{
    Edge, I2c, I80WriteOnly, LcdBus, M68WriteOnly, OutputBus, Parallel, Spi, Transport, Uart, Wired,
};

use crate::cli::{LinkName, Options};
use crate::module::ModelName;
pub use erased::{AnyLink, Cause, Wire};
#[cfg(target_os = "linux")]
use linux as devices;

pub enum Clock {
    Real,
    Virtual(sim::Delay),
}

impl DelayNs for Clock {
    fn delay_ns(&mut self, nanoseconds: u32) {
        let time = Duration::from_nanos(nanoseconds.into());
        match self {
            Self::Virtual(delay) => delay.delay_ns(nanoseconds),
            // A sleep overshoots by more than most waits last.
            Self::Real if time < Duration::from_micros(100) => {
                let start = Instant::now();
                while start.elapsed() < time {
                    std::hint::spin_loop();
                }
            }
            Self::Real => std::thread::sleep(time),
        }
    }
}

/// MB and /RES, where they are wired.
struct Lines<MB, RES> {
    busy: Option<MB>,
    inverted: bool,
    reset: Option<RES>,
}

impl<MB: InputPin + 'static, RES: OutputPin + 'static> Lines<MB, RES> {
    fn beside(self, link: impl Transport + 'static) -> Box<dyn Wire> {
        let link = Wired::new(link);
        let link = match (self.busy, self.inverted) {
            (Some(busy), false) => link.with_busy(busy),
            (Some(busy), true) => link.with_inverted_busy(busy),
            (None, _) => match self.reset {
                Some(reset) => return Box::new(link.with_reset(reset)),
                None => return Box::new(link),
            },
        };
        match self.reset {
            Some(reset) => Box::new(link.with_reset(reset)),
            None => Box::new(link),
        }
    }

    fn beside_lcd<B, P>(self, options: &Options, bus: B, rs: P, strobe: P) -> Box<dyn Wire>
    where
        B: OutputBus + 'static,
        P: OutputPin<Error = B::Error> + 'static,
    {
        match options.i80 {
            true => self.beside(LcdBus::new(bus, rs, I80WriteOnly(strobe))),
            false => self.beside(LcdBus::new(bus, rs, M68WriteOnly(strobe))),
        }
    }
}

fn spi<S>(options: &Options, device: S) -> Spi<S> {
    let link = Spi::new(device).with_clock_hz(options.spi_speed());
    if options.lsb_first { link.lsb_first() } else { link }
}

fn edge(options: &Options) -> Edge {
    if options.falling_edge { Edge::Falling } else { Edge::Rising }
}

pub fn simulated(options: &Options, module: &Simulator) -> Box<dyn Wire> {
    let reset = None::<sim::Pin>;
    let lines = Lines { busy: Some(module.busy_pin()), inverted: options.invert_busy, reset };
    match options.link() {
        LinkName::Spi => lines.beside(spi(options, module.spi())),
        LinkName::I2c => lines.beside(I2c::new(module.i2c())),
        LinkName::Uart => lines.beside(Uart::new(module.uart(), options.baud()).with_reads()),
        LinkName::Parallel if options.model == ModelName::Gu112x16 => {
            lines.beside_lcd(options, module.data_pins(), module.rs_pin(), module.enable_pin())
        }
        LinkName::Parallel => {
            lines.beside(Parallel::new(module.data_pins(), module.enable_pin(), edge(options)))
        }
    }
}

pub fn real(options: &Options) -> Result<Box<dyn Wire>> {
    let Some(path) = &options.uart else { return devices::open(options) };
    let port = serial::open(path, options)?;
    if options.busy.as_ref().is_some_and(|pin| pin.eq_ignore_ascii_case("cts")) {
        let (busy, reset) = (Some(port.clear_to_send()?), devices::reset_line(options)?);
        let lines = Lines { busy, inverted: options.invert_busy, reset };
        return Ok(lines.beside(Uart::new(port, options.baud()).with_reads()));
    }
    Ok(devices::lines(options)?.beside(Uart::new(port, options.baud()).with_reads()))
}

/// Says what to do about a device that did not open. Members of `group` may open it.
fn advise(
    path: &Path,
    error: impl std::fmt::Display,
    group: &str,
    if_missing: &str,
) -> anyhow::Error {
    let advice = match std::fs::OpenOptions::new().read(true).write(true).open(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => if_missing.into(),
        Err(error) if error.kind() == ErrorKind::PermissionDenied => {
            format!("Run `sudo usermod -aG {group} $USER`, and log in again")
        }
        _ => "Check that it is this kind of device, and that no other program is using it".into(),
    };
    anyhow!("cannot use {}: {error}. {advice}.", path.display())
}

#[cfg(not(target_os = "linux"))]
mod devices {
    use super::*;

    const LINUX_ONLY: &str = "SPI, I2C and GPIO lines need Linux: use --uart, with --busy cts";

    pub fn open(_: &Options) -> Result<Box<dyn Wire>> {
        anyhow::bail!(LINUX_ONLY)
    }

    pub fn reset_line(options: &Options) -> Result<Option<sim::Pin>> {
        anyhow::ensure!(options.reset.is_none(), LINUX_ONLY);
        Ok(None)
    }

    pub fn lines(options: &Options) -> Result<Lines<serial::ClearToSend, sim::Pin>> {
        anyhow::ensure!(options.busy.is_none(), LINUX_ONLY);
        Ok(Lines { busy: None, inverted: false, reset: reset_line(options)? })
    }
}
