//! Sends a flush in short slices, for `poll_show` and `show_within`.
//!
//! Both methods shorten the engine's waits before performing them. The engine keeps the remaining
//! time of every wait and time-out, so the next call continues where this one stopped.

use embedded_hal::delay::DelayNs;

use super::pacing::Until;
use super::pacing::clocks::Stopwatch;
use super::rules::Rules;
use super::source::Source;
use super::state::Engine;
use super::step::{Burst, Event, Step};
use super::task::{Sending, Task};
use crate::Error;
use crate::driver::Vfd;
use crate::model::Model;
use crate::transport::kind::sealed::Direction;
use crate::transport::{BURST, Micros, Transport, WholeMicros};

/// The smallest time budget, in µs: the busy time of one graphic byte.
const LEAST_BUDGET: Micros = 250;
/// The time of a byte on I2C at 100 kHz, in µs. It is assumed if the user has not given the link's
/// clock rate.
const I2C_BYTE: Micros = 90;
/// The longest pause, in µs, between two polls, or between two readings of a busy signal that stays
/// high. A driver call other than a poll has no clock, so it repeats the whole of an unfinished
/// pause. This limit keeps that repeat short.
const LONGEST_PAUSE: Micros = 1000;
/// When the module is busy, `show_within` charges an estimated wait to its time budget. It sleeps
/// for only `1 / PAUSE_DIVISOR` of that estimate before reading the busy signal again.
const PAUSE_DIVISOR: Micros = 4;

impl<M: Model, T: Transport, D: DelayNs> Vfd<M, T, D> {
    /// Performs I/O steps until one write has been made or a sleep is due. Returns the time until
    /// the next poll, or `None` once everything is sent. `stopwatch` measures the time since the
    /// previous poll.
    pub(in crate::driver) fn poll(
        &mut self,
        source: &mut dyn Source<M>,
        stopwatch: Stopwatch,
        now: Micros,
    ) -> Result<Option<Micros>, Error<T::Error>> {
        let mut task = Sending::new(source, Until::Sent);
        self.poll_steps(&mut task, stopwatch, now).inspect_err(|_| self.engine.fail())
    }

    fn poll_steps(
        &mut self,
        task: &mut Sending<'_, M>,
        stopwatch: Stopwatch,
        now: Micros,
    ) -> Result<Option<Micros>, Error<T::Error>> {
        // If the outbox is empty, the next command must be planned first. That takes time, so `now`
        // would be out of date when the write happens.
        let is_clock_fresh = !self.engine.outbox.is_empty();
        let mut burst = Burst::new(false);
        burst.limit = Self::LONGEST_BURST;
        while let Some(step) = task.next(&mut self.engine, &mut burst)? {
            let step = match step {
                Step::Sleep(time) | Step::SleepForWire(time) => {
                    self.engine.stopwatch = stopwatch.started(now);
                    return Ok(Some(time.saturating_add(1).min(LONGEST_PAUSE)));
                }
                Step::Probe { .. } | Step::AwaitRise { .. } => continue,
                Step::AwaitReady { .. } => Step::AwaitReady { looks: 0, within: 0 },
                Step::Read { ignores_errors, .. } => Step::Read { within: 0, ignores_errors },
                step => step,
            };
            self.perform_slice(task, step, &mut burst)?;
            match step {
                Step::Write if Self::WRITES_AHEAD && is_clock_fresh => {
                    self.engine.stopwatch = Stopwatch::Running { since: now };
                    return Ok(Some(self.engine.pacer.byte_time()));
                }
                // Ask to be polled again at once. That poll brings a fresh clock reading, from
                // which the wait after this step is timed.
                Step::Write | Step::Exchange | Step::SetReset { .. } => return Ok(Some(0)),
                Step::Read { .. } if !Self::WRITES_AHEAD => return Ok(Some(0)),
                _ => {}
            }
        }
        Ok(None)
    }

    /// Sends until waits and wire time have used up about `budget`. Returns whether everything has
    /// been sent.
    pub(in crate::driver) fn send_within(
        &mut self,
        source: &mut dyn Source<M>,
        budget: Micros,
    ) -> Result<bool, Error<T::Error>> {
        self.engine.begin_task();
        // The budget has a minimum, so that every call makes progress.
        self.steps_within(&mut Sending::new(source, Until::Sent), budget.max(LEAST_BUDGET))
            .inspect_err(|_| self.engine.fail())
    }

