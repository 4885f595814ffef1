//! Decides when the next byte may be sent.
//!
//! The driver has no clock, and a HAL's `flush` may return before the bytes have left. So the
//! driver counts only its own sleeps and the time between two polls as elapsed, and otherwise
//! relies on the busy signal. It waits before each byte rather than after, so that the host can do
//! other work while the module is busy.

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

/// With the module's receive buffer on, the driver sends at most this many bytes before it waits
/// for the module to catch up.
const MOST_BUFFERED: u8 = 28;
/// The longest busy time, in µs, that counts as short. After a byte with a longer busy time, the
/// driver waits even if the module's buffer has room. On a host whose sleeps last a whole timer
/// tick, the driver waits out short busy times by reading MB in a loop.
const LONG_BUSY: Micros = 3000;
/// The most data that the driver leaves in the host's UART queue, in µs of wire time.
const MOST_QUEUED: u16 = 14_000;
/// SPI bytes may be sent back to back only if each takes at least this many µs, which is a clock of
/// 500 kHz.
const SLOW_SPI_BYTE: u16 = 16;
/// A [`Step::Probe`] watches for the pulse that a byte causes on MB. On a UART, it starts watching
/// this many µs before the byte is due to reach the module.
const PROBE_LEAD: u16 = 40;

/// The condition that a wait ends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Until {
    /// The module can take another byte.
    Room,
    /// The last byte has left the host.
    Sent,
    /// The module has carried out all that was sent.
    Idle,
}

/// One byte as it goes over the wire, with its timing.
#[derive(Clone, Copy, Debug)]
pub struct WireByte {
    pub value: u8,
    /// The longest time that the module may be busy with this byte, margin included.
    pub busy: Micros,
    /// The busy signal does not rise for this byte, so its time must be slept.
    pub is_timed: bool,
}

