//! Performs the engine's steps without waiting for them: by polling, or within a budget.

use embedded_hal::delay::DelayNs;

use super::inbox::Heard;
use super::session::Session;
use super::{Burst, Source, Step};
use crate::Error;
use crate::driver::Vfd;
use crate::model::Model;
use crate::transport::pacing::{BURST, Wait};
use crate::transport::polling::Pauses;
use crate::transport::{Micros, Transport};

/// In µs: one graphic byte.
const LEAST_BUDGET: Micros = 250;
/// In µs: a byte on I2C at the standard clock, for a link that does not know its own.
const I2C_BYTE: Micros = 90;
/// In µs. Only a poll can tell that time has passed, so another call waits again for all since the
/// last.
const LONGEST_POLL: Micros = 1000;

impl<M: Model, T: Transport, D: DelayNs> Vfd<M, T, D> {
    /// Makes one write at most. Gives the time to the next poll, or `None` once all is sent.
    pub(in crate::driver) fn poll(
        &mut self,
        source: &mut dyn Source<M>,
        now: Micros,
    ) -> Result<Option<Micros>, Error<T::Error>> {
        self.poll_steps(source, now).inspect_err(|_| self.session.fail())
    }

    fn poll_steps(
        &mut self,
        source: &mut dyn Source<M>,
        now: Micros,
    ) -> Result<Option<Micros>, Error<T::Error>> {
        let is_uart = Session::<M, T>::UART;
        // On a UART a longer write might wait for the wire.
        let mut burst = Burst::of_up_to(if is_uart { 1 } else { BURST });
        // Planning takes time, after which `now` is in the past.
        let is_now = !self.session.outbox.is_empty();
        self.keep_listening()?;
        loop {
            let step = self.session.next(source, &mut burst)?;
            let pacer = &mut self.session.pacer;
            // One more, as the clock may have been about to tick.
            let mut left =
                |time: Micros| time.saturating_add(1).saturating_sub(pacer.polled_for(now));
            match step {
                Step::Done => return Ok(None),
                Step::Wait(Wait::Probe(_) | Wait::Rise(_)) => pacer.probed(None),
                Step::Wait(Wait::Wire(time) | Wait::Sleep(time)) => match left(time) {
                    0 => pacer.slept(time),
                    left if time.saturating_sub(left) >= LONGEST_POLL / 2 => {
                        pacer.slept(time - left)
                    }
                    left => return Ok(Some(left.min(LONGEST_POLL))),
                },
                Step::Pause(time) => match left(time) {
                    0 => {
                        pacer.forget_poll();
                        self.session.paused();
                    }
                    left => return Ok(Some(left)),
                },
                Step::Wait(Wait::Ready(within)) => {
                    let left = left(within);
                    if self.is_ready()? {
                        self.session.pacer.ready();
                    } else if left == 0 {
                        return Err(Error::BusyTimeout);
                    } else {
                        return Ok(Some(Pauses::after(within.saturating_sub(left))));
                    }
                }
                Step::Read(within) if is_uart => {
                    let (left, heard) = (left(within), self.overhear(0)?);
                    if heard == Heard::Nothing && left > 0 && self.session.inbox.verdict.is_none() {
                        return Ok(Some(self.session.pacer.byte_time() / 2));
                    }
                    self.session.packet.heard(heard, true);
                    self.session.pacer.forget_poll();
                }
                Step::Write => {
                    self.perform(step, &mut burst)?;
                    if !(is_uart && is_now) {
                        // The wait after it is counted from the next poll.
                        return Ok(Some(0));
                    }
                    self.session.pacer.polled_for(now);
                    return Ok(Some(self.session.pacer.byte_time()));
                }
                Step::HoldReset | Step::ReleaseReset => {
                    self.perform(step, &mut burst)?;
                    self.session.pacer.forget_poll();
                    return Ok(Some(0));
                }
                Step::Wait(Wait::Finish) | Step::Read(_) => self.perform(step, &mut burst)?,
            }
        }
    }

    /// Sends until about `budget` has gone in waits and on the wire. Says whether all is sent.
    pub(in crate::driver) fn drive_within(
        &mut self,
        source: &mut dyn Source<M>,
        budget: Micros,
    ) -> Result<bool, Error<T::Error>> {
        self.steps_within(source, budget).inspect_err(|_| self.session.fail())
    }

    fn steps_within(
        &mut self,
        source: &mut dyn Source<M>,
        budget: Micros,
    ) -> Result<bool, Error<T::Error>> {
        // However small the budget, each call comes further.
        let (mut burst, mut left) = (Burst::of_up_to(BURST), budget.max(LEAST_BUDGET));
        let is_i2c = Session::<M, T>::I2C;
        let byte_time = match self.session.pacer.byte_time() {
            0 if is_i2c => I2C_BYTE,
            time => time.max(1),
        };
        // Each transfer on I2C begins with the address.
        let transfer = |bytes: usize| (bytes as Micros + Micros::from(is_i2c)) * byte_time;
        while left > 0 {
            self.keep_listening()?;
            burst.limit = (1..BURST).find(|&bytes| transfer(bytes) >= left).unwrap_or(BURST);
            let step = match self.session.next(source, &mut burst)? {
                Step::Done => return Ok(true),
                Step::Wait(Wait::Sleep(time)) => Step::Wait(Wait::Sleep(time.min(left))),
                Step::Wait(Wait::Wire(time)) => Step::Wait(Wait::Wire(time.min(left))),
                step => step,
            };
            let pacer = &self.session.pacer;
            let spent = match step {
                Step::Wait(Wait::Sleep(time) | Wait::Wire(time)) => self.session.shorten(time),
                Step::Wait(Wait::Ready(_)) => pacer.backlog(),
                Step::Wait(Wait::Probe(time)) | Step::Pause(time) => time,
                // A UART's bytes are counted as they are waited for.
                Step::Write if Session::<M, T>::UART => 0,
                Step::Write => transfer(burst.len),
                Step::Read(_) => transfer(1),
                _ => 0,
            };
            if matches!(step, Step::Wait(Wait::Ready(_))) && spent > left && !self.is_ready()? {
                // The module may take longer than is left, so the rest is waited for next time.
                self.delay.delay_us(left);
                self.session.pacer.watched_for(left);
                break;
            }
            self.perform(step, &mut burst)?;
            left = left.saturating_sub(spent);
        }
        Ok(false)
    }
}
