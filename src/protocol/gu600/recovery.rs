//! Resynchronises with a GU600 module that may be in the middle of any command. Filler bytes
//! complete the command, and then the user's settings are sent again.

use super::{AREA, BYTE_TIME, ESCAPE, GRAPHIC_BYTE, Gu600, Variant, eeprom, windows};
use crate::protocol::Recover;
use crate::protocol::command::{Command, Hazard, Risk};
use crate::transport::Micros;

/// The longest time that the module stays busy if it takes a filler byte, 0Dh, as a command's
/// argument. The worst case is a command delay of 13 × 10 ms, which is also longer than storing a
/// setting.
const SLOWEST_ARGUMENT_TIME: Micros = 130_000;
/// The number of recovery filler bytes that is sure to complete an unfinished escape sequence, or
/// an unfinished hex-mode byte (the prefix 60h and two digits).
const LONGEST_PREFIX: u16 = 3;

impl<V: Variant> Gu600<V> {
    pub(super) fn recovery_part(&self, part: u16, hazard: Hazard, out: &mut Command) -> bool {
        match part.checked_sub(hazard.filler) {
            None => Self::filler(part, hazard, out),
            Some(0) if V::EFFECTS && hazard.risk.contains(Risk::WINDOWS) => {
                out.put(&windows::KILL_BOTH, BYTE_TIME);
            }
            Some(0) => {}
            Some(1) => {
                out.put(&self.hex_mode_command(), BYTE_TIME);
                out.put(&[0x1A, self.mode.bits()], BYTE_TIME);
                Self::put_font(self.font, false, out);
            }
            Some(2) => {
                for setting in [self.brightness, self.power, self.window] {
                    if setting != 0 {
                        out.put(&[ESCAPE, setting], BYTE_TIME);
                    }
                }
                if let Some(lines) =
                    self.stored.as_ref().iter().find_map(|stored| stored.port_lines)
                {
                    out.put(&[ESCAPE, 0x4F, lines], BYTE_TIME);
                }
            }
            Some(_) => return false,
        }
        true
    }

    /// Writes the filler byte at index `part` of a recovery. The module may take the byte as an
    /// argument or data of an interrupted command, so it gets the busy time of the slowest such
    /// command.
    fn filler(part: u16, hazard: Hazard, out: &mut Command) {
        let has_risk = |risk| hazard.risk.contains(risk);
        match part {
            // An interrupted scroll command ends only at a 00h, so send one. Straight after an ESC,
            // 00h would overwrite a macro, but the earlier filler bytes have ended any escape
            // sequence.
            LONGEST_PREFIX if V::EFFECTS && has_risk(Risk::SCROLL) => {
                out.put(&[0x00], 257 * BYTE_TIME)
            }
            _ if has_risk(Risk::EEPROM) => out.put(&[Self::FILLER], eeprom::MACRO_BYTE_TIME),
            ..6 => out.put(&[Self::FILLER], AREA),
            _ => out.put(&[Self::FILLER], GRAPHIC_BYTE),
        }
        if (V::EFFECTS && has_risk(Risk::DELAY) || has_risk(Risk::EEPROM)) && part < LONGEST_PREFIX
        {
            out.shape.linger = SLOWEST_ARGUMENT_TIME;
        }
    }
}
