//! Resynchronises with a GU600 module that may be in the middle of any command. The driver sends
//! harmless filler bytes to complete that command, and then sends the user's settings again.

use super::{AREA, BYTE_TIME, ESCAPE, GRAPHIC_BYTE, Gu600, Variant, eeprom, windows};
use crate::protocol::Recover;
use crate::protocol::command::{Command, Hazard, Risk};
use crate::transport::Micros;

/// The longest time that the module can stay busy after it reads 0Dh as an argument. Recovery sends
/// 0Dh to complete an interrupted command. The worst case is the delay command, for which 0Dh means
/// 13 × 10 ms. Storing a setting in the EEPROM takes less time.
const SLOWEST_ARGUMENT_TIME: Micros = 130_000;
/// The number of bytes that recovery must send to be sure of ending an interrupted escape sequence
/// or hex-mode byte. A hex-mode byte is 60h followed by two hex digits.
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

    /// Writes byte number `part` of the padding that recovery sends to complete an interrupted
    /// command. The driver cannot tell which command will consume the byte, so it allows the
    /// longest busy time that could apply.
    fn filler(part: u16, hazard: Hazard, out: &mut Command) {
        let has_risk = |risk| hazard.risk.contains(risk);
        match part {
            // Only 00h ends the text of an interrupted scroll command, so send 00h. The sequence
            // ESC 00h would overwrite a macro, but the recovery bytes already sent have ended any
            // escape sequence.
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
