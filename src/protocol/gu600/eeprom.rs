//! Encodes the GU600 commands that store macros and settings in the EEPROM, and that run macros.

use super::port::PortLines;
use super::{ESCAPE, Gu600, Variant, write_mode};
use crate::geometry::Area;
use crate::protocol::command::Command;
use crate::protocol::{Checked, LinkSettings, Recover, length};
use crate::transport::Micros;
use crate::{InputError, Quantity};

/// The time, in µs, that the module takes to store one byte of a macro. A module that checks its
/// macros at start-up takes this long per byte for the check.
pub const MACRO_BYTE_TIME: u16 = 9000;

/// The size and write times of the EEPROM, for a firmware that has one.
pub trait Storing: Variant {
    /// The EEPROM space for all macros together, in bytes.
    const MACRO_BYTES: u16;
    const ERASE: Micros;
    const STORE_SETTING: Micros;
    const STORE_DIRECTIONS: Micros;
    /// Whether the firmware supports the receive buffer, packet mode, and 1200, 2400, 57600 and
    /// 76800 baud.
    const MORE_SERIAL_SETTINGS: bool;
}

/// Serial settings to store in the EEPROM. The module applies them at its next power-up or hardware
/// reset.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct SerialSettings {
    baud: u32,
    flags: u8,
}

const EVEN_PARITY: u8 = 0x04;
const BUFFER: u8 = 0x20;
const PACKETS: u8 = 0x40;
const PORT_REPORTS: u8 = 0x80;

impl SerialSettings {
    /// Creates settings for `baud` with every option off: parity, the receive buffer, packet mode
    /// and automatic I/O port reports.
    ///
    /// The rate may be 4800, 9600, 19200 or 38400, and on the GU160x64 also 1200, 2400, 57600 or
    /// 76800. `store_serial_settings` refuses any other.
    pub const fn new(baud: u32) -> Self {
        Self { baud, flags: 0 }
    }

    /// Adds even parity.
    #[must_use]
    pub const fn with_even_parity(self) -> Self {
        self.with(EVEN_PARITY)
    }

    /// Turns on the GU160x64's 256-byte receive buffer.
    #[must_use]
    pub const fn with_buffer(self) -> Self {
        self.with(BUFFER)
    }

    /// Turns on the GU160x64's packet mode.
    #[must_use]
    pub const fn with_packets(self) -> Self {
        self.with(PACKETS)
    }

    /// Makes the module report key presses and I/O port changes on its UART without being asked.
    /// The datasheets call this "automatic I/O send".
    #[must_use]
    pub const fn with_port_reports(self) -> Self {
        self.with(PORT_REPORTS)
    }

    const fn with(self, flag: u8) -> Self {
        Self { flags: self.flags | flag, ..self }
    }
}

/// The driver's record of what it has written to the EEPROM, and of the levels that it last set on
/// the I/O port. The EEPROM cannot be read, so whatever other programs have stored is unknown.
#[derive(Clone, Copy, Debug, Default)]
pub struct Stored {
    macro_sizes: [u8; 8],
    /// The run time of macro 0, which the module runs at power-up.
    power_up_macro: Micros,
    serial: Option<SerialSettings>,
    is_locked: bool,
    pub(super) port_lines: Option<u8>,
}

impl Stored {
    fn used(&self) -> u16 {
        self.macro_sizes.iter().map(|&size| u16::from(size)).sum()
    }

    pub(super) fn start_up(&self, checks_macros: bool) -> Micros {
        let checked = if checks_macros { self.used() } else { 0 };
        self.power_up_macro.saturating_add(Micros::from(checked) * Micros::from(MACRO_BYTE_TIME))
    }

    pub(super) fn link(&self) -> Option<LinkSettings> {
        let SerialSettings { baud, flags } = self.serial?;
        let has = |flag| flags & flag != 0;
        Some(LinkSettings {
            baud,
            parity: has(EVEN_PARITY),
            buffered: has(BUFFER | PACKETS),
            packets: has(PACKETS),
            port_reports: has(PORT_REPORTS),
        })
    }
}

impl<V: Storing> Gu600<V> {
    pub(super) fn remember(&mut self, change: impl FnOnce(&mut Stored)) {
        self.stored.as_mut().first_mut().map(change);
    }

