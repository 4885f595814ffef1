//! When the next byte may go.
//!
//! The driver has no clock, and a HAL's `flush` proves little. So the only time that counts as
//! passed is that of its own sleeps and that between two polls, and the only other proof is the busy
//! signal. A byte is paid for just before the next one goes, so the host works while the module does.

pub mod clocks;
mod debt;
mod resolution;
mod trust;

use core::marker::PhantomData;

use super::rules::Rules;
use super::step::{Burst, Step};
use crate::transport::kind::Medium;
use crate::transport::{BusySignal, Micros, Wiring};
use debt::{Debt, Proof};
use resolution::Resolution;
use trust::{CONFIRMATION_PAUSE, Trust};

/// A module with a buffer is left to catch up after so many bytes.
const MOST_BUFFERED: u8 = 28;
/// A byte that takes longer than this, in µs, is waited for even by a module with a buffer. Where
/// sleeps are coarse, a backlog up to this long is not slept on.
const LONG_BUSY: Micros = 3000;
/// The most wire time, in µs, that is left in a host's queue.
const MOST_QUEUED: u16 = 14_000;
/// The shortest SPI byte, in µs, that may be sent back to back: a clock of 500 kHz.
const SLOW_SPI_BYTE: u16 = 16;
/// A probe begins so long, in µs, before MB's pulse is due.
const PROBE_LEAD: u16 = 40;

/// What a wait is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Until {
    /// The module can take another byte.
    Room,
    /// The last byte has left the host.
    Sent,
    /// The module has carried out all that was sent.
    Idle,
}

/// A byte as the wire carries it.
#[derive(Clone, Copy, Debug)]
pub struct WireByte {
    pub value: u8,
    /// All the time that the module may take for it.
    pub busy: Micros,
    /// The busy signal says nothing about it.
    pub is_timed: bool,
}

/// Works out the debt for each byte on this link, and what to wait for to pay it.
pub struct Pacer<R> {
    debt: Debt,
    /// Wire time of a byte, in µs.
    byte_time: u16,
    signal: BusySignal,
    /// The module queues bytes.
    is_buffered: bool,
    /// The host's UART queues them, so a write never waits for the wire.
    is_queued: bool,
    /// Every write is a single byte, whatever the module and the host could queue.
    is_cautious: bool,
    trust: Trust,
    /// The slow part of a start-up, which is slept after the filler unless MB shows a sign of life.
    unseen_start_up: Micros,
    resolution: Resolution,
    /// The last byte's pulse on MB is to be looked for.
    is_pulse_ahead: bool,
    rules: PhantomData<fn() -> R>,
}

impl<R: Rules> Pacer<R> {
    pub fn new(wiring: Wiring, is_buffered: bool) -> Self {
        let mut pacer = Self {
            debt: Debt::START,
            byte_time: 0,
            signal: wiring.busy,
            is_buffered,
            is_queued: wiring.queued,
            is_cautious: false,
            // An MB that only shows a full buffer is rarely high, and the buffer absorbs any doubt.
            trust: if R::TIMING.pulses { Trust::Unproven } else { Trust::PROVEN },
            unseen_start_up: 0,
            resolution: Resolution::UNKNOWN,
            is_pulse_ahead: false,
            rules: PhantomData,
        };
        pacer.set_byte_time(wiring.byte_time);
        pacer
    }

    pub fn byte_time(&self) -> Micros {
        self.byte_time.into()
    }

    pub fn set_byte_time(&mut self, time: Micros) {
        self.byte_time = time.min(u16::MAX.into()) as u16;
    }

    pub fn set_buffered(&mut self, is_buffered: bool) {
        if R::MAY_QUEUE && is_buffered && !self.is_buffered && self.trust != Trust::Never {
            // MB may behave differently with the buffer on.
            self.trust = Trust::Unproven;
        }
        self.is_buffered = is_buffered;
    }

    /// Sends one byte at a time from now on, each after both its datasheet time and a low signal.
    pub fn be_cautious(&mut self) {
        (self.is_cautious, self.trust) = (true, Trust::Never);
    }

    /// Whether the host's UART takes many bytes at once, so that it need not be slept on for each.
    pub fn is_queued(&self) -> bool {
        self.is_queued || self.has_coarse_delay()
    }

    /// Whether the host's delay seems to last a whole tick. An MB that never rises gives the same
    /// verdict, which is safe.
    pub fn has_coarse_delay(&self) -> bool {
        R::may_watch() && self.resolution.is_coarse()
    }

    pub fn has_fine_delay(&self) -> bool {
        self.resolution.is_fine()
    }

    /// Whether there is a busy signal of either kind to follow.
    pub fn has_signal(&self) -> bool {
        R::may_watch() && self.signal != BusySignal::None
    }

    fn has_line(&self) -> bool {
        R::may_watch() && self.signal == BusySignal::Line
    }

