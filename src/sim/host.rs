//! The habits of the host's serial port and delay.

use core::time::Duration;

use super::clock::{Nanos, SECOND, nanos};

/// What a UART's `flush` does about the bytes in its queue.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Flush {
    /// There is no queue, and it waits for the last stop bit.
    Drains,
    Leaves(usize),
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
/// It has one kind of UART and one kind of delay: of two settings for either, the later holds.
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

    /// UART writes join a queue of 4,096 bytes and return at once, as on Linux. `flush` returns
    /// with up to `depth` of them still queued.
    pub const fn with_fifo(self, depth: usize) -> Self {
        Self { flush: Flush::Leaves(depth), ..self }
    }

    /// UART writes are queued, and `flush` at once throws away all but the first `depth` bytes of
    /// the queue, as rppal's does.
    pub const fn with_discarding_flush(self, depth: usize) -> Self {
        Self { flush: Flush::DiscardsBeyond(depth), ..self }
    }

    /// Every delay lasts a whole number of ticks, and at least one, as under FreeRTOS.
    pub const fn with_coarse_tick(self, tick: Duration) -> Self {
        Self { tick: Tick::Coarse(tick), ..self }
    }

    /// Every delay ends on a tick of a clock of `hz`, and so up to a tick early, as
    /// embassy-time's does.
    pub const fn with_early_tick(self, hz: u32) -> Self {
        Self { tick: Tick::Early { hz }, ..self }
    }

    /// When a delay of `time` that begins `now` will end.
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
