//! The time that the host owes the module.

use crate::driver::engine::rules::Rules;
use crate::transport::Micros;
use crate::transport::polling::Pauses;

/// What shows that the module has worked off its backlog.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Proof {
    /// That all of its time has been slept.
    Time,
    /// That the busy signal is clear. It has been seen not to be for so long.
    Signal { waited: Micros },
}

/// The parts of a debt are paid in the order of these fields, and are struck off only once paid.
/// So a wait that is cancelled is simply made again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Debt {
    /// Until the last byte has left the host, or the gap after it is over, in µs.
    pub wire: u16,
    /// Bytes may still be in the host's UART, or a strobe or chip select may be active.
    pub needs_finish: bool,
    /// Whatever the busy signal says.
    pub sleep: Micros,
    /// The most that the module needs after that.
    pub backlog: Micros,
    /// Time for work that the driver cannot rule out, such as a command delay that an earlier
    /// program left running. It only lengthens the time-out, and is never slept.
    pub allowance: Micros,
    pub proof: Proof,
    /// The bytes in the backlog.
    pub bytes: u8,
    /// All of it must be paid before the next byte. If not, the module's buffer has room for that.
    pub is_due: bool,
}

impl Debt {
    /// For a link that has not been used.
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

    /// Strikes off all but the wire's part, as the module has shown that it is idle.
    pub fn clear(&mut self) {
        *self = Self { wire: self.wire, needs_finish: self.needs_finish, ..Self::START };
    }

    /// Whether nothing is left to wait for at the module's end.
    pub fn is_paid(&self) -> bool {
        self.total() == 0 && self.proof == Proof::Time
    }

    /// Makes the next byte wait for a `pause`, and after that for a low busy signal.
    pub fn watch_after(&mut self, pause: Micros) {
        (self.sleep, self.proof, self.is_due) = (pause, Proof::Signal { waited: 0 }, true);
    }

    /// Strikes off `time` that has passed.
    pub fn pay<R: Rules>(&mut self, mut time: Micros) {
        let mut pay = |debt: Micros| {
            let paid = debt.min(time);
            time -= paid;
            debt - paid
        };
        self.wire = pay(self.wire.into()) as u16;
        if self.needs_finish {
            // The last byte may only reach the module then.
            return;
        }
        self.sleep = pay(self.sleep);
        match &mut self.proof {
            Proof::Signal { waited } if R::may_watch() => {
                // Only the time since a first look in vain counts towards the time-out.
                *waited = if *waited > 0 { waited.saturating_add(time) } else { 0 };
            }
            _ => self.backlog = pay(self.backlog),
        }
        if self.is_paid() {
            self.clear();
        }
    }

    /// How much longer the busy signal is waited for, with this `patience` for work that the driver
    /// does not know of.
    pub fn time_out(&self, patience: Micros) -> Micros {
        let longest = self.backlog.saturating_add(self.allowance);
        longest.saturating_mul(2).saturating_add(patience).saturating_sub(self.waited())
    }

    /// How long the busy signal has been seen not to clear.
    pub fn waited(&self) -> Micros {
        if let Proof::Signal { waited } = self.proof { waited } else { 0 }
    }

    /// Notes that the busy signal has not cleared `within` that time, and says whether to go on
    /// waiting. If not, the next call waits afresh.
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