    fn is_watched(&self) -> bool {
        R::may_watch() && self.debt.proof != Proof::Time
    }

    /// The longest that the module may still be busy.
    pub fn backlog(&self) -> Micros {
        self.debt.total()
    }

    /// The same, less the time for which the busy signal has been watched.
    pub fn unwatched_backlog(&self) -> Micros {
        self.debt.backlog.saturating_sub(self.debt.waited())
    }

    /// Moves as many of `bytes` to `burst` as may go together, and takes on their debt. This comes
    /// before the write, which may arrive and yet fail. The shell `sleeps_gaps` between them, or not.
    pub fn fill(
        &mut self,
        burst: &mut Burst,
        sleeps_gaps: bool,
        bytes: impl Iterator<Item = WireByte>,
    ) {
        let is_spaced = R::MEDIUM == Medium::Spi && self.is_buffered;
        let gap = if is_spaced { R::TIMING.spacing.saturating_sub(self.byte_time) } else { 0 };
        // Where each gap would take a whole tick, following MB byte by byte is quicker.
        let uses_buffer =
            self.is_buffered && !self.is_cautious && !(self.has_coarse_delay() && gap > 0);
        // A probe must come before the gap, or that would count against the delay.
        let may_probe =
            self.has_line() && !matches!(self.resolution, Resolution::Fine { bytes_left: 1.. });
        burst.gap = if sleeps_gaps && uses_buffer && !may_probe { gap } else { 0 };
        let (wire, may_join) = match R::MEDIUM {
            // Rounded up, and with 1% for the two clocks' error.
            Medium::Uart => {
                (self.byte_time.saturating_add(self.byte_time / 128 + 1), self.is_queued())
            }
            Medium::Spi => (gap - burst.gap, burst.gap > 0 || self.byte_time >= SLOW_SPI_BYTE),
            medium => (0, medium == Medium::I2c),
        };
        // The next byte's own journey gives the module time. Without a buffer, SPI and I2C may not
        // even start a byte while it is busy.
        let has_grace = R::WRITES_AHEAD || uses_buffer;
        let grace = if has_grace { self.byte_time() + Micros::from(gap) } else { 0 };
        let shows_pulses = self.has_line() && R::TIMING.pulses && !self.is_cautious;
        if R::may_watch() && R::MAY_QUEUE {
            self.trust.note_write();
        }

        let mut is_timed = false;
        for byte in bytes {
            let debt = &mut self.debt;
            let is_alone = debt.wire == 0 && debt.backlog <= grace;
            is_timed = byte.is_timed;
            debt.wire = debt.wire.saturating_add(wire);
            debt.backlog = debt.backlog.saturating_sub(grace).saturating_add(byte.busy);
            debt.bytes = debt.bytes.saturating_add(1);
            let is_full = debt.bytes >= MOST_BUFFERED;
            let may_queue = uses_buffer && !is_full && !is_timed && byte.busy <= LONG_BUSY;
            debt.is_due = !may_queue && debt.backlog > grace;
            self.is_pulse_ahead =
                shows_pulses && !is_timed && self.resolution.wants_pulse(byte.busy, is_alone);
            if !(burst.push(byte.value) && may_join && self.has_room()) {
                break;
            }
        }
        // A UART may have started the byte late.
        let lag = R::TIMING.lag + if R::WRITES_AHEAD { self.byte_time() } else { 0 };
        (self.debt.sleep, self.debt.proof) = match self.has_signal() && !is_timed {
            true => (lag, Proof::Signal { waited: 0 }),
            false => (0, Proof::Time),
        };
        self.debt.needs_finish = R::WRITES_AHEAD;
    }

    /// Whether another byte may follow the last at once, on a link that can do that.
    fn has_room(&self) -> bool {
        !(self.debt.is_due
            || self.is_cautious
            || R::WRITES_AHEAD && self.debt.wire >= MOST_QUEUED
            || self.is_probe_due()
            || self.may_be_full())
    }

    fn is_probe_due(&self) -> bool {
        R::may_watch() && self.is_pulse_ahead && !self.resolution.is_coarse()
    }

    /// Whether an MB that only shows a full buffer is to be looked at.
    fn may_be_full(&self) -> bool {
        !R::TIMING.pulses && self.has_signal() && self.debt.bytes >= MOST_BUFFERED
    }

