//! What `check` has found, as text to paste into a bug report.

use std::env::consts::{ARCH, OS};
use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::cli::{LinkName, Options};

/// The report so far. Its file is rewritten after each line, so that a run that is cut short still
/// leaves what it found.
pub struct Report {
    path: Option<PathBuf>,
    text: String,
}

impl Report {
    pub fn new(path: Option<PathBuf>, options: &Options) -> Result<Self> {
        let mut report = Self { path, text: String::new() };
        report.add(match options.is_simulated() || is_pseudo_terminal(options) {
            true if options.is_simulated() => "vfd check on the SIMULATOR, not on a real module",
            true => "vfd check over a pseudo-terminal: it may be the SIMULATOR, not a real module",
            false => "vfd check on a real module",
        })?;
        report
            .add(&format!("Driver: noritake-vfd {} on {OS}, {ARCH}", env!("CARGO_PKG_VERSION")))?;
        report.add(&format!("Part number: {}", options.model))?;
        report.add(&format!("Link: {}", link(options)))?;
        report.add(&format!("Settings: {}\n", settings(options)))?;
        Ok(report)
    }

    pub fn is_kept(&self) -> bool {
        self.path.is_some()
    }

    pub fn add(&mut self, line: &str) -> Result<()> {
        self.text.extend([line, "\n"]);
        let Some(path) = &self.path else { return Ok(()) };
        fs::write(path, &self.text).with_context(|| format!("cannot write {}", path.display()))
    }
}

/// Whether the serial port is a pseudo-terminal, such as the one that `vfd serve` makes.
fn is_pseudo_terminal(options: &Options) -> bool {
    let device = options.uart.as_ref().and_then(|path| path.canonicalize().ok());
    device.is_some_and(|device| {
        let name = device.to_string_lossy();
        name.starts_with("/dev/pts/") || name.starts_with("/dev/ttys")
    })
}

fn link(options: &Options) -> String {
    let device = [&options.uart, &options.spi, &options.i2c].into_iter().flatten().next();
    let place = match device {
        Some(path) => path.display().to_string(),
        None if options.is_simulated() => "the simulator".into(),
        None => format!("pins {}", options.parallel.join(",")),
    };
    match options.link() {
        LinkName::Uart => {
            let parity = format!("{:?}", options.parity).to_lowercase();
            format!("UART on {place}, {} baud, parity {parity}", options.baud())
        }
        LinkName::Spi => {
            format!("SPI on {place}, mode {}, {} Hz", options.spi_mode, options.spi_speed())
        }
        LinkName::I2c => format!("I2C on {place}"),
        LinkName::Parallel => format!("parallel on {place}"),
    }
}

fn settings(options: &Options) -> String {
    let pin = |name, pin: Option<&str>| format!("{name} {}", pin.unwrap_or("not wired"));
    let busy = options.busy.as_deref().or(options.is_simulated().then_some("wired"));
    let flags = [
        (options.invert_busy, "--invert-busy"),
        (options.lsb_first, "--lsb-first"),
        (options.packets, "--packets"),
        (options.buffer, "--buffer"),
        (options.falling_edge, "--falling-edge"),
        (options.i80, "--i80"),
        (options.far_positions, "--far-positions"),
        (options.cautious, "--cautious"),
    ];
    let mut settings = vec![pin("MB", busy), pin("/RES", options.reset.as_deref())];
    settings.extend(flags.into_iter().filter(|flag| flag.0).map(|flag| flag.1.into()));
    settings.join(", ")
}
