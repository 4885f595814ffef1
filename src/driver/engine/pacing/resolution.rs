//! Measures whether the host's `DelayNs` can wake up within one byte's busy time (a *fine* delay)
//! or not (a *coarse* one). The test, called a *probe*, checks whether short sleeps can catch the
//! pulse that a byte causes on MB.
//!
//! Under an operating system every delay may last a whole tick of up to 10 ms. One sleep for each
//! byte would then make a frame take seconds, so the driver spins on MB instead. A wrong verdict
//! costs only speed, never correctness.

use core::ops::RangeInclusive;

use crate::transport::Micros;

/// The driver tests the host's delay by trying to catch pulses on MB with short sleeps. A catch
/// scores +1 and a miss -1. At a total of `FINE` the delay is judged precise, and at `COARSE` too
/// coarse to time a byte.
const FINE: i8 = 4;
const COARSE: i8 = -9;
/// Only a byte whose busy time is in this range, in µs, is used to test the host's delay. Such a
/// byte's pulse on MB is long enough to catch, but shorter than an operating system's tick.
const BRIEF: RangeInclusive<Micros> = 40..=700;
/// Once the host's delay has been found precise, it is retested only on a byte whose busy time is
/// in this range, in µs. Such a byte's pulse on MB is long enough to catch even if the delay
/// oversleeps, as on Linux.
const EASY: RangeInclusive<Micros> = 250..=700;
/// A wait for MB to rise reads the pin up to `1 << n` times, with `n` from `FEWEST_LOOKS` to
/// `MOST_LOOKS`. The driver adapts `n` because it does not know how long a reading takes. On a slow
/// host, too many readings would waste time at every missed pulse.
const FEWEST_LOOKS: u8 = 4;
const MOST_LOOKS: u8 = 13;

/// What the driver has learnt about the resolution of the host's delay.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Resolution {
    /// The host's delay is still being tested. `score` is the number of tests in which short sleeps
    /// caught a pulse on MB, minus the number in which they missed it.
    Probing { score: i8 },
    /// The host's delay is precise enough to time one byte. It is tested again after `bytes_left`
    /// bytes, as its resolution may change once a scheduler starts.
    Fine { bytes_left: u8 },
    /// The host's delay is too coarse to time one byte, so the driver reads MB in a loop. It has
    /// not yet seen MB rise, and doubles the number of readings after each miss. The next try takes
    /// up to `1 << looks` readings.
    Searching { looks: u8 },
    /// The host's delay is too coarse to time one byte, so the driver reads MB in a loop. After a
    /// byte, it waits for MB to rise for up to `1 << looks` readings.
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

    /// Records that a byte with the busy time `busy` is being sent. Returns whether the driver
    /// should watch for that byte's pulse on MB. `is_alone` means that no earlier byte can still be
    /// holding MB high.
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

    /// How many times to read MB while waiting for it to rise. Returns 0 unless the host's delay is
    /// too coarse to time one byte.
    pub fn looks(self) -> u16 {
        match self {
            Self::Searching { looks } | Self::Following { looks } => 1 << looks,
            Self::Probing { .. } | Self::Fine { .. } => 0,
        }
    }

    /// How many low readings of MB in a row prove that the module is idle, rather than pausing
    /// between two buffered bytes. The readings must span the 100 µs of one display scan.
    /// [`looks`](Self::looks) gives enough readings for the 10 µs that MB takes to rise, so 16
    /// times that number is enough.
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

    /// Uses the outcome of a wait for MB to rise to choose how many readings the next such wait may
    /// take. `look` is the index of the reading that found MB high, or `None` if MB stayed low.
    pub fn rose(&mut self, look: Option<u16>) {
        *self = match (*self, look) {
            (Self::Searching { looks } | Self::Following { looks }, Some(look)) => {
                let was_close = look >= self.looks() / 2 && looks < MOST_LOOKS;
                Self::Following { looks: looks + u8::from(was_close) }
            }
            // Even the largest number of readings missed MB's pulse. The driver concludes that one
            // reading takes longer than a pulse on this host, and reads MB just once per wait.
            (Self::Searching { looks: MOST_LOOKS }, None) => Self::Following { looks: 0 },
            (Self::Searching { looks }, None) => Self::Searching { looks: looks + 1 },
            _ => *self,
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The state after the driver has several times slept briefly and then read MB. In `probes`,
    /// `x` means that MB was still high, so the sleep was short, and `.` that it was already low.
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
