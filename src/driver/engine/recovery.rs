//! How far the way back into step has come: a pulse on /RES, filler, and the settings.

use crate::protocol::command::Hazard;
use crate::transport::Micros;

/// How long /RES is held low, in µs. The GU112x16 needs 100 ns, but our other datasheets have lost
/// their figure, and a level shifter slows the edge.
const RESET_PULSE: u8 = 200;

/// What is still to be put right before a call's own commands can go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Recovery {
    None,
    /// /RES is being pulsed, and this start-up follows.
    Reset {
        pulse: Pulse,
        start_up: StartUp,
        hazard: Hazard,
    },
    /// So many of the encoder's commands for the hazard have been loaded: filler, then settings.
    Commands {
        loaded: u16,
        hazard: Hazard,
    },
}

/// How long a module is given to come out of power-up or a hardware reset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StartUp {
    /// This much is slept whatever MB says.
    pub time: Micros,
    /// The EEPROM may be full of macros, each byte of which a GU160x64 takes time to check.
    pub checks_unknown_macros: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pulse {
    /// /RES has not been pulled low yet.
    Due,
    /// It is low, and must stay so for so many µs more.
    Low(u8),
}

impl Recovery {
    /// Takes on `more` to put right, and gives all that now is. The settings start again, but
    /// filler that has gone still counts.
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

    /// Takes back the last `commands` that were loaded, as they have not arrived.
    pub fn take_back(&mut self, commands: u16) {
        if let Self::Commands { loaded, .. } = self {
            *loaded = loaded.saturating_sub(commands);
        }
    }

    /// Counts time that has passed towards the pulse.
    pub fn elapse(&mut self, time: Micros) {
        if let Self::Reset { pulse: Pulse::Low(left), .. } = self {
            *left = Micros::from(*left).saturating_sub(time) as u8;
        }
    }

    /// Notes that /RES has been pulled low or let go. After the latter, gives the start-up time.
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
