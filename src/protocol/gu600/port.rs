//! The GU600 family's general-purpose I/O port, and the keypad that can be wired to it.

use super::eeprom::Storing;
use super::{BYTE_TIME, ESCAPE, Gu600};
use crate::protocol::EncodePort;
use crate::protocol::command::Command;
use crate::protocol::reply::{FromReport, Report};

/// A set of the I/O port's eight lines, PA0-PA7.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct PortLines(u8);

bitflags::bitflags! {
    impl PortLines: u8 {
        /// Line 0 of the I/O port. With a keypad, this is the first row.
        const PA0 = 0x01;
        /// Line 1.
        const PA1 = 0x02;
        /// Line 2.
        const PA2 = 0x04;
        /// Line 3.
        const PA3 = 0x08;
        /// Line 4 of the I/O port. With a keypad, this is the first column.
        const PA4 = 0x10;
        /// Line 5.
        const PA5 = 0x20;
        /// Line 6.
        const PA6 = 0x40;
        /// Line 7.
        const PA7 = 0x80;
    }
}

/// A key of the 4x4 keypad on the I/O port.
///
/// The driver assumes that a key's code has one row bit and one column bit set, because other host
/// firmware for these modules receives such codes. The datasheets' only example, 03h for key 1,
/// does not fit that scheme. If your module's codes differ, decode the byte from [`raw`](Self::raw)
/// yourself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct KeypadKey(u8);

impl KeypadKey {
    /// The byte that the module sent.
    pub const fn raw(self) -> u8 {
        self.0
    }

    /// The key's row (PA0-PA3) and column (PA4-PA7), each counted from 0. Returns `None` unless the
    /// key's code has exactly one row bit and one column bit set.
    pub const fn position(self) -> Option<(u8, u8)> {
        let (rows, columns) = (self.0 & 0x0F, self.0 >> 4);
        if !rows.is_power_of_two() || !columns.is_power_of_two() {
            return None;
        }
        Some((rows.trailing_zeros() as u8, columns.trailing_zeros() as u8))
    }

    /// The key's number in the datasheets: 1 to 16, row by row. Returns `None` unless the key's
    /// code has exactly one row bit and one column bit set.
    pub fn number(self) -> Option<u8> {
        self.position().map(|(row, column)| row * 4 + column + 1)
    }
}

impl FromReport for KeypadKey {
    fn request(out: &mut Command) {
        out.put(&[ESCAPE, 0x52], BYTE_TIME);
    }

    fn from_report(report: Report) -> Option<Self> {
        (report.code != 0).then_some(Self(report.code))
    }
}

impl<V: Storing> EncodePort for Gu600<V> {
    fn write_port(&mut self, high: u8, out: &mut Command) {
        self.remember(|stored| stored.port_lines = Some(high));
        self.put(&[ESCAPE, 0x4F, high], out);
    }

    fn request_port(&mut self, out: &mut Command) {
        KeypadKey::request(out);
    }
}
