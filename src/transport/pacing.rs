//! When the next byte may go. This does no I/O: it says what to wait for.
//!
//! The driver has no clock, and a HAL's `flush` proves little. So the only time that counts as
//! passed is time that the driver has slept, and the only other proof is the busy signal.

use core::marker::PhantomData;

use super::kind::Medium;
use super::tick::Tick;
use super::{BusySignal, Micros, Wiring};
use crate::protocol::wire::Timing;

/// The longest write. With the 224 bytes at which a GU256x8 raises MB, it just fills the buffer.
pub const BURST: usize = 32;
/// A module with a buffer is left to catch up after so many bytes.
const BUFFERED_RUN: u8 = 28;
/// A byte that takes longer than this, in µs, is waited for even by a module with a buffer.
const LONG_BUSY: Micros = 3000;
/// The most wire time, in µs, that is left in a host's queue.
const MOST_QUEUED: u16 = 14_000;
/// The shortest SPI byte, in µs, that may be sent back to back: a clock of 500 kHz.
const SLOW_SPI_BYTE: u16 = 16;
/// The pieces, in ms, that a sleep is cut into once it has been interrupted.
const FIRST_NAP: u8 = 8;

/// A family's timing on one kind of link. As a type, it leaves other links' code out of a firmware.
pub trait Rules {
    const TIMING: Timing;
    const MEDIUM: Medium;
    const UART: bool = matches!(Self::MEDIUM, Medium::Uart);
    /// False if the link is sure to have no busy signal.
    fn may_watch() -> bool;
}

/// Something to do before the next write.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wait {
    /// Let the host's UART send. It may end a tick early, as what follows makes up for that.
    Wire(Micros),
    /// Bring the link to rest.
    Finish,
    /// Sleep for at least this long.
    Sleep(Micros),
    /// Learn whether the delay is fine enough to wake during MB's pulse, due in this time.
    Probe(Micros),
    /// Look at MB until it rises, so many times at most.
    Rise(u32),
    /// Wait for the busy signal to clear, for at most this long.
    Ready(Micros),
}

/// What the wait is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Until {
    /// The module can take another byte.
    Room,
    /// The last byte has left the host.
    Sent,
    /// The module has carried out all that was sent.
    Idle,
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug)]
    struct State: u8 {
        /// The module queues bytes.
        const BUFFERED = 1;
        /// The host's UART queues them, so a write never waits for the wire.
        const QUEUED = 1 << 1;
        /// The debts must be paid before the next byte.
        const DUE = 1 << 2;
        /// The busy signal tells when the backlog is done.
        const WATCHED = 1 << 3;
        /// Bytes may still be in the host's UART, or a strobe or chip select may be active.
        const UNFINISHED = 1 << 4;
        /// The last byte's pulse on MB is brief, and has not been looked for.
        const PULSE_AHEAD = 1 << 5;
        /// A sleep has begun and not ended.
        const ASLEEP = 1 << 6;
        /// `polled_at` holds a time.
        const POLLED = 1 << 7;
    }
}

/// What the host owes the module. Debts are paid before the next write, not after the last, and
/// are struck off only once paid, so a cancelled wait is simply made again.
pub struct Pacer<R> {
    /// Until the last byte has left the host, in µs.
    wire: u16,
    /// After that, whatever the busy signal says.
    sleep: Micros,
    /// After that, at most.
    backlog: Micros,
    /// When a polled flush first met the current wait.
    polled_at: Micros,
    /// Wire time of a byte, in µs.
    byte_time: u16,
    /// Bytes since the module was last known to be idle.
    run: u8,
    /// The longest sleep, in ms, or 0 for no limit.
    nap: u8,
    busy: BusySignal,
    tick: Tick,
    state: State,
    rules: PhantomData<fn() -> R>,
}

impl<R: Rules> Pacer<R> {
    pub fn new(wiring: Wiring, buffered: bool) -> Self {
        let mut pacer = Self {
            wire: 0,
            sleep: 0,
            backlog: 0,
            polled_at: 0,
            byte_time: 0,
            run: 0,
            nap: 0,
            busy: wiring.busy,
            tick: Tick::UNKNOWN,
            state: State::UNFINISHED,
            rules: PhantomData,
        };
        pacer.state.set(State::QUEUED, wiring.queued);
        pacer.set_byte_time(wiring.byte_time);
        pacer.set_buffered(buffered);
        pacer
    }

    pub fn byte_time(&self) -> Micros {
        self.byte_time.into()
    }

    pub fn set_byte_time(&mut self, time: Micros) {
        self.byte_time = time.min(u16::MAX.into()) as u16;
    }

    pub fn set_buffered(&mut self, buffered: bool) {
        self.state.set(State::BUFFERED, buffered);
    }

    pub fn busy_signal(&self) -> BusySignal {
        self.busy
    }

    pub fn tick(&self) -> Tick {
        self.tick
    }