    /// Applies `change` to the record of the EEPROM's contents, unless the EEPROM is locked and so
    /// ignores the write.
    fn remember_unless_locked(&mut self, change: impl FnOnce(&mut Stored)) {
        self.stored.as_mut().first_mut().filter(|stored| !stored.is_locked).map(change);
    }

    /// Encodes the command that stores macro `number`. The caller must send `body` after it.
    /// `takes` is the macro's run time. The module runs macro 0 at power-up, so the driver adds
    /// that macro's run time to its wait at later start-ups.
    pub fn store_macro(
        &mut self,
        number: u8,
        body: &[u8],
        takes: Micros,
        out: &mut Command,
    ) -> Checked {
        let (len, index) = (length(body, 255)?, usize::from(number));
        let stored = self.stored.as_ref().first().copied().unwrap_or_default();
        let replaced = stored.macro_sizes.get(index).ok_or(Quantity::MacroNumber)?;
        let free = V::MACRO_BYTES.saturating_sub(stored.used() - u16::from(*replaced));
        if len > free {
            return Err(InputError::EepromFull { free });
        }
        self.remember_unless_locked(|stored| {
            stored.macro_sizes[index] = len as u8;
            if number == 0 {
                stored.power_up_macro = takes;
            }
        });
        self.put(&[ESCAPE, number, len as u8], out);
        out.expect_data(len, MACRO_BYTE_TIME);
        out.stores(0);
        Ok(())
    }

    pub fn run_macro(&mut self, number: u8, takes: Micros, out: &mut Command) -> Checked {
        if !(1..=7).contains(&number) {
            return Err(Quantity::MacroNumber.into());
        }
        // Set up what the macro expects: the default write mode, and the user's font for any raw
        // character codes. Keep the write mode's cursor bits as the user set them.
        self.need_mode(self.mode.bits() & (write_mode::CURSOR | write_mode::FLASHING), 0xFF, out);
        self.need_font(self.font, out);
        self.put(&[number], out);
        self.forget_after_unknown_bytes();
        (out.shape.linger, out.shape.damage) = (takes, Area::ALL);
        Ok(())
    }

    pub fn erase_macros(&mut self, out: &mut Command) {
        self.remember_unless_locked(|stored| {
            (stored.macro_sizes, stored.power_up_macro) = ([0; 8], 0)
        });
        self.put(&[ESCAPE, 0x4D], out);
        out.stores(V::ERASE);
    }

    pub fn lock_eeprom(&mut self, locked: bool, out: &mut Command) {
        self.remember(|stored| stored.is_locked = locked);
        self.put(&[ESCAPE, if locked { 0x4C } else { 0x55 }], out);
        out.stores(V::STORE_SETTING);
    }

    pub fn store_serial_settings(
        &mut self,
        settings: SerialSettings,
        out: &mut Command,
    ) -> Checked {
        // The rate is coded in bits 0, 1 and 3. Bit 2 is the parity flag.
        let rate = match (settings.baud, V::MORE_SERIAL_SETTINGS) {
            (4800, _) => 0x00,
            (9600, _) => 0x01,
            (19_200, _) => 0x02,
            (38_400, _) => 0x03,
            (57_600, true) => 0x08,
            (76_800, true) => 0x09,
            (1200, true) => 0x0A,
            (2400, true) => 0x0B,
            _ => return Err(Quantity::Baud.into()),
        };
        if settings.flags & (BUFFER | PACKETS) != 0 && !V::MORE_SERIAL_SETTINGS {
            return Err(Quantity::SerialSetting.into());
        }
        self.remember_unless_locked(|stored| stored.serial = Some(settings));
        self.put(&[ESCAPE, 0x49, settings.flags | rate], out);
        out.stores(V::STORE_SETTING);
        Ok(())
    }

    pub fn store_port_inputs(&mut self, inputs: PortLines, out: &mut Command) {
        self.remember(|stored| stored.port_lines = None);
        self.put(&[ESCAPE, 0x44, inputs.bits()], out);
        out.stores(V::STORE_DIRECTIONS);
    }

    pub fn store_key_scanning(&mut self, out: &mut Command) {
        self.remember(|stored| stored.port_lines = None);
        self.put(&[ESCAPE, 0x4B], out);
        out.stores(V::STORE_SETTING);
    }
}
