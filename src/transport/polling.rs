//! When to look again at something that cannot be waited on.

use super::Micros;

/// The pauses between looks, which add up to a time-out.
///
/// Each is a small part of the time waited so far. So the module is never left idle for long, and
/// a long time-out takes few sleeps, which matters where every sleep overshoots.
pub struct Pauses {
    waited: Micros,
    limit: Micros,
}

impl Pauses {
    pub fn adding_up_to(limit: Micros) -> Self {
        Self { waited: 0, limit }
    }

    /// The pause that follows so much waiting.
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
