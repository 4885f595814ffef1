//! Finding out, by MB, whether the host's delay can wake within a byte's time.
//!
//! Under an operating system every delay may last a whole tick of up to 10 ms. Sleeping once a
//! byte would then make a frame take seconds, so the driver follows MB by looking at it instead.
//! Either way is safe: only the speed depends on the verdict.

use core::ops::RangeInclusive;

use crate::transport::Micros;

/// By how many the probes that catch MB's pulse must outnumber those that miss it, for a verdict.
const FINE: i8 = 4;
const COARSE: i8 = -9;
/// The busy times, in µs, of the bytes that are probed: a pulse that is long enough to be caught,
/// and shorter than a tick.
const BRIEF: RangeInclusive<Micros> = 40..=700;
/// Those of them that a fine delay catches even if it oversleeps, as on Linux.
const EASY: RangeInclusive<Micros> = 250..=700;
/// The fewest and the most looks for MB's rise, as powers of two. How long one takes is not known,
/// and a slow host would pay for too many each time that it misses a pulse.
const FEWEST_LOOKS: u8 = 4;
const MOST_LOOKS: u8 = 13;

/// What is known of the delay.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Resolution {
    /// So many more probes have caught the pulse than have missed it.
    Probing { score: i8 },
    /// It is probed again after so many bytes, as a delay may change once a scheduler runs.
    Fine { bytes_left: u8 },
    /// It is coarse, and MB has not yet been seen to rise within `2 ^ looks` looks.
    Searching { looks: u8 },
    /// It is coarse, and MB has been seen to rise within `2 ^ looks` looks.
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

    /// Counts a byte that is so `busy`, and says whether its pulse is worth looking for. It
    /// `is_alone` if no earlier byte can hold MB high.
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

    /// How often to look for MB to rise.
    pub fn looks(self) -> u16 {
        match self {
            Self::Searching { looks } | Self::Following { looks } => 1 << looks,
            Self::Probing { .. } | Self::Fine { .. } => 0,
        }
    }

    /// How many low looks in a row prove that MB is not just dipping between two buffered bytes.
    /// [`looks`](Self::looks) outlast MB's 10 µs lag, so 16 times as many outlast the scan period.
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

    /// `look` is the one at which MB rose, if it did.
    pub fn rose(&mut self, look: Option<u16>) {
        *self = match (*self, look) {
            (Self::Searching { looks } | Self::Following { looks }, Some(look)) => {
                let was_close = look >= self.looks() / 2 && looks < MOST_LOOKS;
                Self::Following { looks: looks + u8::from(was_close) }
            }
            // A look takes longer than a pulse, so more than one would be wasted.
            (Self::Searching { looks: MOST_LOOKS }, None) => Self::Following { looks: 0 },
            (Self::Searching { looks }, None) => Self::Searching { looks: looks + 1 },
            _ => *self,
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// After probes of which `x` caught the pulse and `.` missed it.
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