    fn steps_within(
        &mut self,
        task: &mut Sending<'_, M>,
        mut left: Micros,
    ) -> Result<bool, Error<T::Error>> {
        let mut burst = Burst::new(false);
        while left > 0 {
            let lengths = 1..Self::LONGEST_BURST;
            burst.limit = 1 + lengths.filter(|&len| self.transfer_time(len) < left).count() as u8;
            let Some(step) = task.next(&mut self.engine, &mut burst)? else { return Ok(true) };
            let (step, time) = self.fit(step, left, burst.bytes().len() as u8);
            let is_one_look =
                matches!(step, Step::AwaitReady { within: 0, .. } | Step::ReadBusyFlag);
            if self.perform_slice(task, step, &mut burst)? == Event::StillBusy && is_one_look {
                // If the host's delay rounds every sleep up to a whole tick, shortening the pause
                // gains nothing.
                let is_coarse = self.engine.pacer.has_coarse_delay();
                let pause = if is_coarse { time } else { time.div_ceil(PAUSE_DIVISOR) };
                self.perform_slice(task, Step::Sleep(pause), &mut burst)?;
            }
            left = left.saturating_sub(time);
        }
        Ok(false)
    }

    /// Shortens `step` to fit the budget that is `left`, and returns it with the time to charge for
    /// it. `len` is the number of bytes if the step is a write.
    fn fit(&self, step: Step, left: Micros, len: u8) -> (Step, Micros) {
        let pacer = &self.engine.pacer;
        let expected = pacer.unwatched_backlog();
        let look_time = left.min(if expected > 0 { expected } else { left }).min(LONGEST_PAUSE);
        match step.with_sleep_up_to(left) {
            step @ (Step::Sleep(time) | Step::SleepForWire(time) | Step::Probe { lead: time }) => {
                (step, time)
            }
            Step::AwaitReady { within: 0, .. } => (step, 1),
            // A timed wait for MB consists of many short sleeps, so it is used only if the host's
            // delay is known to be precise.
            Step::AwaitReady { looks, .. }
                if pacer.has_fine_delay() && (1..=left).contains(&expected) =>
            {
                (Step::AwaitReady { looks, within: expected }, expected)
            }
            Step::AwaitReady { looks, .. } => (Step::AwaitReady { looks, within: 0 }, look_time),
            Step::ReadBusyFlag => (step, look_time),
            // This link's reads cannot time out and may block for any length of time, so charge the
            // whole remaining budget.
            Step::Read { within: 1.., .. } if !T::Direction::READS_END => (step, left),
            Step::Read { within, ignores_errors } if Self::WRITES_AHEAD => {
                let within = within.min(left).min(2 * pacer.byte_time());
                (Step::Read { within, ignores_errors }, within)
            }
            Step::Read { .. } => (step, self.transfer_time(1)),
            // Charge the transfer time, except on a UART, whose time on the wire is charged later
            // by `Step::SleepForWire`.
            Step::Write | Step::Exchange if !Self::WRITES_AHEAD => (step, self.transfer_time(len)),
            step => (step, 0),
        }
    }

    const WRITES_AHEAD: bool = <(M, T) as Rules>::WRITES_AHEAD;
    /// The most bytes in one write. A UART gets one, as a longer write might block until the wire
    /// has caught up.
    const LONGEST_BURST: u8 = if Self::WRITES_AHEAD { 1 } else { BURST as u8 };

    /// The time that `len` bytes take on the bus. On I2C, the address comes before them.
    fn transfer_time(&self, len: u8) -> Micros {
        let has_address = Engine::<M, T>::MEDIUM.acknowledges();
        let byte_time = match self.engine.pacer.byte_time() {
            0 if has_address => I2C_BYTE,
            time => time.max(1),
        };
        (Micros::from(len) + Micros::from(has_address)) * byte_time
    }

    /// Performs one step. A write to a full UART is put off for a later retry rather than waited
    /// for.
    fn perform_slice(
        &mut self,
        task: &mut Sending<'_, M>,
        step: Step,
        burst: &mut Burst,
    ) -> Result<Event, Error<T::Error>> {
        let event = match (step, burst.bytes()) {
            (Step::Write, &[byte]) if Self::WRITES_AHEAD => {
                self.engine.bus.begin_operation();
                let outcome = self.link.write_unless_full(byte, &mut WholeMicros(&mut self.delay));
                self.engine.written(burst, outcome)?
            }
            _ => self.perform::<Sending<'_, M>>(step, burst)?,
        };
        task.note(&self.engine, event);
        Ok(event)
    }
}
