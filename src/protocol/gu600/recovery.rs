//! The way back into step from anywhere inside a command.

use super::{AREA, ESCAPE, GRAPHIC_BYTE, Gu600, STEP, Variant, eeprom, windows};
use crate::protocol::Recover;
use crate::protocol::command::{Command, Hazard, Risk};
use crate::transport::Micros;

/// The longest that filler takes as an argument: 13 steps of a command delay, which also covers
/// storing a setting.
const SLOW_ARGUMENT: Micros = 130_000;
/// An escape, or a hex prefix and its two digits, is over within so many bytes.
const LONGEST_PREFIX: u16 = 3;

impl<V: Variant> Gu600<V> {
    pub(super) fn recovery_part(&self, part: u16, hazard: Hazard, out: &mut Command) -> bool {
        match part.checked_sub(hazard.filler) {
            None => Self::filler(part, hazard, out),
            Some(0) if V::EFFECTS && hazard.risk.contains(Risk::WINDOWS) => {
                out.put(&windows::KILL_BOTH, STEP);
            }
            Some(0) => {}
            Some(1) => {
                out.put(&self.hex_mode_command(), STEP);
                out.put(&[0x1A, self.mode.bits()], STEP);
                Self::put_font(self.font, false, out);
            }
            Some(2) => {
                for setting in [self.brightness, self.power, self.window] {
                    if setting != 0 {
                        out.put(&[ESCAPE, setting], STEP);
                    }
                }
                if let Some(lines) =
                    self.stored.as_ref().iter().find_map(|stored| stored.port_lines)
                {
                    out.put(&[ESCAPE, 0x4F, lines], STEP);
                }
            }
            Some(_) => return false,
        }
        true
    }

    /// Each byte is given the time of the slowest thing that it could turn out to be.
    fn filler(part: u16, hazard: Hazard, out: &mut Command) {
        let runs = |risk| hazard.risk.contains(risk);
        match part {
            // Only 00h ends scrolled text. By now no escape can be open.
            LONGEST_PREFIX if V::EFFECTS && runs(Risk::SCROLL) => out.put(&[0x00], 257 * STEP),
            _ if runs(Risk::EEPROM) => out.put(&[Self::FILLER], eeprom::MACRO_BYTE),
            ..6 => out.put(&[Self::FILLER], AREA),
            _ => out.put(&[Self::FILLER], GRAPHIC_BYTE),
        }
        if (V::EFFECTS && runs(Risk::DELAY) || runs(Risk::EEPROM)) && part < LONGEST_PREFIX {
            out.shape.linger = SLOW_ARGUMENT;
        }
    }
}
