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

/// How often the module looks at its port.
const SCAN: Micros = 15_000;
/// A pulse of /IRQ that comes during a read is missed, so the port is read this often anyway.
const IRQ_PATIENCE: Micros = 100_000;

both_modes!(
    impl<M: Model, T: Transport, D: DelayNs> Vfd<M, T, D> {
        /// Whether a report that `suits` is in the queue, or comes while there is `time_left`.
        pub(super) async fn await_report(
            &mut self,
            time_left: &mut Micros,
            suits: impl Fn(&Report) -> bool,
        ) -> Result<bool, Error<T::Error>> {
            if self.engine.inbox.queue.find(&suits).is_some() {
                return Ok(true);
            }
            io!(self.collect())?;
            loop {
                let has_come = self.engine.inbox.queue.find(&suits).is_some();
                if has_come || *time_left == 0 {
                    return Ok(has_come);
                }
                let mut listener = Listener::new(Goal::Report, *time_left);
                io!(self.drive(&mut listener))?;
                // A line that never falls silent uses up time too.
                *time_left = listener.time_left.saturating_sub(SCAN);
            }
        }

        /// Takes the oldest report. A loss is told once those before it are gone.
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
        /// Keys that come unasked wait in a queue, of 32 on the GU256x8 and 8 on the others. A
        /// keypad without port reports is read now, and a key that is held counts once.
        pub async fn poll_key(
            &mut self,
        ) -> Result<Option<<M::Firmware as Keys>::Key>, Error<T::Error>> {
            io!(self.wait_for_key(Duration::ZERO))
        }

        /// [`poll_key`](Self::poll_key), waiting for about `time_out`, and 71 minutes at most.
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
                // The release of a key is reported too.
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
                // Nothing is listened for, so whatever else has come is stale.
                self.engine.inbox.queue.clear();
                if core::mem::replace(&mut self.engine.inbox.last_port, code) != code {
                    return Ok(Some(Report { code, ..Report::default() }));
                } else if *time_left == 0 {
                    return Ok(None);
                }
                let pause =
                    (*time_left).min(if self.link.wiring().irq { IRQ_PATIENCE } else { SCAN });
                let woken = io!(self.link.wait_for_irq(pause, &mut self.delay))?;
                *time_left -= if woken { pause.min(SCAN) } else { pause };
            }
        }
    }
);
