//! Tracks whether a bus operation was interrupted, which leaves unknown how many bytes arrived.

/// The state of the bus between the host and the module.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bus {
    /// Nothing has been sent yet, and the module is assumed to be present.
    Unused,
    /// Every operation so far has finished with a known result.
    Idle,
    /// The bus is free, but the next write may be refused, for example by an I2C NACK. That write
    /// must be a single byte, since a longer one might partly arrive before the refusal. `refusals`
    /// counts the writes refused in a row.
    Untried { refusals: u16 },
    /// An operation has begun and not ended. If a new call finds this state, the operation was
    /// interrupted, and it is unknown how many bytes arrived.
    InUse { refusals: u16 },
}

impl Bus {
    pub fn begin_operation(&mut self) {
        *self = Self::InUse { refusals: self.refusals() };
    }

    /// Notes that the operation has succeeded.
    pub fn end_operation(&mut self) {
        *self = Self::Idle;
    }

    /// Records that a write was refused before any byte arrived. Returns whether it may be tried
    /// again, given a limit of `retries`.
    pub fn refuse(&mut self, retries: u16) -> bool {
        let may_retry = self.refusals() < retries;
        *self = Self::Untried { refusals: if may_retry { self.refusals() + 1 } else { 0 } };
        may_retry
    }

    /// Returns whether an operation was cut short, and clears that state.
    pub fn take_interruption(&mut self) -> bool {
        let was_in_use = matches!(self, Self::InUse { .. });
        if was_in_use {
            *self = Self::Untried { refusals: 0 };
        }
        was_in_use
    }

    /// Makes the next write a single byte, in case the module has been unplugged since the last
    /// write. If a single byte is refused, nothing has arrived, so the write can safely be retried.
    pub fn mark_untried(&mut self) {
        if *self == Self::Idle {
            *self = Self::Untried { refusals: 0 };
        }
    }

    pub fn is_untried(self) -> bool {
        matches!(self, Self::Untried { .. })
    }

    fn refusals(self) -> u16 {
        match self {
            Self::Unused | Self::Idle => 0,
            Self::Untried { refusals } | Self::InUse { refusals } => refusals,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_an_operation_that_never_ended_is_an_interruption() {
        let mut bus = Bus::Idle;
        bus.begin_operation();
        bus.end_operation();
        assert!(!bus.take_interruption());
        bus.begin_operation();
        assert_eq!([bus.take_interruption(), bus.take_interruption()], [true, false]);
    }

    #[test]
    fn a_refused_write_is_tried_again_so_often_and_is_no_interruption() {
        let mut bus = Bus::Idle;
        let retries = [(); 4].map(|()| {
            bus.begin_operation();
            bus.refuse(2)
        });
        assert_eq!(retries, [true, true, false, true]);
        assert!(bus.is_untried() && !bus.take_interruption());
    }
}
