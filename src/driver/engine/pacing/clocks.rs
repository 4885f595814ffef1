//! Counting the time of waits that no one call sees through.

use crate::transport::Micros;

/// The shortest piece that a sleep is cut into, and how many of those the first pieces last.
const SHORTEST_PIECE: Micros = 125;
const FIRST_PIECE: u8 = 64;

/// Times the waits of a polled flush by the caller's clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stopwatch {
    Stopped,
    /// The time after this reading has not been counted yet.
    Running {
        since: Micros,
    },
}

impl Stopwatch {
    /// The time that is sure to have passed since it was last asked.
    pub fn lap(&mut self, now: Micros) -> Micros {
        let Self::Running { since } = self else { return 0 };
        // The clock may have been about to tick when it was started.
        let time = now.wrapping_sub(*since).saturating_sub(1);
        *since = since.wrapping_add(time);
        time
    }

    /// It, running from `now` if it was stopped.
    pub fn started(self, now: Micros) -> Self {
        if self == Self::Stopped { Self::Running { since: now } } else { self }
    }
}

/// Cuts async sleeps into pieces once futures are dropped in them. A sleep that is longer than the
/// time between two drops would never be paid.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct SleepCutter {
    /// A sleep has begun and not ended.
    is_asleep: bool,
    /// In shortest pieces, or 0 for no limit.
    longest: u8,
}

impl SleepCutter {
    /// Gives the piece of `time` to sleep now.
    pub fn begin(&mut self, time: Micros) -> Micros {
        if core::mem::replace(&mut self.is_asleep, true) {
            self.longest = if self.longest == 0 { FIRST_PIECE } else { self.longest.div_ceil(2) };
        }
        if self.longest == 0 { time } else { time.min(SHORTEST_PIECE * Micros::from(self.longest)) }
    }

    pub fn end(&mut self) {
        self.is_asleep = false;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_stopwatch_holds_one_tick_back_once_and_may_wrap() {
        let mut stopwatch = Stopwatch::Stopped.started(Micros::MAX - 1);
        assert_eq!([Micros::MAX, 0, 1, 101].map(|now| stopwatch.lap(now)), [0, 1, 1, 100]);
        assert_eq!(Stopwatch::Stopped.lap(500), 0);
    }

    #[test]
    fn each_sleep_that_is_dropped_halves_the_pieces() {
        let mut cutter = SleepCutter::default();
        let pieces = [(); 9].map(|()| cutter.begin(30_000));
        assert_eq!(pieces, [30_000, 8000, 4000, 2000, 1000, 500, 250, 125, 125]);
    }
}