    /// Whether the host's UART takes many bytes at once, so that it need not be slept on for each.
    pub fn is_queued(&self) -> bool {
        self.state.contains(State::QUEUED) || self.is_coarse()
    }

    fn is_coarse(&self) -> bool {
        R::may_watch() && self.tick.is_coarse()
    }

    /// Whether there is a busy signal of either kind to follow.
    pub fn has_signal(&self) -> bool {
        R::may_watch() && self.busy != BusySignal::None
    }

    fn has_line(&self) -> bool {
        R::may_watch() && self.busy == BusySignal::Line
    }

    fn is_watched(&self) -> bool {
        R::may_watch() && self.state.contains(State::WATCHED)
    }

    /// The sleep, in µs, that keeps two SPI bytes far enough apart.
    fn gap(&self) -> u16 {
        let needs_gap = R::MEDIUM == Medium::Spi && self.state.contains(State::BUFFERED);
        if needs_gap { R::TIMING.spacing.saturating_sub(self.byte_time) } else { 0 }
    }

    /// Whether bytes may be sent while the module is busy. Where each gap would take a whole tick,
    /// following MB byte by byte is quicker.
    fn uses_buffer(&self) -> bool {
        self.state.contains(State::BUFFERED) && !(self.is_coarse() && self.gap() > 0)
    }

    /// Takes on the debt for a byte. This comes before the write, which may arrive and yet fail.
    pub fn charge(&mut self, busy: Micros, timed: bool) {
        let (gap, uses_buffer) = (self.gap(), self.uses_buffer());
        // The next byte's own journey gives the module time. Without a buffer, SPI and I2C may not
        // even start a byte while it is busy.
        let grace = if R::UART || uses_buffer { self.byte_time() + Micros::from(gap) } else { 0 };
        let watched = self.has_signal() && !timed;
        self.backlog = self.backlog.saturating_sub(grace).saturating_add(busy);
        self.run = self.run.saturating_add(1);
        self.wire = match R::UART {
            // Rounded up, and with 1% for the two clocks' error.
            true => {
                self.wire.saturating_add(self.byte_time.saturating_add(self.byte_time / 128 + 1))
            }
            false => gap,
        };
        self.sleep = match (watched, R::UART) {
            (false, _) => 0,
            (true, false) => R::TIMING.lag,
            // The host may have started the byte late.
            (true, true) => R::TIMING.lag + self.byte_time(),
        };
        self.nap = 0;
        self.state &= State::BUFFERED | State::QUEUED | State::ASLEEP;
        self.state.set(State::WATCHED, watched);
        self.state.set(State::UNFINISHED, R::UART);
        if watched && self.has_line() && R::TIMING.pulses && self.tick.has_use_for(busy) {
            self.state |= State::PULSE_AHEAD;
        }
        let can_queue = uses_buffer && self.run < BUFFERED_RUN && !timed && busy <= LONG_BUSY;
        if !can_queue && self.backlog > grace {
            self.state |= State::DUE;
        }
    }

    /// Strikes off the gap that is owed after an SPI byte, which the caller then sleeps itself.
    /// While the delay is in question it stays owed, as MB must be looked at first.
    pub fn take_gap(&mut self) -> u16 {
        let is_free = R::MEDIUM == Medium::Spi && (!self.has_line() || self.tick == Tick::Fine);
        if is_free { core::mem::take(&mut self.wire) } else { 0 }
    }

    /// Whether another byte may join the last in one burst, with this `gap` between them.
    pub fn may_burst(&self, gap: u16) -> bool {
        let link_can = match R::MEDIUM {
            Medium::Spi => gap > 0 || self.byte_time >= SLOW_SPI_BYTE,
            Medium::I2c => true,
            Medium::Uart => self.is_queued(),
            _ => false,
        };
        link_can && self.wait(Until::Room).is_none()
    }

    /// Owes a module that needs `sleep`, and then at most `backlog` more.
    pub fn owe(&mut self, sleep: Micros, backlog: Micros) {
        self.sleep = self.sleep.saturating_add(sleep);
        if self.has_line() {
            self.suspect(backlog);
        } else {
            // Out of step, the busy flag cannot be read: the bus may be between two nibbles.
            self.backlog = self.backlog.saturating_add(backlog);
            self.state.remove(State::WATCHED);
        }
        self.state |= State::DUE;
        self.state.remove(State::POLLED | State::PULSE_AHEAD);
    }

    /// Looks at MB before the next write, if it is wired, allowing for this `backlog`.
    pub fn suspect(&mut self, backlog: Micros) {
        if self.has_line() {
            if !self.state.contains(State::WATCHED) {
                self.sleep = self.sleep.saturating_add(core::mem::take(&mut self.backlog));
            }
            self.backlog = self.backlog.saturating_add(backlog);
            self.state |= State::WATCHED | State::DUE;
        }
    }

    /// Has the link brought to rest before anything else.
    pub fn unsettle(&mut self) {
        self.state |= State::UNFINISHED;
    }