/// Tracks how long the driver must wait for the bytes that it has sent, and chooses the next
/// waiting step, such as a sleep or a reading of MB.
pub struct Pacer<R> {
    debt: Debt,
    /// The time that one byte takes on the wire, in µs.
    byte_time: u16,
    signal: BusySignal,
    /// The module's receive buffer is on.
    is_buffered: bool,
    /// The host's UART has a transmit queue, so a write never waits for the wire.
    is_queued: bool,
    /// The cautious mode is on: every write is a single byte, even if the module or the host could
    /// queue more.
    is_cautious: bool,
    trust: Trust,
    /// The time that a GU160x64 may need to check its macros at start-up. The driver sleeps for
    /// this long after sending the start-up's filler (no-op) bytes, unless it has seen MB high by
    /// then.
    unseen_start_up: Micros,
    resolution: Resolution,
    /// The next wait should first watch for the pulse on MB that the last byte causes.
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
            // A low MB is normally trusted only after MB has been seen high. The GU256x8 raises MB
            // only when its buffer is nearly full, so on that model a low MB is trusted from the
            // start.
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
            // With the buffer on, MB may stay low while the module works. So MB must be seen high
            // again before a low reading is trusted.
            self.trust = Trust::Unproven;
        }
        self.is_buffered = is_buffered;
    }

    /// Turns on the cautious mode, which sends one byte at a time. After each byte, the driver
    /// waits both for the datasheet's busy time and for a low busy signal.
    pub fn be_cautious(&mut self) {
        (self.is_cautious, self.trust) = (true, Trust::Never);
    }

    /// Whether several bytes are written to the UART between two sleeps.
    pub fn is_queued(&self) -> bool {
        self.is_queued || self.has_coarse_delay()
    }

    /// Whether even the host's shortest sleep seems to last a whole timer tick. The evidence is
    /// that short sleeps keep missing the pulse that a byte causes on MB. An MB that never rises
    /// gives the same result, but that mistake only slows the driver down.
    pub fn has_coarse_delay(&self) -> bool {
        R::may_watch() && self.resolution.is_coarse()
    }

    pub fn has_fine_delay(&self) -> bool {
        self.resolution.is_fine()
    }

    /// Whether the link has a busy signal: the MB line or the LCD busy flag.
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

    /// The module's remaining busy time by the datasheet, less the time already spent watching the
    /// busy signal.
    pub fn unwatched_backlog(&self) -> Micros {
        self.debt.backlog.saturating_sub(self.debt.waited())
    }

    /// Moves as many `bytes` into `burst` as may be sent together, and adds their busy times to the
    /// pending waits. The times are added before the write, because even a failed write may deliver
    /// its bytes. `sleeps_gaps` is true if the caller can sleep between the bytes of one burst.
    pub fn fill(
        &mut self,
        burst: &mut Burst,
        sleeps_gaps: bool,
        bytes: impl Iterator<Item = WireByte>,
    ) {
        let is_spaced = R::MEDIUM == Medium::Spi && self.is_buffered;
        let gap = if is_spaced { R::TIMING.spacing.saturating_sub(self.byte_time) } else { 0 };
        // With the module's buffer on, fast SPI needs a short sleep between bytes. If the host
        // would round each sleep up to a whole timer tick, it is quicker to ignore the buffer and
        // spin on MB after every byte.
        let uses_buffer =
            self.is_buffered && !self.is_cautious && !(self.has_coarse_delay() && gap > 0);
        // A probe tests the host's timer by trying to catch a byte's pulse on MB, so it must start
        // right after that byte. If the driver first slept for the gap between bytes, it could miss
        // the pulse and wrongly judge the timer too coarse.
        let may_probe =
            self.has_line() && !matches!(self.resolution, Resolution::Fine { bytes_left: 1.. });
        burst.gap = if sleeps_gaps && uses_buffer && !may_probe { gap } else { 0 };
        let (wire, may_join) = match R::MEDIUM {
            // A UART byte's time is rounded up, with 1% added for the error between the two baud
            // clocks.
            Medium::Uart => {
                (self.byte_time.saturating_add(self.byte_time / 128 + 1), self.is_queued())
            }
            Medium::Spi => (gap - burst.gap, burst.gap > 0 || self.byte_time >= SLOW_SPI_BYTE),
            medium => (0, medium == Medium::I2c),
        };
        // The next byte's time on the wire can be taken off the wait, as the module works
        // meanwhile. This needs a UART or a receive buffer: unbuffered SPI and I2C must not start a
        // byte while the module is busy.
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
        // A UART may start sending up to one byte time after the write, so MB may rise that much
        // later.
        let lag = R::TIMING.lag + if R::WRITES_AHEAD { self.byte_time() } else { 0 };
        (self.debt.sleep, self.debt.proof) = match self.has_signal() && !is_timed {
            true => (lag, Proof::Signal { waited: 0 }),
            false => (0, Proof::Time),
        };
        self.debt.needs_finish = R::WRITES_AHEAD;
    }

    /// Whether the current burst may take another byte.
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

    /// Whether a GU256x8 has been sent enough bytes that its MB must be checked. On that model MB
    /// rises only when the receive buffer is nearly full.
    fn may_be_full(&self) -> bool {
        !R::TIMING.pulses && self.has_signal() && self.debt.bytes >= MOST_BUFFERED
    }

    /// Returns the next wait to make, or `None` once the condition `until` is met.
    pub fn wait(&mut self, until: Until) -> Option<Step> {
        if self.needs_confirmation(until) {
            self.debt.watch_after(CONFIRMATION_PAUSE);
            // Several readings must confirm that MB stays low. With a coarse timer, each pause
            // between them would last a whole tick, so MB is read in a tight loop instead.
            self.is_pulse_ahead = self.resolution.is_coarse();
        }
        let must_idle = until == Until::Idle || until == Until::Room && self.debt.is_due;
        if R::may_watch() && self.is_pulse_ahead && until != Until::Sent {
            let is_probe_due = self.is_probe_due();
            // The flag is cleared before the wait, so that a cancelled wait does not look for MB's
            // pulse again: the pulse would be over by then.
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

    /// Whether nothing has been sent since MB last read low, so that the current wait only checks
    /// that MB stays low.
    fn is_confirming(&self) -> bool {
        R::MAY_QUEUE && self.debt.bytes == 0 && self.debt.backlog == 0 && self.debt.allowance == 0
    }

    fn watch(&self) -> Step {
        if R::MEDIUM.is_lcd_bus() && self.signal == BusySignal::Flag {
            return Step::ReadBusyFlag;
        }
        let is_first_look = self.debt.waited() == 0;
        if is_first_look && (self.trust == Trust::Unproven || self.is_confirming()) {
            // Read MB just once, to learn whether it is high now. A wait that ends with MB low
            // would not tell whether it had been high.
            return Step::AwaitReady { looks: 0, within: 0 };
        }
        let is_brief = is_first_look && self.debt.total() <= LONG_BUSY && self.debt.allowance == 0;
        let looks = if is_brief { self.resolution.looks() } else { 0 };
        Step::AwaitReady { looks, within: self.debt.time_out(R::TIMING.patience) }
    }

    fn probe_lead(&self) -> u16 {
        if R::WRITES_AHEAD { self.byte_time.saturating_sub(PROBE_LEAD) } else { 0 }
    }

    /// Adds waits before the next byte: a fixed `sleep`, and then up to `backlog` more, which a low
    /// MB can cut short.
    pub fn owe(&mut self, sleep: Micros, backlog: Micros) {
        self.debt.sleep = self.debt.sleep.saturating_add(sleep);
        if self.has_line() {
            self.expect_busy(0);
        } else {
            // Wait by time alone. It is not safe to read the LCD busy flag after a fault, as the
            // bus may have stopped between the two nibbles of a byte.
            self.debt.proof = Proof::Time;
        }
        self.debt.backlog = self.debt.backlog.saturating_add(backlog);
        (self.debt.is_due, self.is_pulse_ahead) = (true, false);
    }

    /// Adds the wait for the module to start up: a fixed `sleep`, and then up to `slow_part` more,
    /// which a low MB can cut short.
    ///
    /// Until MB has been seen high, a low reading may only mean that the pin never rises. So filler
    /// (no-op) bytes, which cannot harm a starting module, are sent first to make MB rise. If it
    /// does not, [`end_filler`](Self::end_filler) adds `slow_part` as a sleep.
    pub fn owe_start_up(&mut self, sleep: Micros, slow_part: Micros) {
        if !self.has_line() {
            return self.owe(sleep, slow_part);
        }
        self.owe(sleep, 0);
        self.expect_busy(slow_part);
        if slow_part > 0 && !matches!(self.trust, Trust::Proven(_)) {
            // Watch for MB to go high during the start-up, which would show that the pin works.
            (self.unseen_start_up, self.is_pulse_ahead) = (slow_part, true);
        }
    }

    /// Called after a recovery's filler (no-op) bytes have been sent. If the module is starting up
    /// and MB has never been seen high, MB may not work. In that case this adds a sleep for the
    /// rest of the start-up time.
    pub fn end_filler(&mut self) {
        if R::may_watch() && self.unseen_start_up > 0 {
            let time = core::mem::take(&mut self.unseen_start_up);
            self.owe(time, 0);
        }
    }

    /// If MB is wired, makes the next write wait for MB to go low, and lengthens that wait's
    /// time-out to allow for `allowance` µs of extra work.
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

    /// Sets whether `Transport::finish` must be called before elapsed time counts towards the
    /// module's busy time.
    pub fn set_needs_finish(&mut self, needs_finish: bool) {
        self.debt.needs_finish = needs_finish;
    }

    /// Cancels a pending [`Step::Probe`], which would watch for the last byte's pulse on MB. Call
    /// this after a pause of unknown length, when the pulse may already be over.
    pub fn skip_probe(&mut self) {
        if self.is_probe_due() {
            self.is_pulse_ahead = false;
        }
    }

    /// Subtracts elapsed `time` from the pending waits.
    pub fn elapse(&mut self, time: Micros) {
        self.debt.pay::<R>(time);
        self.is_pulse_ahead = false;
    }

    /// Drops all waits for the module, as it is idle or has been reset.
    pub fn clear(&mut self) {
        self.debt.clear();
        self.is_pulse_ahead = false;
    }

    /// Records that the busy signal read low. This ends the wait if the signal is trusted.
    /// Otherwise the datasheet's busy time is still slept.
    pub fn ready(&mut self) {
        let doubted = self.trust.note_low(self.debt.bytes, self.debt.backlog, R::MAY_QUEUE);
        self.clear();
        if doubted > 0 {
            self.debt.watch_after(doubted);
        }
    }

    /// Records that the busy signal stayed high for `within` µs. Returns false on a time-out.
    pub fn still_busy(&mut self, within: Micros) -> bool {
        let has_time = self.debt.still_busy(within, R::TIMING.patience);
        self.note_high();
        has_time
    }

    fn note_high(&mut self) {
        self.unseen_start_up = 0;
        // A high MB counts as evidence that the pin works only if a byte caused it. A module may
        // hold MB high while it starts up, and yet never raise it for a byte.
        if self.debt.allowance == 0 {
            self.debt.sleep = self.debt.sleep.saturating_add(self.trust.note_high(self.debt.bytes));
        }
    }

    /// Records whether a [`Step::Probe`] caught MB high.
    pub fn probed(&mut self, caught: bool) {
        self.resolution.probed(caught);
        if caught {
            self.note_high();
        }
        self.debt.wire = self.debt.wire.saturating_sub(self.probe_lead());
    }

    /// Records the outcome of a [`Step::AwaitRise`]: the index of the reading that found MB high,
    /// if any did.
    pub fn rose(&mut self, look: Option<u16>) {
        // If the module has only one byte to process, a rise of MB shows that this byte has
        // arrived, and how quickly MB reacts. With several bytes, any of them may have caused the
        // rise.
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

    /// Gives a new pacer an endless supply of graphic data. Returns how many bytes the pacer puts
    /// in one burst, and the next two waits that it asks for.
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