    /// The next thing to wait for, or `None` once `until` has come.
    pub fn wait(&mut self, until: Until) -> Option<Step> {
        if self.needs_confirmation(until) {
            self.debt.watch_after(CONFIRMATION_PAUSE);
            // Each pause would last a whole tick, so MB is read in a loop instead.
            self.is_pulse_ahead = self.resolution.is_coarse();
        }
        let must_idle = until == Until::Idle || until == Until::Room && self.debt.is_due;
        if R::may_watch() && self.is_pulse_ahead && until != Until::Sent {
            let is_probe_due = self.is_probe_due();
            // The pulse comes only once, also for a wait that is cancelled.
            self.is_pulse_ahead = false;
            if is_probe_due {
                return Some(Step::Probe { lead: self.probe_lead().into() });
            } else if self.is_confirming() {
                return Some(Step::AwaitRise { looks: self.resolution.confirming_looks() });
            } else if must_idle && (self.debt.bytes == 1 || self.trust == Trust::Unproven) {
                return Some(Step::AwaitRise { looks: self.resolution.looks() });
            }
        }
        let Debt { wire, needs_finish, sleep, backlog, .. } = self.debt;
        let must_drain = must_idle || until == Until::Sent;
        if R::WRITES_AHEAD {
            if wire > 0 && (must_drain || !self.is_queued() || wire >= MOST_QUEUED) {
                return Some(Step::SleepForWire(wire.into()));
            }
        } else if wire > 0 && until != Until::Sent {
            return Some(Step::Sleep(wire.into()));
        }
        if needs_finish && (must_drain || !R::WRITES_AHEAD) {
            Some(Step::Finish)
        } else if !must_idle {
            let must_look = until == Until::Room && self.is_watched() && self.may_be_full();
            must_look.then(|| self.watch())
        } else if sleep > 0 {
            Some(Step::Sleep(sleep))
        } else if self.is_watched() {
            Some(self.watch())
        } else {
            (backlog > 0).then_some(Step::Sleep(backlog))
        }
    }

    fn needs_confirmation(&self, until: Until) -> bool {
        R::may_watch()
            && R::MAY_QUEUE
            && until != Until::Sent
            && self.debt.is_paid()
            && self.trust.needs_confirmation(until == Until::Idle)
    }

    /// Whether the current wait only repeats an earlier low reading, with nothing sent since.
    fn is_confirming(&self) -> bool {
        R::MAY_QUEUE && self.debt.bytes == 0 && self.debt.backlog == 0 && self.debt.allowance == 0
    }

    fn watch(&self) -> Step {
        if R::MEDIUM.is_lcd_bus() && self.signal == BusySignal::Flag {
            return Step::ReadBusyFlag;
        }
        let is_first_look = self.debt.waited() == 0;
        if is_first_look && (self.trust == Trust::Unproven || self.is_confirming()) {
            // A longer wait would not tell whether MB had been high.
            return Step::AwaitReady { looks: 0, within: 0 };
        }
        let is_brief = is_first_look && self.debt.total() <= LONG_BUSY && self.debt.allowance == 0;
        let looks = if is_brief { self.resolution.looks() } else { 0 };
        Step::AwaitReady { looks, within: self.debt.time_out(R::TIMING.patience) }
    }

    fn probe_lead(&self) -> u16 {
        if R::WRITES_AHEAD { self.byte_time.saturating_sub(PROBE_LEAD) } else { 0 }
    }

    /// Owes a module that needs `sleep`, and then at most `backlog` more.
    pub fn owe(&mut self, sleep: Micros, backlog: Micros) {
        self.debt.sleep = self.debt.sleep.saturating_add(sleep);
        if self.has_line() {
            self.expect_busy(0);
        } else {
            // Out of step, the busy flag cannot be read: the bus may be between two nibbles.
            self.debt.proof = Proof::Time;
        }
        self.debt.backlog = self.debt.backlog.saturating_add(backlog);
        (self.debt.is_due, self.is_pulse_ahead) = (true, false);
    }

    /// Owes a start-up that takes `sleep`, and then at most `slow_part` more, which MB can cut short.
    ///
    /// A low MB may only mean that it never rises. Filler does no harm to a module that is still
    /// starting, so it goes first and gives MB the chance to prove itself. See
    /// [`end_filler`](Self::end_filler).
    pub fn owe_start_up(&mut self, sleep: Micros, slow_part: Micros) {
        if !self.has_line() {
            return self.owe(sleep, slow_part);
        }
        self.owe(sleep, 0);
        self.expect_busy(slow_part);
        if slow_part > 0 && !matches!(self.trust, Trust::Proven(_)) {
            // A look during the start-up itself may settle it at once.
            (self.unseen_start_up, self.is_pulse_ahead) = (slow_part, true);
        }
    }

    /// Owes the slow part of the last start-up after all, if MB has not been high since.
    pub fn end_filler(&mut self) {
        if R::may_watch() && self.unseen_start_up > 0 {
            let time = core::mem::take(&mut self.unseen_start_up);
            self.owe(time, 0);
        }
    }