    /// The longest that the module may still be busy.
    pub fn backlog(&self) -> Micros {
        self.sleep.saturating_add(self.backlog)
    }

    /// Forgets the debts, as the module has shown that it is idle or has been reset.
    pub fn forgive(&mut self) {
        (self.sleep, self.backlog, self.run) = (0, 0, 0);
        self.state.remove(State::DUE | State::PULSE_AHEAD);
    }

    /// The next thing to wait for, or `None` once `until` has come.
    #[inline(always)] // it runs for each byte, mostly with a state that is already known
    pub fn wait(&self, until: Until) -> Option<Wait> {
        let has = |state| self.state.contains(state);
        let must_idle = until == Until::Idle || until == Until::Room && has(State::DUE);
        if R::may_watch() && has(State::PULSE_AHEAD) && until != Until::Sent {
            if !self.tick.is_coarse() {
                let arrival = if R::UART { self.byte_time() } else { 0 };
                return Some(Wait::Probe(arrival));
            } else if must_idle && self.run == 1 {
                return Some(Wait::Rise(self.tick.looks().into()));
            }
        }
        let must_drain = must_idle || until == Until::Sent;
        if R::UART {
            if self.wire > 0 && (must_drain || !self.is_queued() || self.wire >= MOST_QUEUED) {
                return Some(Wait::Wire(self.wire.into()));
            }
        } else if self.wire > 0 && until != Until::Sent {
            return Some(Wait::Sleep(self.wire.into()));
        }
        let time_out = self.backlog.saturating_mul(2).saturating_add(R::TIMING.patience);
        if has(State::UNFINISHED) && (must_drain || !R::UART) {
            Some(Wait::Finish)
        } else if !must_idle {
            let may_be_full = !R::TIMING.pulses && self.run >= BUFFERED_RUN;
            (until == Until::Room && self.is_watched() && may_be_full)
                .then_some(Wait::Ready(time_out))
        } else if self.sleep > 0 {
            Some(Wait::Sleep(self.sleep))
        } else if self.backlog == 0 {
            None
        } else if self.is_watched() {
            Some(Wait::Ready(time_out))
        } else {
            Some(Wait::Sleep(self.backlog))
        }
    }

    /// Notes that a sleep begins, which a dropped future may leave unpaid. Gives the piece of
    /// `time` to sleep now.
    pub fn fall_asleep(&mut self, time: Micros) -> Micros {
        // One that is longer than the time between two interruptions would never be paid.
        if self.state.contains(State::ASLEEP) {
            self.nap = if self.nap == 0 { FIRST_NAP } else { self.nap.div_ceil(2) };
        }
        self.state |= State::ASLEEP;
        if self.nap == 0 { time } else { time.min(1000 * Micros::from(self.nap)) }
    }

    /// Strikes off `time` that has been slept, from the debts in their order.
    pub fn slept(&mut self, mut time: Micros) {
        let mut pay = |debt: Micros| {
            let paid = debt.min(time);
            time -= paid;
            debt - paid
        };
        self.wire = pay(self.wire.into()) as u16;
        self.sleep = pay(self.sleep);
        if !self.state.contains(State::WATCHED) {
            self.backlog = pay(self.backlog);
        }
        if self.backlog() == 0 {
            self.forgive();
        }
        self.state.remove(State::ASLEEP | State::POLLED | State::PULSE_AHEAD);
    }

    /// Strikes off `time` in which the busy signal was not seen to clear. It is still looked at.
    pub fn watched_for(&mut self, time: Micros) {
        self.backlog = self.backlog.saturating_sub(time).max(1);
    }

    pub fn finished(&mut self) {
        self.state.remove(State::UNFINISHED);
    }

    /// Notes that the busy signal has cleared.
    pub fn ready(&mut self) {
        self.forgive();
        self.state.remove(State::POLLED);
    }

    /// Takes the outcome of a [`Wait::Probe`], or `None` if it was left out.
    pub fn probed(&mut self, seen: Option<bool>) {
        self.tick = seen.map_or(self.tick, |seen| self.tick.after_probe(seen));
        self.state.remove(State::PULSE_AHEAD);
    }

    /// Takes the outcome of a [`Wait::Rise`]: the look at which MB rose, if it did.
    pub fn rose(&mut self, look: Option<u16>) {
        self.tick = self.tick.after_rise(look);
        self.state.remove(State::PULSE_AHEAD);
        if look.is_some() {
            (self.wire, self.sleep) = (0, 0);
            self.finished();
        }
    }

    /// How long a polled flush has been at the current wait, which begins `now` if it is new.
    pub fn polled_for(&mut self, now: Micros) -> Micros {
        if !self.state.contains(State::POLLED) {
            self.polled_at = now;
            self.state |= State::POLLED;
        }
        now.wrapping_sub(self.polled_at)
    }

    /// Makes a polled flush time the current wait afresh.
    pub fn forget_poll(&mut self) {
        self.state.remove(State::POLLED);
    }
}
