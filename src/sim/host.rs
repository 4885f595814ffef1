//! The quirks of the simulated host's serial port and delay.

use core::time::Duration;

use super::clock::{Nanos, SECOND, nanos};

/// What a UART's `flush` does about the bytes in its queue.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Flush {
    /// The UART has no queue, and `flush` waits for the last stop bit.
    Drains,
    /// `flush` returns while up to this many bytes are still queued.
    Leaves(usize),
    /// `flush` returns at once, and discards all but this many of the queued bytes.
    DiscardsBeyond(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Tick {
    Exact,
    Coarse(Duration),
    Early { hz: u32 },
}

/// How the host's UART and delay behave, for [`Simulator::with_host`](super::Simulator::with_host).
///
/// A host has one kind of UART and one kind of delay. A later UART setting replaces an earlier one,
/// and so does a later delay setting.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Host {
    pub(super) flush: Flush,
    tick: Tick,
}

impl Default for Host {
    fn default() -> Self {
        Self::new()
    }
}

impl Host {
    /// An ideal host. Its UART has no queue, and its delays are exact.
    pub const fn new() -> Self {
        Self { flush: Flush::Drains, tick: Tick::Exact }
    }

    /// Makes UART writes join a queue of 4,096 bytes and return at once, as on Linux. `flush`
    /// returns while up to `depth` bytes are still queued.
    pub const fn with_fifo(self, depth: usize) -> Self {
        Self { flush: Flush::Leaves(depth), ..self }
    }

    /// Makes UART writes join a queue, and `flush` return at once and discard all but the first
    /// `depth` queued bytes, like the rppal crate's `flush`.
    pub const fn with_discarding_flush(self, depth: usize) -> Self {
        Self { flush: Flush::DiscardsBeyond(depth), ..self }
    }

    /// Rounds every delay up to a whole number of `tick`s, and at least one, as FreeRTOS does.
    pub const fn with_coarse_tick(self, tick: Duration) -> Self {
        Self { tick: Tick::Coarse(tick), ..self }
    }

    /// Ends every delay on a tick of a clock that runs at `hz`, so that a delay may be up to one
    /// tick too short, as in embassy-time.
    pub const fn with_early_tick(self, hz: u32) -> Self {
        Self { tick: Tick::Early { hz }, ..self }
    }

    /// Returns the time at which a delay of length `time` ends, if it begins at `now`.
    pub(super) fn end_of_delay(&self, now: Nanos, time: Nanos) -> Nanos {
        match self.tick {
            Tick::Exact => now + time,
            Tick::Coarse(tick) => {
                let tick = nanos(tick).max(1);
                now + time.div_ceil(tick).max(1) * tick
            }
            Tick::Early { hz } => {
                let (hz, second) = (u128::from(hz.max(1)), u128::from(SECOND));
                let tick = u128::from(now) * hz / second + (u128::from(time) * hz).div_ceil(second);
                now.max((tick * second).div_ceil(hz) as Nanos)
            }
        }
    }
}
