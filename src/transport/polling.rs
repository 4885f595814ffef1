//! The pauses between polls of something that has no interrupt to wait on, such as MB in the
//! blocking driver.

use super::Micros;

/// An iterator over the pauses between polls. It ends once the pauses add up to the time-out.
///
/// Each pause is about 1/32 of the time waited so far. Short early pauses let the driver notice
/// quickly that the module is ready. Longer later pauses keep the number of sleeps low, which
/// matters on a host where every sleep lasts longer than requested.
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
