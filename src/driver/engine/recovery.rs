//! The progress of a recovery, which brings the module back to a known state. It consists of an
//! optional pulse on /RES, then filler bytes that end any half-received command, and then the
//! user's settings.

use crate::protocol::command::Hazard;
use crate::transport::Micros;

/// How long /RES is held low, in µs. The GU112x16 needs only 100 ns, but our copies of the other
/// models' datasheets give no minimum. So the pulse is far longer, which also allows for a slow
/// level shifter.
const RESET_PULSE: u8 = 200;

/// The recovery that must be completed before a call's own commands can be sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Recovery {
    None,
    /// /RES is being pulsed. Afterwards the driver waits for `start_up`, and then sends the
    /// recovery commands that `hazard` calls for.
    Reset {
        pulse: Pulse,
        start_up: StartUp,
        hazard: Hazard,
    },
    /// The recovery commands are being sent: filler (no-op) bytes to end any half-received command,
    /// and then the settings. `hazard` says what the module must recover from. `loaded` counts the
    /// commands that have been put in the send buffer so far.
    Commands {
        loaded: u16,
        hazard: Hazard,
    },
}

/// How long a module is given to come out of power-up or a hardware reset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StartUp {
    /// The time that is slept regardless of MB.
    pub time: Micros,
    /// Whether to wait long enough for an EEPROM full of macros. At start-up a GU160x64 takes time
    /// to check each stored byte.
    pub checks_unknown_macros: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pulse {
    /// /RES has not been pulled low yet.
    Due,
    /// /RES is low, and must stay low for this many more µs.
    Low(u8),
}

impl Recovery {
    /// Adds the work that `more` describes to the pending recovery, and returns the combined work.
    /// All settings will be sent again, but filler (no-op) bytes that were already loaded for
    /// sending are not repeated.
    pub fn add(&mut self, more: Hazard) -> Hazard {
        let left = match self {
            Self::None => Hazard::SETTINGS,
            Self::Reset { hazard, .. } => {
                *hazard = hazard.union(more);
                return *hazard;
            }
            Self::Commands { loaded, hazard } => {
                Hazard { filler: hazard.filler.saturating_sub(*loaded), ..*hazard }
            }
        };
        let hazard = left.union(more);
        *self = Self::Commands { loaded: 0, hazard };
        hazard
    }

    /// Rewinds the recovery by this many `commands`, which were loaded but never reached the
    /// module.
    pub fn take_back(&mut self, commands: u16) {
        if let Self::Commands { loaded, .. } = self {
            *loaded = loaded.saturating_sub(commands);
        }
    }

    /// Counts elapsed `time` towards the length of the pulse on /RES.
    pub fn elapse(&mut self, time: Micros) {
        if let Self::Reset { pulse: Pulse::Low(left), .. } = self {
            *left = Micros::from(*left).saturating_sub(time) as u8;
        }
    }

    /// Moves to the next state after /RES has been pulled low or released. If it was released,
    /// returns how long to wait for the module to start.
    pub fn reset_was_set(&mut self) -> Option<StartUp> {
        let Self::Reset { pulse, start_up, hazard } = *self else { return None };
        *self = match pulse {
            Pulse::Due => Self::Reset { pulse: Pulse::Low(RESET_PULSE), start_up, hazard },
            Pulse::Low(_) => Self::Commands { loaded: 0, hazard },
        };
        (pulse != Pulse::Due).then_some(start_up)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::protocol::command::Risk;

    const fn hazard(filler: u16, risk: Risk) -> Hazard {
        Hazard { filler, risk }
    }

    #[test]
    fn a_second_fault_keeps_the_first_one_s_risk_and_the_filler_that_is_left() {
        let mut recovery = Recovery::Commands { loaded: 70, hazard: hazard(100, Risk::SCROLL) };
        let both = hazard(30, Risk::SCROLL | Risk::EEPROM);
        assert_eq!(recovery.add(hazard(20, Risk::EEPROM)), both);
        assert_eq!(recovery, Recovery::Commands { loaded: 0, hazard: both });
    }

    #[test]
    fn filler_that_did_not_arrive_does_not_count() {
        let mut recovery = Recovery::Commands { loaded: 70, hazard: hazard(100, Risk::empty()) };
        recovery.take_back(5);
        assert_eq!(recovery.add(Hazard::SETTINGS).filler, 35);
    }

    #[test]
    fn a_reset_goes_low_waits_and_is_let_go_before_any_command() {
        let hazard = hazard(20, Risk::POWER);
        let start_up = StartUp { time: 30_000, checks_unknown_macros: false };
        let at = |pulse| Recovery::Reset { pulse, start_up, hazard };
        let mut recovery = at(Pulse::Due);
        recovery.elapse(1000);
        assert_eq!((recovery.reset_was_set(), recovery), (None, at(Pulse::Low(200))));
        recovery.add(Hazard::SETTINGS);
        recovery.elapse(200);
        assert_eq!(recovery, at(Pulse::Low(0)));
        assert_eq!(recovery.reset_was_set(), Some(start_up));
        assert_eq!(recovery, Recovery::Commands { loaded: 0, hazard });
    }
}
