//! Opens the link that the options name, real or simulated.

mod clock;
mod cts;
#[cfg(target_os = "linux")]
mod gpio;
mod harness;
#[cfg(target_os = "linux")]
mod linux;
mod lock;
mod serial;
mod tap;

use std::fmt;
use std::io::{self, ErrorKind};
use std::path::Path;

use anyhow::{Result, anyhow};
use noritake_vfd::model::FirmwareName::Lcd7806;
use noritake_vfd::runtime::AnyLink;
use noritake_vfd::sim::{self, Simulator};
use noritake_vfd::transport::kind::ReadWrite;
use noritake_vfd::transport::{Edge, I2c, Parallel, Spi, Uart};

use crate::cli::{LinkName, Options, Parity};
use crate::trace::Trace;
pub use clock::Clock;
pub use cts::STATUS_LAG;
use harness::Harness;
#[cfg(target_os = "linux")]
use linux as devices;
pub use lock::Lock;
pub use serial::PortMonitor;
pub use tap::Probe;

/// An open link. Its devices stay open until all three fields have been dropped.
pub struct Opened {
    pub link: AnyLink,
    pub probe: Box<dyn Probe>,
    pub port: Option<PortMonitor>,
}

fn spi<S>(options: &Options, device: S) -> Spi<S> {
    let link = Spi::new(device).with_clock_hz(options.spi_speed());
    if options.lsb_first { link.lsb_first() } else { link }
}

fn uart<P>(options: &Options, port: P) -> Uart<P, ReadWrite> {
    let link = Uart::new(port, options.baud()).with_reads();
    if options.parity == Parity::Even { link.with_parity() } else { link }
}

fn edge(options: &Options) -> Edge {
    if options.falling_edge { Edge::Falling } else { Edge::Rising }
}

pub fn simulated(options: &Options, trace: &Trace, module: &Simulator) -> Opened {
    let harness =
        Harness { options, trace, busy: Some(module.busy_pin()), reset: None::<sim::Pin> };
    match options.link() {
        LinkName::Spi => harness.wrap_serial(spi(options, module.spi())),
        LinkName::I2c => harness.wrap_serial(I2c::new(module.i2c())),
        LinkName::Uart => harness.wrap_serial(uart(options, module.uart())),
        LinkName::Parallel if options.firmware() == Lcd7806 => {
            harness.wrap_lcd(module.data_pins(), module.rs_pin(), module.enable_pin())
        }
        LinkName::Parallel => {
            harness.wrap(Parallel::new(module.data_pins(), module.enable_pin(), edge(options)))
        }
    }
}

pub fn real(options: &Options, trace: &Trace) -> Result<Opened> {
    let Some(path) = &options.uart else { return devices::open(options, trace) };
    let port = serial::open(path, options)?;
    let monitor = port.monitor(path)?;
    let uart = |port| uart(options, port).with_queue();
    let opened = if options.is_busy_on_cts() {
        let cts = || port.clear_to_send(options.invert_busy);
        let (busy, reported, reset) = (Some(cts()?), cts()?, devices::reset_line(options)?);
        let opened = Harness { options, trace, busy, reset }.wrap_serial(uart(port));
        Opened { probe: Box::new(cts::CtsProbe(opened.probe, reported)), ..opened }
    } else {
        devices::harness(options, trace)?.wrap_serial(uart(port))
    };
    Ok(Opened { port: Some(monitor), ..opened })
}

/// The error for a device that is not there, with its message. Commands that run unattended wait
/// for the device instead of failing.
#[derive(Debug)]
pub struct DeviceMissing(String);

impl fmt::Display for DeviceMissing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for DeviceMissing {}

/// Adds advice to the `error` of a device that did not open. `group` is the Unix group that may use
/// the device.
fn advise(path: &Path, error: impl fmt::Display, group: &str, if_missing: &str) -> anyhow::Error {
    let message = |advice: &str| format!("cannot use {}: {error}. {advice}.", path.display());
    // The crates for the various devices have different error types, so the cause is found by
    // opening the file again.
    let advice = match std::fs::OpenOptions::new().read(true).write(true).open(path) {
        Err(error) if is_missing(&error) => return DeviceMissing(message(if_missing)).into(),
        Err(error) if error.kind() == ErrorKind::PermissionDenied => {
            &format!("Run `sudo usermod -aG {group} $USER`, and log in again")
        }
        _ => "Check that it is this kind of device, and that no other program is using it",
    };
    anyhow!(message(advice))
}

/// Whether a device file does not exist, or has no hardware behind it.
fn is_missing(error: &io::Error) -> bool {
    #[cfg(unix)]
    {
        use rustix::io::Errno;
        if matches!(Errno::from_io_error(error), Some(Errno::NODEV | Errno::NXIO)) {
            return true;
        }
    }
    error.kind() == ErrorKind::NotFound
}

#[cfg(not(target_os = "linux"))]
mod devices {
    use super::*;

    const LINUX_ONLY: &str = "SPI, I2C and GPIO lines need Linux: use --uart, with --busy cts";

    pub fn open(_: &Options, _: &Trace) -> Result<Opened> {
        anyhow::bail!(LINUX_ONLY)
    }

    pub fn reset_line(options: &Options) -> Result<Option<sim::Pin>> {
        anyhow::ensure!(options.reset.is_none(), LINUX_ONLY);
        Ok(None)
    }

    pub fn harness<'a>(
        options: &'a Options,
        trace: &'a Trace,
    ) -> Result<Harness<'a, cts::ClearToSend, sim::Pin>> {
        anyhow::ensure!(options.busy.is_none(), LINUX_ONLY);
        Ok(Harness { options, trace, busy: None, reset: reset_line(options)? })
    }
}
