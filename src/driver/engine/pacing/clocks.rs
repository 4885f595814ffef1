//! Keeps time for waits that span several calls, as in a polled flush or after a dropped future.

use crate::transport::Micros;

/// `SleepCutter` splits an async sleep into pieces, and halves their length each time that a sleep
/// is cancelled. This is the shortest length, in µs. The first length is
/// `SHORTEST_PIECE * FIRST_PIECE`.
const SHORTEST_PIECE: Micros = 125;
const FIRST_PIECE: u8 = 64;

/// Measures the time between the polls of a polled flush, by the caller's clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stopwatch {
    Stopped,
    /// `since` is the clock reading up to which time has been counted.
    Running {
        since: Micros,
    },
}

impl Stopwatch {
    /// Returns the time that has certainly passed since the last lap, and starts a new lap.
    pub fn lap(&mut self, now: Micros) -> Micros {
        let Self::Running { since } = self else { return 0 };
        // Count one tick less than the clock shows, as the clock may have been about to tick when
        // the stopwatch started.
        let time = now.wrapping_sub(*since).saturating_sub(1);
        *since = since.wrapping_add(time);
        time
    }

    /// Returns the stopwatch started at `now`, or unchanged if it is already running.
    pub fn started(self, now: Micros) -> Self {
        if self == Self::Stopped { Self::Running { since: now } } else { self }
    }
}

/// Splits async sleeps into shorter pieces after a sleep has been cancelled by dropping its future.
/// A cancelled sleep starts again from zero. Without the splitting, a caller that cancels every
/// 5 ms would never finish a 30 ms sleep.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct SleepCutter {
    /// True during a sleep. If it is still true when the next sleep begins, the previous sleep was
    /// cancelled.
    is_asleep: bool,
    /// The longest piece, as a multiple of `SHORTEST_PIECE`, or 0 for no limit.
    longest: u8,
}

impl SleepCutter {
    /// Returns how long the next call of the delay should be, out of the `time` still to wait.
    /// If earlier sleeps were dropped before they ended, this is only a part of `time`.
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
