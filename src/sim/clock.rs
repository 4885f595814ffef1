//! The simulator's virtual clock, and the alarms of the futures that wait on it.

use core::time::Duration;
use std::vec::Vec;

pub type Nanos = u64;
pub const MICROSECOND: Nanos = 1000;
pub const MILLISECOND: Nanos = 1_000_000;
pub const SECOND: Nanos = 1_000_000_000;

/// The latest possible time. It is far enough off to mean "never", and small enough that adding to
/// it does not overflow.
const END_OF_TIME: Nanos = 1 << 62;
/// How many times the clock refuses to advance while a future is due but has not been polled. After
/// that many refusals, the clock assumes that the future has been abandoned, and advances.
const MAX_STALLS: u8 = 16;

#[derive(Debug, Default)]
pub struct Clock {
    now: Nanos,
    /// The alarm ID and due time of each waiting future.
    alarms: Vec<(u64, Nanos)>,
    alarms_made: u64,
    stalls: u8,
    generation: u64,
}

pub fn nanos(time: Duration) -> Nanos {
    time.as_nanos().min(END_OF_TIME.into()) as Nanos
}

impl Clock {
    pub fn now(&self) -> Nanos {
        self.now
    }

    pub fn advance_to(&mut self, time: Nanos) {
        self.now = self.now.max(time.min(END_OF_TIME));
    }

    /// Records that the alarms may be out of date, because some future has more work or a new due
    /// time. Each waiting future then sets its alarm again before it may advance the clock.
    pub fn invalidate_alarms(&mut self) {
        self.generation += 1;
    }

    pub fn generation(&self) -> u64 {
        self.generation
    }

    pub fn new_alarm(&mut self) -> u64 {
        self.alarms_made += 1;
        self.alarms_made
    }

    pub fn set_alarm(&mut self, alarm: u64, due: Option<Nanos>) {
        self.alarms.retain(|&(other, _)| other != alarm);
        self.alarms.extend(due.map(|due| (alarm, due.min(END_OF_TIME))));
    }

    /// Returns the time that the clock should jump to next: the earliest of the pending alarms and
    /// `event`, so that concurrent futures finish in order of their due times. Returns `None` if
    /// there is no alarm or event, or while a future that is already due should run first.
    pub fn next_stop(&mut self, event: Option<Nanos>) -> Option<Nanos> {
        let times = self.alarms.iter().map(|&(_, due)| due);
        if self.stalls < MAX_STALLS && times.clone().any(|due| due <= self.now) {
            self.stalls += 1;
            return None;
        }
        let stop = times.filter(|&due| due > self.now).chain(event).min()?;
        self.stalls = 0;
        Some(stop)
    }
}
