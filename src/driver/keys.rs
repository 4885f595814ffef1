//! Keys, from a keypad or the infrared keyboard.

use core::time::Duration;

use super::engine::inbox::Want;
use super::engine::listener::{Goal, Listener};
use crate::Error;
use crate::driver::mode;
use crate::model::Model;
use crate::model::capability::Keys;
use crate::modes::both_modes;
use crate::protocol::reply::{FromReport, Report};
use crate::transport::kind::{Reads, SparesPort};
use crate::transport::{Micros, micros};

/// The interval at which the module scans its I/O port.
const SCAN_INTERVAL: Micros = 15_000;
/// The longest wait for the module's /IRQ pin to signal a key, before its I/O port is read anyway.
/// A pulse on /IRQ is missed if it comes while the port is being read, so /IRQ alone cannot be
/// relied on.
const IRQ_TIME_OUT: Micros = 100_000;

both_modes!(
    impl<M: Model, T: Transport, D: DelayNs> Vfd<M, T, D> {
        /// Waits until the queue holds a key or port report that `is_wanted` accepts, and returns
        /// false if `time_left` runs out first. The report stays in the queue, and the time spent
        /// is subtracted from `time_left`.
        pub(super) async fn await_report(
            &mut self,
            time_left: &mut Micros,
            is_wanted: impl Fn(&Report) -> bool,
        ) -> Result<bool, Error<T::Error>> {
            if self.engine.inbox.queue.find(&is_wanted).is_some() {
                return Ok(true);
            }
            io!(self.collect())?;
            loop {
                let has_arrived = self.engine.inbox.queue.find(&is_wanted).is_some();
                if has_arrived || *time_left == 0 {
                    return Ok(has_arrived);
                }
                let mut listener = Listener::new(Goal::Report, *time_left);
                io!(self.drive(&mut listener))?;
                // Each turn of the loop takes at least one scan interval off `time_left`, so that
                // the wait ends even if unwanted bytes never stop arriving.
                *time_left = listener.time_left.saturating_sub(SCAN_INTERVAL);
            }
        }

        /// Takes the oldest key or port report from the queue, waiting up to `time_left` for one.
        /// After an overflow, the queued reports are returned first, and the next call then returns
        /// [`Error::QueueOverflow`].
        pub(super) async fn take_report(
            &mut self,
            time_left: &mut Micros,
        ) -> Result<Option<Report>, Error<T::Error>> {
            let queue = &mut self.engine.inbox.queue;
            if queue.is_empty() && queue.take_overflow() {
                return Err(Error::QueueOverflow);
            }
            io!(self.await_report(time_left, |_| true))?;
            Ok(self.engine.inbox.queue.take(|_| true))
        }
    }
);

both_modes!(
    /// # Keys
    ///
    /// The GU160x64 and GU126x64 have these for a keypad, and the GU256x8 for its infrared
    /// keyboard. They need a serial link that can read.
    impl<M: Model, T: Transport, D: DelayNs> Vfd<M, T, D>
    where
        M::Firmware: Keys,
        T::Kind: SparesPort,
        T::Direction: Reads,
    {
        /// Takes the next key press, if there is one.
        ///
        /// A GU256x8 sends keys by itself, and the driver queues up to 32 of them. With
        /// [`with_port_reports`](crate::Setup::with_port_reports), a keypad's keys are queued too,
        /// up to 8. Without that setting, this call reads the keypad, and a key that is held down
        /// counts as one press.
        pub async fn poll_key(
            &mut self,
        ) -> Result<Option<<M::Firmware as Keys>::Key>, Error<T::Error>> {
            io!(self.wait_for_key(Duration::ZERO))
        }

        /// Takes the next key press as [`poll_key`](Self::poll_key) does, but waits up to about
        /// `time_out` for one. The wait is limited to 71 minutes.
        pub async fn wait_for_key(
            &mut self,
            time_out: Duration,
        ) -> Result<Option<<M::Firmware as Keys>::Key>, Error<T::Error>> {
            let mut time_left = micros(time_out);
            loop {
                let report = match self.engine.gets_reports() {
                    true => io!(self.take_report(&mut time_left))?,
                    false => io!(self.wait_for_port_change(&mut time_left))?,
                };
                // The module also reports the release of a key, which converts to `None` and is
                // skipped.
                match report.map(FromReport::from_report) {
                    Some(None) if time_left > 0 || !self.engine.inbox.queue.is_empty() => {}
                    key => return Ok(key.flatten()),
                }
            }
        }

        async fn wait_for_port_change(
            &mut self,
            time_left: &mut Micros,
        ) -> Result<Option<Report>, Error<T::Error>> {
            loop {
                let code = io!(self.ask(Want::Port, |_, out| {
                    <M::Firmware as Keys>::Key::request(out);
                    Ok(())
                }))?;
                // The module is not set to report port changes by itself, so any report in the
                // queue is stale.
                self.engine.inbox.queue.clear();
                if core::mem::replace(&mut self.engine.inbox.last_port, code) != code {
                    return Ok(Some(Report { code, ..Report::default() }));
                } else if *time_left == 0 {
                    return Ok(None);
                }
                let pause = (*time_left).min(if self.link.wiring().irq {
                    IRQ_TIME_OUT
                } else {
                    SCAN_INTERVAL
                });
                let woken = io!(self.link.wait_for_irq(pause, &mut self.delay))?;
                *time_left -= if woken { pause.min(SCAN_INTERVAL) } else { pause };
            }
        }
    }
);
