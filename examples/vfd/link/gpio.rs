//! GPIO lines on Linux, through version 1 or 2 of the kernel's character-device ABI.
//!
//! The crates that offer embedded-hal pins support only one version of the ABI, or need sysfs.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::Once;

use anyhow::{Context, Result, bail};
use embedded_hal::digital::{self, InputPin, OutputPin};
use gpiocdev_uapi::v2::{self, Offsets, get_chip_info};
use gpiocdev_uapi::{Error, v1};
use rustix::io::Errno;

use super::{advise, lock};
use crate::log::log;

/// The chips that drive the header of a Raspberry Pi 5, a Pi 4, and the earlier ones.
const HEADER_LABELS: [&str; 3] = ["pinctrl-rp1", "pinctrl-bcm2711", "pinctrl-bcm2835"];
const CONSUMER: &str = "vfd";

/// Finds the GPIO chip of the board's pin header, for a pin that is given without a chip. The
/// search goes by label, as the chip's number depends on the kernel.
fn header_chip() -> PathBuf {
    static WARNING: Once = Once::new();
    let devices = fs::read_dir("/dev").into_iter().flatten().flatten();
    let chips =
        devices.filter(|device| device.file_name().to_string_lossy().starts_with("gpiochip"));
    let mut unread = None;
    for chip in chips.map(|chip| chip.path()) {
        match label(&chip) {
            Ok(label) if HEADER_LABELS.contains(&label.as_str()) => return chip,
            Ok(_) => {}
            Err(error) => unread = Some((chip, error)),
        }
    }
    if let Some((chip, error)) = unread {
        let chip = chip.display();
        WARNING.call_once(|| log!("taking gpiochip0 for the header, as {chip} gives: {error}"));
    }
    "/dev/gpiochip0".into()
}

fn label(chip: &Path) -> Result<String> {
    Ok(String::from(&get_chip_info(&File::open(chip)?)?.label))
}

#[derive(Clone, Copy)]
pub enum Direction {
    Input,
    Output { starts_high: bool },
}

/// An open GPIO line. The variant is the version of the ABI that the kernel accepted.
pub enum Pin {
    V1(File),
    V2(File),
}

impl Pin {
    /// Opens the pin `name`, which is a line number on the board's header, or `CHIP:LINE`.
    pub fn open(name: &str, direction: Direction) -> Result<Self> {
        let (chip, line) =
            name.rsplit_once(':').map_or((None, name), |(chip, line)| (Some(chip), line));
        let line = line.trim().parse().ok().with_context(|| {
            format!(
                "`{name}` is no pin: give a line such as 25 or gpiochip1:7, or with --uart, --busy cts"
            )
        })?;
        let path = chip.map_or_else(header_chip, |chip| Path::new("/dev").join(chip));
        let advice = "`gpiodetect` lists the chips: name one as CHIP:LINE";
        let chip = File::open(&path).map_err(|error| advise(&path, error, "gpio", advice))?;
        let Ok(info) = get_chip_info(&chip) else {
            bail!("{} is no GPIO chip. {advice}.", path.display())
        };
        if line >= info.num_lines {
            let (chip, count) = (path.display(), info.num_lines);
            bail!("cannot use pin {name}: {chip} has only {count} lines. `gpioinfo` lists them.");
        }
        lock::wait_for(&format!("pin {name}"), || match Self::request(&chip, line, direction) {
            Err(error) if is(&error, Errno::BUSY) => Ok(None),
            pin => Ok(Some(pin.with_context(|| format!("cannot use pin {name}"))?)),
        })
        .map_err(|error| anyhow::anyhow!("{error:#}. `gpioinfo` shows which lines are free."))
    }

    fn request(chip: &File, line: u32, direction: Direction) -> Result<Self, Error> {
        let (offsets, consumer) = (Offsets::from_slice(&[line]), CONSUMER.into());
        let mut new = v2::LineRequest { offsets, consumer, num_lines: 1, ..Default::default() };
        let (offsets, consumer) = (Offsets::from_slice(&[line]), CONSUMER.into());
        let mut old = v1::HandleRequest { offsets, consumer, num_lines: 1, ..Default::default() };
        match direction {
            Direction::Input => {
                new.config.flags = v2::LineFlags::INPUT;
                old.flags = v1::HandleRequestFlags::INPUT;
            }
            Direction::Output { starts_high } => {
                new.config.flags = v2::LineFlags::OUTPUT;
                new.config.add_values(&v2::LineValues::from_slice(&[starts_high]));
                old.flags = v1::HandleRequestFlags::OUTPUT;
                old.values.set(0, starts_high.into());
            }
        }
        match v2::get_line(chip, new) {
            // Kernels before Linux 5.10 lack version 2 of the ABI, so fall back to version 1.
            Err(error) if is(&error, Errno::INVAL) || is(&error, Errno::NOTTY) => {
                v1::get_line_handle(chip, old).map(Self::V1)
            }
            line => line.map(Self::V2),
        }
    }

    fn set(&mut self, is_high: bool) -> Result<(), PinError> {
        match self {
            Self::V1(line) => {
                v1::set_line_values(line, &v1::LineValues::from_slice(&[is_high.into()]))
            }
            Self::V2(line) => v2::set_line_values(line, &v2::LineValues::from_slice(&[is_high])),
        }
        .map_err(PinError)
    }

    fn get(&self) -> Result<bool, Error> {
        match self {
            Self::V1(line) => {
                let mut values = v1::LineValues::default();
                v1::get_line_values(line, &mut values).map(|()| values.get(0) != 0)
            }
            Self::V2(line) => {
                let mut values = v2::LineValues::from_slice(&[false]);
                v2::get_line_values(line, &mut values).map(|()| values.get(0) == Some(true))
            }
        }
    }
}

fn is(error: &Error, errno: Errno) -> bool {
    matches!(error, Error::Os(found) if found.0 == errno.raw_os_error())
}

#[derive(Debug)]
pub struct PinError(Error);

impl std::fmt::Display for PinError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "GPIO: {}", self.0)
    }
}

impl digital::Error for PinError {
    fn kind(&self) -> digital::ErrorKind {
        digital::ErrorKind::Other
    }
}

impl digital::ErrorType for Pin {
    type Error = PinError;
}

impl InputPin for Pin {
    fn is_high(&mut self) -> Result<bool, PinError> {
        self.get().map_err(PinError)
    }

    fn is_low(&mut self) -> Result<bool, PinError> {
        self.is_high().map(|is_high| !is_high)
    }
}

impl OutputPin for Pin {
    fn set_low(&mut self) -> Result<(), PinError> {
        self.set(false)
    }

    fn set_high(&mut self) -> Result<(), PinError> {
        self.set(true)
    }
}
