//! Virtual time, and the futures that wait on it.

use core::time::Duration;
use std::vec::Vec;

pub type Nanos = u64;
pub const MICROSECOND: Nanos = 1000;
pub const MILLISECOND: Nanos = 1_000_000;
pub const SECOND: Nanos = 1_000_000_000;

/// Far enough off to mean never, and far enough from overflow to add to.
const HORIZON: Nanos = 1 << 62;
/// How often a future gives way to one that is due, before taking that one to be abandoned.
const COURTESY: u8 = 16;

#[derive(Debug, Default)]
pub struct Clock {
    now: Nanos,
    /// When each waiting future is due.
    alarms: Vec<(u64, Nanos)>,
    alarms_made: u64,
    stalls: u8,
    stirs: u64,
}

pub fn nanos(time: Duration) -> Nanos {
    time.as_nanos().min(HORIZON.into()) as Nanos
}

impl Clock {
    pub fn now(&self) -> Nanos {
        self.now
    }

    pub fn advance_to(&mut self, time: Nanos) {
        self.now = self.now.max(time.min(HORIZON));
    }

    /// Notes that some future has more to do, or another time to wait for, than the alarms show.
    pub fn stir(&mut self) {
        self.stirs += 1;
    }

    pub fn stirs(&self) -> u64 {
        self.stirs
    }

    pub fn new_alarm(&mut self) -> u64 {
        self.alarms_made += 1;
        self.alarms_made
    }

    pub fn set_alarm(&mut self, alarm: u64, due: Option<Nanos>) {
        self.alarms.retain(|&(other, _)| other != alarm);
        self.alarms.extend(due.map(|due| (alarm, due.min(HORIZON))));
    }

    /// The earliest alarm or `event` to jump to, so that racing futures end in the order of their
    /// times. There is none while another future is due.
    pub fn next_stop(&mut self, event: Option<Nanos>) -> Option<Nanos> {
        let times = self.alarms.iter().map(|&(_, due)| due);
        if self.stalls < COURTESY && times.clone().any(|due| due <= self.now) {
            self.stalls += 1;
            return None;
        }
        let stop = times.filter(|&due| due > self.now).chain(event).min()?;
        self.stalls = 0;
        Some(stop)
    }
}
