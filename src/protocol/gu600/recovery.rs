//! The way back into step from anywhere inside a command.

use super::{AREA, ESCAPE, GRAPHIC_BYTE, Gu600, STEP, Variant, eeprom};
use crate::protocol::command::{Command, Hazard, Risk};

/// Carriage return. It draws nothing; after a stray escape it names no command, where 00h-07h
/// would overwrite a macro; it is no hex digit; and as a coordinate it is on any glass.
const FILLER: u8 = 0x0D;

impl<V: Variant> Gu600<V> {
    pub(super) fn recovery_step(&self, step: u16, hazard: Hazard, out: &mut Command) -> bool {
        match step.checked_sub(hazard.filler) {
            None => Self::filler(step, hazard, out),
            Some(0) if V::EFFECTS && hazard.risk.contains(Risk::WINDOWS) => {
                out.put(&[ESCAPE, 0x81, ESCAPE, 0x85, ESCAPE, 0x80, ESCAPE, 0x85], STEP);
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
                if let Some(lines) = self.port_lines {
                    out.put(&[ESCAPE, 0x4F, lines], STEP);
                }
            }
            Some(_) => return false,
        }
        true
    }

    /// Each byte is given the time of the slowest thing that it could turn out to be.
    fn filler(step: u16, hazard: Hazard, out: &mut Command) {
        let (value, busy) = match step {
            // Only 00h ends scrolled text. By now no escape can be open.
            3 if V::EFFECTS => (0x00, 257 * STEP),
            _ if hazard.risk.contains(Risk::EEPROM) => (FILLER, eeprom::MACRO_BYTE),
            ..6 => (FILLER, AREA),
            _ => (FILLER, GRAPHIC_BYTE),
        };
        out.put(&[value], busy);
        if step == 0 {
            // As a command delay's argument, it asks for 13 steps of 10 ms.
            out.linger = 130_000;
        }
    }
}
