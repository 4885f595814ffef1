//! Recovery: the commands that resynchronise the driver with a module whose state is unknown.

use super::command::{Command, Hazard, Shape};
use crate::geometry::Area;
use crate::transport::Micros;

/// The serial settings that a module is using.
#[derive(Clone, Copy, Debug)]
pub struct LinkSettings {
    pub baud: u32,
    pub parity: bool,
    pub buffered: bool,
    pub packets: bool,
    pub port_reports: bool,
}

/// How an encoder resynchronises with its module after a fault or a start-up.
///
/// A recovery first sends harmless filler bytes, which complete any command that the module has
/// only partly received. It then sends the user's settings again. An encoder therefore keeps two
/// records: the settings that the user chose, and the settings that the module has been sent.
pub trait Recover {
    /// The filler byte. It can stand in for the missing bytes of an interrupted command, and is
    /// harmless between commands.
    const FILLER: u8;
    /// The fewest [`FILLER`](Self::FILLER) bytes that a recovery sends, even if no command was
    /// interrupted.
    const MIN_FILLER: u16 = 0;

    /// Forgets the module's font, mode and cursor position, because the module may have restarted
    /// unnoticed. Each of these settings is sent again by the next command that needs it.
    fn forget_sent_state(&mut self);
    /// Forgets whatever module state could have been changed by bytes with an unknown effect, such
    /// as raw bytes or a stored macro.
    fn forget_after_unknown_bytes(&mut self) {
        self.forget_sent_state();
    }
    /// Updates the encoder to the state in which [`recover`](Self::recover) will leave the module.
    /// Returns the area of the display that the recovery may change.
    fn begin_recovery(&mut self, hazard: Hazard) -> Area;
    /// Writes part number `part` of the recovery sequence to `out`, or returns false if there is no
    /// such part. The first `hazard.filler` parts are padding that completes any interrupted
    /// command. The remaining parts restore the user's settings.
    fn recover(&self, part: u16, hazard: Hazard, out: &mut Command) -> bool;
    /// The area of the display that may be wrong after a recovery has padded out the interrupted
    /// command `cut`. `in_data` is true if only data bytes were missing. Otherwise the module may
    /// have taken the padding as coordinates or a length, and drawn outside the command's own area.
    fn reach(&self, cut: &Shape, in_data: bool) -> Area {
        if in_data { cut.damage } else { cut.stray.reach(cut.damage, Self::FILLER) }
    }
    /// The extra time that the module needs at start-up to check and run the macros that this
    /// driver has stored in it.
    fn stored_start_up(&self) -> Micros {
        0
    }
    /// The serial settings that this driver has stored in the EEPROM, if any. The module applies
    /// them at its next power-up or hardware reset.
    fn stored_link(&self) -> Option<LinkSettings> {
        None
    }
    /// Forgets the settings that a pulse on the reset pin, /RES, clears.
    fn hardware_reset(&mut self) {}
}
