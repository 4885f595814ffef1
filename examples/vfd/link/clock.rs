//! The clock and the delays for a module: real time for a real one, and virtual time for the
//! simulator.

use std::time::{Duration, Instant};

use embedded_hal::delay::DelayNs;
use noritake_vfd::sim::Simulator;

#[derive(Clone)]
pub enum Clock {
    /// Real time, counted from this instant.
    Real(Instant),
    Virtual(Simulator),
}

impl Clock {
    pub fn now(&self) -> Duration {
        match self {
            Self::Real(start) => start.elapsed(),
            Self::Virtual(simulator) => simulator.now(),
        }
    }
}

impl DelayNs for Clock {
    fn delay_ns(&mut self, nanoseconds: u32) {
        let time = Duration::from_nanos(nanoseconds.into());
        match self {
            Self::Virtual(simulator) => simulator.advance(time),
            // Short waits spin, as a sleep would overshoot by more than the wait itself.
            Self::Real(_) if time < Duration::from_micros(100) => {
                let start = Instant::now();
                while start.elapsed() < time {
                    std::hint::spin_loop();
                }
            }
            Self::Real(_) => std::thread::sleep(time),
        }
    }
}
