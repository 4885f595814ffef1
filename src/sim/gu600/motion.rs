//! The progress of a wipe or scroll effect over time.

use crate::sim::clock::{Nanos, SECOND};

#[derive(Clone, Copy, Debug)]
pub struct Motion {
    dots_per_second: u64,
    /// The distance that had been covered at the time `since`.
    dots: u64,
    since: Nanos,
}

impl Default for Motion {
    fn default() -> Self {
        Self { dots_per_second: 70, dots: 0, since: 0 }
    }
}

impl Motion {
    pub fn start(&mut self, now: Nanos) {
        (self.dots, self.since) = (0, now);
    }

    pub fn set_speed(&mut self, dots_per_second: u64, now: Nanos) {
        *self = Self { dots_per_second, dots: self.dots_at(now), since: now };
    }

    pub fn dots_at(self, now: Nanos) -> u64 {
        let travelled =
            u128::from(now.saturating_sub(self.since)) * u128::from(self.dots_per_second);
        self.dots + (travelled / u128::from(SECOND)) as u64
    }

    /// The time at which the distance `dots` will be reached, or `None` if the speed is 0.
    pub fn time_of(self, dots: u64) -> Option<Nanos> {
        let time = (dots.saturating_sub(self.dots) * SECOND).checked_div(self.dots_per_second)?;
        Some(self.since + time)
    }
}
