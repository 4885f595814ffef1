//! When the next byte may go. This does no I/O: it says what to wait for.
//!
//! The driver has no clock, and a HAL's `flush` proves little. So the only time that counts as
//! passed is time that the driver has slept, and the only other proof is the busy signal.

use super::kind::Medium;
use super::tick::Tick;
use super::{BusySignal, Micros, Wiring};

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

/// One byte for the module.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Byte {
    pub value: u8,
    pub style: Style,
    /// The datasheet's busy time, in µs.
    pub busy: u16,
}

impl Byte {
    pub const fn plain(value: u8, busy: u16) -> Self {
        Self { value, style: Style::empty(), busy }
    }
}

bitflags::bitflags! {
    /// How a byte is sent.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Style: u8 {
        /// With RS low.
        const INSTRUCTION = 1;
        /// The busy signal says nothing about it, so its time must be waited out.
        const TIMED = 2;
    }
}

/// A family's signal timing.
#[derive(Clone, Copy, Debug)]
pub struct Timing {
    /// How long after a byte the busy signal can be believed.
    pub lag: Micros,
    /// Added to each time-out, for work that the driver does not know of.
    pub patience: Micros,
    /// From power-up or a hardware reset until the busy signal can be believed.
    pub start_up: Micros,
    /// The least time, in µs, from one SPI byte's start to the next when the buffer is on.
    pub spacing: u16,
    /// MB rises for every byte. If not, it says that the buffer is nearly full.
    pub pulses: bool,
}

/// A family's timing on one kind of link. It is known at compile time.
#[derive(Clone, Copy, Debug)]
pub struct Rules {
    pub timing: Timing,
    pub medium: Medium,
    /// False if the link is sure to have no busy signal.
    pub may_watch: bool,
}

impl Rules {
    const fn is_uart(self) -> bool {
        matches!(self.medium, Medium::Uart)
    }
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
    Rise(u16),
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
#[derive(Clone, Debug)]
pub struct Pacer {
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
}

impl Pacer {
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
    pub fn is_queued(&self, rules: Rules) -> bool {
        self.state.contains(State::QUEUED) || self.is_coarse(rules)
    }

    fn is_coarse(&self, rules: Rules) -> bool {
        rules.may_watch && self.tick.is_coarse()
    }

    fn has_line(&self, rules: Rules) -> bool {
        rules.may_watch && self.busy == BusySignal::Line
    }

    fn is_watched(&self, rules: Rules) -> bool {
        rules.may_watch && self.state.contains(State::WATCHED)
    }

    /// The sleep, in µs, that keeps two SPI bytes far enough apart.
    fn gap(&self, rules: Rules) -> u16 {
        let needs_gap = rules.medium == Medium::Spi && self.state.contains(State::BUFFERED);
        if needs_gap { rules.timing.spacing.saturating_sub(self.byte_time) } else { 0 }
    }

    /// Whether bytes may be sent while the module is busy. Where each gap would take a whole tick,
    /// following MB byte by byte is quicker.
    fn uses_buffer(&self, rules: Rules) -> bool {
        self.state.contains(State::BUFFERED) && !(self.is_coarse(rules) && self.gap(rules) > 0)
    }

    /// The time that the next byte's own journey gives the module. Without a buffer, SPI and I2C
    /// may not even start a byte while it is busy.
    fn grace(&self, rules: Rules) -> Micros {
        let overlaps = rules.is_uart() || self.uses_buffer(rules);
        if overlaps { self.byte_time() + Micros::from(self.gap(rules)) } else { 0 }
    }

    /// Takes on the debt for a byte. This comes before the write, which may arrive and yet fail.
    pub fn charge(&mut self, busy: Micros, timed: bool, rules: Rules) {
        let (grace, watched) =
            (self.grace(rules), rules.may_watch && self.busy != BusySignal::None && !timed);
        self.backlog = self.backlog.saturating_sub(grace).saturating_add(busy);
        self.run = self.run.saturating_add(1);
        self.wire = match rules.is_uart() {
            // Rounded up, and with 1% for the two clocks' error.
            true => {
                self.wire.saturating_add(self.byte_time.saturating_add(self.byte_time / 128 + 1))
            }
            false => self.gap(rules),
        };
        self.sleep = match (watched, rules.is_uart()) {
            (false, _) => 0,
            (true, false) => rules.timing.lag,
            // The host may have started the byte late.
            (true, true) => rules.timing.lag + self.byte_time(),
        };
        let can_queue =
            self.uses_buffer(rules) && self.run < BUFFERED_RUN && !timed && busy <= LONG_BUSY;
        let pulses = watched && self.has_line(rules) && rules.timing.pulses;
        self.state.set(State::DUE, self.backlog > grace && !can_queue);
        self.state.set(State::WATCHED, watched);
        self.state.set(State::PULSE_AHEAD, pulses && self.tick.has_use_for(busy));
        self.state.set(State::UNFINISHED, rules.is_uart());
        self.state.remove(State::POLLED);
        self.nap = 0;
    }

