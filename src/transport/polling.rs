//! The pauses between polls of something that has no interrupt to wait on, such as MB in the
//! blocking driver.

use super::Micros;

/// An iterator over the pauses between polls, which ends when they add up to a time-out.
///
/// Each pause is a small fraction of the time waited so far. So the driver notices soon after the
/// module becomes ready, yet a long time-out needs few sleeps. That matters on a host where every
/// sleep overshoots.
pub struct Pauses {
    waited: Micros,
    limit: Micros,
}

impl Pauses {
    pub fn adding_up_to(limit: Micros) -> Self {
        Self { waited: 0, limit }
    }

    /// The length of the next pause, after `waited` µs of waiting.
    pub fn after(waited: Micros) -> Micros {
        waited / 32 + 1
    }
}

impl Iterator for Pauses {
    type Item = Micros;

    fn next(&mut self) -> Option<Micros> {
        let pause = Self::after(self.waited);
        (self.waited < self.limit).then(|| {
            self.waited = self.waited.saturating_add(pause);
            pause
        })
    }
}