    /// Makes the next write wait for MB, if it is wired, and adds `allowance` to its time-out.
    pub fn expect_busy(&mut self, allowance: Micros) {
        if self.has_line() {
            let debt = &mut self.debt;
            if debt.proof == Proof::Time {
                debt.sleep = debt.sleep.saturating_add(core::mem::take(&mut debt.backlog));
            }
            debt.allowance = debt.allowance.saturating_add(allowance);
            (debt.proof, debt.is_due) = (Proof::Signal { waited: 0 }, true);
        }
    }

    /// Has the link brought to rest before anything else, or notes that it has been.
    pub fn set_needs_finish(&mut self, needs_finish: bool) {
        self.debt.needs_finish = needs_finish;
    }

    /// Notes that any time may have passed, so that a probe would come too late.
    pub fn skip_probe(&mut self) {
        if self.is_probe_due() {
            self.is_pulse_ahead = false;
        }
    }

    /// Counts time that has passed.
    pub fn elapse(&mut self, time: Micros) {
        self.debt.pay::<R>(time);
        self.is_pulse_ahead = false;
    }

    /// Notes that the module is idle, or has been reset.
    pub fn clear(&mut self) {
        self.debt.clear();
        self.is_pulse_ahead = false;
    }

    /// Records a low busy signal. It pays the debt only if the signal can be believed.
    pub fn ready(&mut self) {
        let doubted = self.trust.note_low(self.debt.bytes, self.debt.backlog, R::MAY_QUEUE);
        self.clear();
        if doubted > 0 {
            self.debt.watch_after(doubted);
        }
    }

    /// Records that the busy signal has not cleared `within` that time. Returns false on a time-out.
    pub fn still_busy(&mut self, within: Micros) -> bool {
        let has_time = self.debt.still_busy(within, R::TIMING.patience);
        self.note_high();
        has_time
    }

    fn note_high(&mut self) {
        self.unseen_start_up = 0;
        // A module that is starting up may hold MB high, and yet never raise it for a byte.
        if self.debt.allowance == 0 {
            self.debt.sleep = self.debt.sleep.saturating_add(self.trust.note_high(self.debt.bytes));
        }
    }

    /// Takes the outcome of a [`Step::Probe`].
    pub fn probed(&mut self, caught: bool) {
        self.resolution.probed(caught);
        if caught {
            self.note_high();
        }
        self.debt.wire = self.debt.wire.saturating_sub(self.probe_lead());
    }

    /// Takes the outcome of a [`Step::AwaitRise`]: the look at which MB rose, if it did.
    pub fn rose(&mut self, look: Option<u16>) {
        // Only after a single byte does the rise show how long MB takes, and that the byte is in.
        let is_alone = self.debt.bytes == 1 && self.debt.allowance == 0;
        if look.is_some() {
            if is_alone {
                self.resolution.rose(look);
                (self.debt.wire, self.debt.needs_finish, self.debt.sleep) = (0, false, 0);
            }
            self.note_high();
        } else if self.is_confirming() {
            self.trust.confirm();
            self.clear();
        } else {
            self.resolution.rose(None);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::driver::engine::rules::OnSpi;

    /// Offers it endless graphic bytes. Gives how many it takes, and its waits before the next.
    fn send(byte_time: Micros, busy: BusySignal, is_buffered: bool) -> (usize, [Option<Step>; 2]) {
        let mut pacer =
            Pacer::<OnSpi>::new(Wiring { byte_time, busy, ..Wiring::new() }, is_buffered);
        (pacer.resolution, pacer.trust) = (Resolution::Fine { bytes_left: u8::MAX }, Trust::PROVEN);
        let byte = WireByte { value: 0x55, busy: 250, is_timed: false };
        let mut burst = Burst::new(false);
        pacer.fill(&mut burst, false, core::iter::repeat(byte));
        let waits = [(); 2].map(|()| {
            let wait = pacer.wait(Until::Room);
            if let Some(Step::Sleep(time)) = wait {
                pacer.elapse(time);
            }
            wait
        });
        (burst.bytes().len(), waits)
    }

    #[test]
    fn without_a_buffer_each_byte_is_slept_on() {
        assert_eq!(send(16, BusySignal::None, false), (1, [Some(Step::Sleep(250)), None]));
    }

    #[test]
    fn mb_is_believed_only_after_its_lag() {
        let ready = Step::AwaitReady { looks: 0, within: 100_500 };
        assert_eq!(send(16, BusySignal::Line, false), (1, [Some(Step::Sleep(11)), Some(ready)]));
    }

    #[test]
    fn a_buffer_takes_28_bytes_and_works_while_they_arrive() {
        let backlog = Step::Sleep(28 * 250 - 27 * 16);
        assert_eq!(send(16, BusySignal::None, true), (28, [Some(backlog), None]));
    }

    #[test]
    fn on_fast_spi_the_bytes_are_kept_16_us_apart() {
        assert_eq!(send(2, BusySignal::None, true), (1, [Some(Step::Sleep(14)), None]));
    }
}
