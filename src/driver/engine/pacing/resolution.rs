//! Measures, with the help of MB, whether the host's delay can wake up within one byte's busy time.
//!
//! Under an operating system every delay may last a whole tick of up to 10 ms. One sleep for each
//! byte would then make a frame take seconds, so the driver spins on MB instead. A wrong verdict
//! costs only speed, never correctness.

use core::ops::RangeInclusive;

use crate::transport::Micros;

/// The delay counts as fine once the probes that caught MB's pulse lead those that missed it by
/// `FINE`, and as coarse at `COARSE`.
const FINE: i8 = 4;
const COARSE: i8 = -9;
/// Only bytes with these busy times, in µs, are probed: their pulse is long enough to be caught,
/// and shorter than a tick.
const BRIEF: RangeInclusive<Micros> = 40..=700;
/// The busy times, in µs, whose pulse a fine delay catches even if it oversleeps, as on Linux.
const EASY: RangeInclusive<Micros> = 250..=700;
/// The limits, as powers of two, on how often MB is read while waiting for it to rise. The time of
/// a reading is unknown, and on a slow host too many would waste time at every missed pulse.
const FEWEST_LOOKS: u8 = 4;
const MOST_LOOKS: u8 = 13;

/// What the driver has learnt about the resolution of the host's delay.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Resolution {
    /// There is no verdict yet. `score` is the number of probes that caught MB's pulse, minus those
    /// that missed it.
    Probing { score: i8 },
    /// The delay is fine. It is probed again after `bytes_left` bytes, as a delay may change once a
    /// scheduler runs.
    Fine { bytes_left: u8 },
    /// The delay is coarse, and MB has not yet been seen to rise within `2 ^ looks` readings.
    Searching { looks: u8 },
    /// The delay is coarse, and MB has been seen to rise within `2 ^ looks` readings.
    Following { looks: u8 },
}

impl Resolution {
    pub const UNKNOWN: Self = Self::Probing { score: 0 };

    pub fn is_fine(self) -> bool {
        matches!(self, Self::Fine { .. })
    }

    pub fn is_coarse(self) -> bool {
        matches!(self, Self::Searching { .. } | Self::Following { .. })
    }

    /// Counts a byte whose busy time is `busy`, and returns whether its pulse on MB should be
    /// watched for. `is_alone` means that no earlier byte can still be holding MB high.
    pub fn wants_pulse(&mut self, busy: Micros, is_alone: bool) -> bool {
        match self {
            Self::Fine { bytes_left: 0 } => is_alone && EASY.contains(&busy),
            Self::Fine { bytes_left } => {
                *bytes_left -= 1;
                false
            }
            Self::Probing { .. } => BRIEF.contains(&busy),
            Self::Searching { .. } | Self::Following { .. } => busy >= *BRIEF.start(),
        }
    }

    /// How many times to read MB while waiting for it to rise. It is 0 unless the delay is coarse.
    pub fn looks(self) -> u16 {
        match self {
            Self::Searching { looks } | Self::Following { looks } => 1 << looks,
            Self::Probing { .. } | Self::Fine { .. } => 0,
        }
    }

    /// How many low readings in a row prove that MB is not just dipping between two buffered bytes.
    /// [`looks`](Self::looks) readings outlast MB's 10 µs lag, so 16 times as many outlast the
    /// module's 100 µs scan period.
    pub fn confirming_looks(self) -> u16 {
        self.looks().saturating_mul(16).min(1 << MOST_LOOKS)
    }

    pub fn probed(&mut self, caught: bool) {
        let score = match *self {
            Self::Probing { score } => score + if caught { 1 } else { -1 },
            _ if caught => FINE,
            _ => 0,
        };
        *self = match score {
            FINE => Self::Fine { bytes_left: u8::MAX },
            COARSE => Self::Searching { looks: FEWEST_LOOKS },
            score => Self::Probing { score },
        };
    }

    /// Adjusts the number of readings after a wait for MB to rise. `look` is the index of the
    /// reading that found it high, if any did.
    pub fn rose(&mut self, look: Option<u16>) {
        *self = match (*self, look) {
            (Self::Searching { looks } | Self::Following { looks }, Some(look)) => {
                let was_close = look >= self.looks() / 2 && looks < MOST_LOOKS;
                Self::Following { looks: looks + u8::from(was_close) }
            }
            // Even the most readings never found MB high, so on this host a reading is slower than
            // a pulse and one is enough.
            (Self::Searching { looks: MOST_LOOKS }, None) => Self::Following { looks: 0 },
            (Self::Searching { looks }, None) => Self::Searching { looks: looks + 1 },
            _ => *self,
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The verdict after a series of probes, written with `x` for one that caught the pulse and `.`
    /// for one that missed.
    fn after(probes: &str) -> Resolution {
        let mut resolution = Resolution::UNKNOWN;
        probes.chars().for_each(|probe| resolution.probed(probe == 'x'));
        resolution
    }

    #[test]
    fn one_probe_decides_nothing() {
        assert!(after("x..........").is_coarse());
        assert!(after(".xxxxx").is_fine());
    }

    #[test]
    fn a_fine_delay_is_probed_again_and_may_turn_out_coarse() {
        let mut resolution = after("xxxx");
        assert_eq!((0..300).position(|_| resolution.wants_pulse(250, true)), Some(255));
        assert!(after("xxxxx").is_fine() && after("xxxx..........").is_coarse());
    }

    #[test]
    fn the_looks_double_until_mb_rises_well_within_them() {
        let mut resolution = after(".........");
        let looks = [None, None, Some(40), Some(40), None].map(|look| {
            resolution.rose(look);
            resolution.looks()
        });
        assert_eq!(looks, [32, 64, 128, 128, 128]);
    }
}
