//! Which module is simulated, and how its jumpers and set-up menu are configured.

use core::str::FromStr;

use crate::model::{FirmwareName, PartNumber, PartNumberError};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Family {
    K612A8,
    K610A7,
    K610A4,
    Lcd7806,
    K660,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Topology {
    Single,
    Chain(u8),
    Star(&'static [u8]),
}

/// The model to simulate, and its settings. A setting that the model lacks has no effect.
///
/// A module of another size with the same firmware (a sibling) can be made from its [`PartNumber`]:
///
/// ```
/// use noritake_vfd::sim::Module;
///
/// assert_eq!("GU144x40D-K610A4".parse(), Ok(Module::GU126X64.with_size(144, 40)));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Module {
    pub(super) family: Family,
    pub(super) width: u32,
    pub(super) height: u32,
    pub(super) baud: u32,
    pub(super) spi_clock_hz: u32,
    pub(super) topology: Topology,
    pub(super) lsb_first: bool,
    pub(super) buffer: bool,
    pub(super) packets: bool,
    pub(super) port_reports: bool,
    pub(super) key_scanning: bool,
    pub(super) falling_edge: bool,
    pub(super) inverted_busy: bool,
    pub(super) i80: bool,
    pub(super) far_positions: bool,
}

impl From<PartNumber> for Module {
    fn from(part: PartNumber) -> Self {
        let model = match part.firmware() {
            FirmwareName::K612A8 => Self::GU160X64,
            FirmwareName::K610A7 => Self::GU128X64,
            FirmwareName::K610A4 => Self::GU126X64,
            FirmwareName::Lcd7806 => Self::GU112X16,
            FirmwareName::K660A7 => Self::GU256X8,
        };
        model.with_size(part.size().width, part.size().height)
    }
}

impl FromStr for Module {
    type Err = PartNumberError;

    /// Parses a part number such as `GU144x40D-K610A4`.
    ///
    /// # Errors
    ///
    /// Returns a [`PartNumberError`] if the text does not parse as a [`PartNumber`].
    fn from_str(part_number: &str) -> Result<Self, PartNumberError> {
        part_number.parse::<PartNumber>().map(Self::from)
    }
}

const fn clamp(value: u32, least: u32, most: u32) -> u32 {
    if value < least {
        least
    } else if value > most {
        most
    } else {
        value
    }
}

impl Module {
    /// A GU160x64D-K612A8 at 19200 baud, with its buffer off.
    pub const GU160X64: Self = Self::new(Family::K612A8, 160, 64, 19_200);
    /// A GU128x64C-K610A7 at 19200 baud.
    pub const GU128X64: Self = Self::new(Family::K610A7, 128, 64, 19_200);
    /// A GU126x64D-K610A4 at 19200 baud, with version 3 firmware.
    pub const GU126X64: Self = Self::new(Family::K610A4, 126, 64, 19_200);
    /// A GU112x16G-7806AC at 19200 baud, whose parallel bus uses the E and R/W lines.
    pub const GU112X16: Self = Self::new(Family::Lcd7806, 112, 16, 19_200);
    /// A GU256x8F-K660A7 at 38400 baud.
    pub const GU256X8: Self = Self::new(Family::K660, 256, 8, 38_400);

    const fn new(family: Family, width: u32, height: u32, baud: u32) -> Self {
        Self {
            family,
            width,
            height,
            baud,
            spi_clock_hz: 1_000_000,
            topology: Topology::Single,
            lsb_first: false,
            buffer: false,
            packets: false,
            port_reports: false,
            key_scanning: false,
            falling_edge: false,
            inverted_busy: false,
            i80: false,
            far_positions: false,
        }
    }

    /// Changes the size of the glass, to simulate another model with the same firmware. Each side
    /// is clamped to between 1 and 256 dots.
    pub const fn with_size(self, width: u32, height: u32) -> Self {
        Self { width: clamp(width, 1, 256), height: clamp(height, 1, 256), ..self }
    }

    /// Sets the baud rate of both ends of the UART. 0 is taken as 1.
    pub const fn with_baud(self, baud: u32) -> Self {
        Self { baud: clamp(baud, 1, u32::MAX), ..self }
    }

    /// Sets the SPI clock, which is 1 MHz by default. 0 is taken as 1 Hz. I2C always runs at
    /// 100 kHz.
    pub const fn with_spi_clock_hz(self, hz: u32) -> Self {
        Self { spi_clock_hz: clamp(hz, 1, u32::MAX), ..self }
    }

    /// Simulates a daisy chain of GU256x8 modules that have no addresses yet. `modules` is clamped
    /// to between 1 and 127.
    pub const fn with_chain(self, modules: u8) -> Self {
        Self { topology: Topology::Chain(clamp(modules as u32, 1, 127) as u8), ..self }
    }

    /// Simulates several GU256x8 modules wired as a star, in which the host's transmit line goes to
    /// every module. Their jumpers are set to `addresses`.
    pub const fn with_star(self, addresses: &'static [u8]) -> Self {
        Self { topology: Topology::Star(addresses), ..self }
    }

    /// Makes the module expect the least significant bit first on SPI.
    pub const fn with_lsb_first(self) -> Self {
        Self { lsb_first: true, ..self }
    }

    /// Turns on the GU160x64's receive buffer.
    pub const fn with_buffer(self) -> Self {
        Self { buffer: true, ..self }
    }

    /// Turns on packet mode, in which commands are sent in packets with a checksum.
    pub const fn with_packets(self) -> Self {
        Self { packets: true, ..self }
    }

    /// Turns on the datasheet's "automatic I/O send", with which the module reports each change of
    /// its I/O port over the UART.
    pub const fn with_port_reports(self) -> Self {
        Self { port_reports: true, ..self }
    }

    /// Starts with keypad scanning already enabled in the EEPROM.
    pub const fn with_key_scanning(self) -> Self {
        Self { key_scanning: true, ..self }
    }

    /// Makes the module latch parallel data on the falling edge of ENABLE.
    pub const fn with_falling_edge(self) -> Self {
        Self { falling_edge: true, ..self }
    }

    /// Inverts the busy pin (MB), so that it reads low while the module is busy.
    pub const fn with_inverted_busy(self) -> Self {
        Self { inverted_busy: true, ..self }
    }

    /// Sets the GU112x16's jumpers for an i80 bus, with /WR and /RD strobes.
    pub const fn with_i80(self) -> Self {
        Self { i80: true, ..self }
    }

    /// Makes the GU256x8 accept graphic write positions up to FFh. Its datasheet allows only up to
    /// 7Fh.
    pub const fn with_far_positions(self) -> Self {
        Self { far_positions: true, ..self }
    }

    pub(super) fn is_gu600(&self) -> bool {
        !matches!(self.family, Family::Lcd7806 | Family::K660)
    }

    /// Whether the firmware has windows, extended fonts, I2C and packet mode. Each model has all of
    /// these or none.
    pub(super) fn has_extended_features(&self) -> bool {
        matches!(self.family, Family::K612A8 | Family::K610A7)
    }

    pub(super) fn has_eeprom(&self) -> bool {
        matches!(self.family, Family::K612A8 | Family::K610A4)
    }

    pub(super) fn takes_packets(&self) -> bool {
        self.packets && self.has_extended_features()
    }

    pub(super) fn is_buffered(&self) -> bool {
        match self.family {
            Family::K612A8 => self.buffer || self.packets,
            Family::K610A7 | Family::K660 => true,
            Family::K610A4 | Family::Lcd7806 => false,
        }
    }
}
