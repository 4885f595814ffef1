//! What an encoder does when the module's state is no longer known.

use super::command::{Command, Hazard, Shape};
use crate::geometry::Area;
use crate::transport::Micros;

/// How a module is set to use its serial link.
#[derive(Clone, Copy, Debug)]
pub struct LinkSettings {
    pub baud: u32,
    pub parity: bool,
    pub buffered: bool,
    pub packets: bool,
    pub port_reports: bool,
}

/// The way back after a fault or a start-up. An encoder keeps what the user has set apart from what
/// the module has been sent, so it can send the former again.
pub trait Recover {
    /// The byte that ends a command which was cut short, and is harmless otherwise.
    const FILLER: u8;
    /// The filler that every recovery begins with, even if no part of a command is missing.
    const LEAST_FILLER: u16 = 0;

    /// The module may have started afresh unnoticed, so the next command sets its whole scene.
    fn forget_sent_state(&mut self);
    /// Bytes that the encoder did not write may have changed the module's state.
    fn forget_after_unknown_bytes(&mut self) {
        self.forget_sent_state();
    }
    /// Notes the state that [`recover`](Self::recover) will leave the module in, and gives the
    /// dots that it changes.
    fn begin_recovery(&mut self, hazard: Hazard) -> Area;
    /// Writes that `part` of the way back into step, or returns false after the last. First comes
    /// the hazard's filler, and then the user's settings.
    fn recover(&self, part: u16, hazard: Hazard, out: &mut Command) -> bool;
    /// The dots that may be wrong once filler has ended a command that was cut short, in its
    /// data or before.
    fn reach(&self, cut: &Shape, in_data: bool) -> Area {
        if in_data { cut.damage } else { cut.stray.reach(cut.damage, Self::FILLER) }
    }
    /// How much longer than usual a start-up takes, for what this driver has stored.
    fn stored_start_up(&self) -> Micros {
        0
    }
    /// The serial settings that this driver has stored, which a start-up brings into effect.
    fn stored_link(&self) -> Option<LinkSettings> {
        None
    }
    /// Notes a pulse on /RES.
    fn hardware_reset(&mut self) {}
}
