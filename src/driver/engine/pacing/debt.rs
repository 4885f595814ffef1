//! The waiting that is still due before the next byte may be sent, called the debt.

use crate::driver::engine::rules::Rules;
use crate::transport::Micros;
use crate::transport::polling::Pauses;

/// How the driver finds out that the module has finished the bytes it was sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Proof {
    /// The driver sleeps for the datasheet's busy times.
    Time,
    /// The driver waits for a low busy signal. `waited` is how long the signal has been seen high
    /// so far.
    Signal { waited: Micros },
}

/// The waits that are due before the next byte, in the order in which they are made. Each is
/// reduced only after it has happened, so a cancelled wait is simply repeated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Debt {
    /// The time in µs until the last byte has left the host's UART or, on SPI, until the required
    /// gap after that byte is over.
    pub wire: u16,
    /// `Transport::finish` must be called: the host's UART may hold bytes, or a strobe or chip
    /// select may be active.
    pub needs_finish: bool,
    /// Time that must be slept regardless of the busy signal.
    pub sleep: Micros,
    /// The longest time that the module may need after `sleep`. A low busy signal can cut this
    /// short.
    pub backlog: Micros,
    /// Extra time for work that the module might be doing, such as a delay command sent by an
    /// earlier program. It lengthens the time-out for the busy signal, but the driver never sleeps
    /// for it.
    pub allowance: Micros,
    pub proof: Proof,
    /// The number of sent bytes whose busy times have been added to `backlog`.
    pub bytes: u8,
    /// Whether the driver must wait for the module to finish its work before sending the next byte.
    /// False while the module's buffer has room for more.
    pub is_due: bool,
}

impl Debt {
    /// The initial state, before anything has been sent.
    pub const START: Self = Self {
        wire: 0,
        needs_finish: true,
        sleep: 0,
        backlog: 0,
        allowance: 0,
        proof: Proof::Time,
        bytes: 0,
        is_due: false,
    };

    /// The longest that the module may still be busy.
    pub fn total(&self) -> Micros {
        self.sleep.saturating_add(self.backlog)
    }

    /// Drops all waits for the module, once it has shown that it is idle. Keeps `wire` and
    /// `needs_finish`, which concern the host's side of the link.
    pub fn clear(&mut self) {
        *self = Self { wire: self.wire, needs_finish: self.needs_finish, ..Self::START };
    }

    /// Whether no wait for the module remains, neither a sleep nor a reading of the busy signal.
    pub fn is_paid(&self) -> bool {
        self.total() == 0 && self.proof == Proof::Time
    }

    /// Makes the next byte wait for a `pause`, and after that for a low busy signal.
    pub fn watch_after(&mut self, pause: Micros) {
        (self.sleep, self.proof, self.is_due) = (pause, Proof::Signal { waited: 0 }, true);
    }

    /// Subtracts elapsed `time` from the waits: first from `wire`, then from `sleep`, then from
    /// `backlog`.
    pub fn pay<R: Rules>(&mut self, mut time: Micros) {
        let mut pay = |debt: Micros| {
            let paid = debt.min(time);
            time -= paid;
            debt - paid
        };
        self.wire = pay(self.wire.into()) as u16;
        if self.needs_finish {
            // The last byte may not reach the module until `finish`, so its busy time has not
            // started.
            return;
        }
        self.sleep = pay(self.sleep);
        match &mut self.proof {
            Proof::Signal { waited } if R::may_watch() => {
                // The time-out starts only once the signal has first been seen high.
                *waited = if *waited > 0 { waited.saturating_add(time) } else { 0 };
            }
            _ => self.backlog = pay(self.backlog),
        }
        if self.is_paid() {
            self.clear();
        }
    }

    /// The time left before the wait for a low busy signal times out. `patience` is extra time, in
    /// case the module is doing work that the driver does not know of.
    pub fn time_out(&self, patience: Micros) -> Micros {
        let longest = self.backlog.saturating_add(self.allowance);
        longest.saturating_mul(2).saturating_add(patience).saturating_sub(self.waited())
    }

    /// How long the busy signal has been seen high during the current wait.
    pub fn waited(&self) -> Micros {
        if let Proof::Signal { waited } = self.proof { waited } else { 0 }
    }

    /// Records that the busy signal stayed high for `within` µs. Returns false if the wait has
    /// timed out. The time-out then restarts, so that the next driver call can wait again.
    pub fn still_busy(&mut self, within: Micros, patience: Micros) -> bool {
        let has_time = within < self.time_out(patience);
        let pause = if has_time && within == 0 { Pauses::after(self.waited()) } else { 0 };
        let waited = if has_time { self.waited().saturating_add(within + pause) } else { 0 };
        (self.proof, self.sleep, self.is_due) = (Proof::Signal { waited }, pause, true);
        has_time
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::driver::engine::rules::OnSpi;

    const TIMED: Debt =
        Debt { wire: 520, needs_finish: false, sleep: 10, backlog: 1000, ..Debt::START };
    const WATCHED: Debt = Debt { wire: 0, sleep: 0, proof: Proof::Signal { waited: 0 }, ..TIMED };

    fn after(mut debt: Debt, time: Micros) -> (u16, Micros, Micros) {
        debt.pay::<OnSpi>(time);
        (debt.wire, debt.sleep, debt.backlog)
    }

    #[test]
    fn time_pays_the_parts_in_their_order() {
        assert_eq!(after(TIMED, 525), (0, 5, 1000));
        assert_eq!(after(TIMED, 930), (0, 0, 600));
    }

    #[test]
    fn the_module_s_time_counts_only_once_the_link_is_at_rest() {
        assert_eq!(after(Debt { needs_finish: true, ..TIMED }, 9000), (0, 10, 1000));
    }

    #[test]
    fn no_time_pays_a_backlog_that_is_watched() {
        assert_eq!(after(WATCHED, 9000), (0, 0, 1000));
    }

    #[test]
    fn short_waits_for_the_signal_add_up_to_its_time_out() {
        let mut debt = WATCHED;
        assert!(debt.still_busy(0, 100_000));
        debt.pay::<OnSpi>(60_000);
        assert_eq!(debt.time_out(100_000), 42_000);
        assert!(debt.still_busy(41_000, 100_000) && !debt.still_busy(1000, 100_000));
        assert_eq!(debt.time_out(100_000), 102_000);
    }
}