    /// Whether another byte may join the last in one write.
    pub fn may_burst(&self, rules: Rules) -> bool {
        let link_can = match rules.medium {
            Medium::Spi => self.byte_time >= SLOW_SPI_BYTE,
            Medium::I2c => true,
            Medium::Uart => self.is_queued(rules),
            _ => false,
        };
        link_can && self.wait(Until::Room, rules).is_none()
    }

    /// Owes a module that needs `sleep`, and then at most `backlog` more.
    pub fn owe(&mut self, sleep: Micros, backlog: Micros, rules: Rules) {
        self.sleep = self.sleep.saturating_add(sleep);
        if self.has_line(rules) {
            self.suspect(backlog, rules);
        } else {
            // Out of step, the busy flag cannot be read: the bus may be between two nibbles.
            self.backlog = self.backlog.saturating_add(backlog);
            self.state.remove(State::WATCHED);
        }
        self.state |= State::DUE;
        self.state.remove(State::POLLED | State::PULSE_AHEAD);
    }

    /// Looks at MB before the next write, if it is wired, allowing for this `backlog`.
    pub fn suspect(&mut self, backlog: Micros, rules: Rules) {
        if self.has_line(rules) {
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
    #[inline(always)] // so that `rules` folds away, and with it the code of other links
    pub fn wait(&self, until: Until, rules: Rules) -> Option<Wait> {
        let has = |state| self.state.contains(state);
        let must_idle = until == Until::Idle || until == Until::Room && has(State::DUE);
        if rules.may_watch && has(State::PULSE_AHEAD) && until != Until::Sent {
            if !self.tick.is_coarse() {
                let arrival = if rules.is_uart() { self.byte_time() } else { 0 };
                return Some(Wait::Probe(arrival));
            } else if must_idle && self.run == 1 {
                return Some(Wait::Rise(self.tick.looks()));
            }
        }
        let must_drain = must_idle || until == Until::Sent;
        if rules.is_uart() {
            if self.wire > 0 && (must_drain || !self.is_queued(rules) || self.wire >= MOST_QUEUED) {
                return Some(Wait::Wire(self.piece_of(self.wire.into())));
            }
        } else if self.wire > 0 && until != Until::Sent {
            return Some(Wait::Sleep(self.wire.into()));
        }
        let time_out = self.backlog.saturating_mul(2).saturating_add(rules.timing.patience);
        if has(State::UNFINISHED) && (must_drain || !rules.is_uart()) {
            Some(Wait::Finish)
        } else if !must_idle {
            let may_be_full = !rules.timing.pulses && self.run >= BUFFERED_RUN;
            (until == Until::Room && self.is_watched(rules) && may_be_full)
                .then_some(Wait::Ready(time_out))
        } else if self.sleep > 0 {
            Some(Wait::Sleep(self.piece_of(self.sleep)))
        } else if self.backlog == 0 {
            None
        } else if self.is_watched(rules) {
            Some(Wait::Ready(time_out))
        } else {
            Some(Wait::Sleep(self.piece_of(self.backlog)))
        }
    }

    fn piece_of(&self, time: Micros) -> Micros {
        if self.nap == 0 { time } else { time.min(1000 * Micros::from(self.nap)) }
    }

    /// Notes that a sleep begins, which a dropped future may leave unpaid.
    pub fn fall_asleep(&mut self) {
        // One that is longer than the time between two interruptions would never be paid.
        if self.state.contains(State::ASLEEP) {
            self.nap = if self.nap == 0 { FIRST_NAP } else { self.nap.div_ceil(2) };
        }
        self.state |= State::ASLEEP;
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
