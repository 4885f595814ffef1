//! Performs the engine's steps on a link, for the blocking and the async driver.

use core::ops::DerefMut;

use super::state::Engine;
use super::step::{Burst, Event, Step};
use super::task::Task;
use crate::Error;
use crate::driver::mode;
use crate::model::Model;
use crate::modes::both_modes;
use crate::transport::kind::ReplyPath::{Clocked, Fetched, Pushed};
use crate::transport::{BURST, Micros};

/// A test of the host's delay reads MB this many times, sleeping `PROBE_PAUSE` µs before each
/// reading.
const PROBE_LOOKS: u8 = 6;
const PROBE_PAUSE: Micros = 20;
/// When spinning on MB, the driver allows this many times more readings for MB to fall than for it
/// to rise. MB stays high much longer than it takes to rise.
const FALL_LOOKS: u32 = 128;

both_modes!(
    impl<M: Model, T: Transport, D: DelayNs> Vfd<M, T, D> {
        /// Performs the steps of `task` until it is done or one fails.
        pub(in crate::driver) async fn drive<K: Task<M, T>>(
            &mut self,
            task: &mut K,
        ) -> Result<(), Error<T::Error>> {
            self.engine.begin_task();
            let mut burst = Burst::new(!IS_ASYNC);
            let error = loop {
                let outcome = match task.next(&mut self.engine, &mut burst) {
                    Ok(Some(step)) => io!(self.perform::<K>(step, &mut burst)),
                    Ok(None) => return Ok(()),
                    Err(error) => break error,
                };
                match outcome {
                    Ok(event) => task.note(&self.engine, event),
                    Err(error) => break error,
                }
            };
            self.engine.fail();
            Err(error)
        }

        /// Performs one step of a task of type `K`, and reports its outcome to the engine.
        pub(super) async fn perform<K: Task<M, T>>(
            &mut self,
            step: Step,
            burst: &mut Burst,
        ) -> Result<Event, Error<T::Error>> {
            let (Self { engine, link, delay }, guard) = (self, Guard::new());
            match step {
                Step::Sleep(time) | Step::SleepForWire(time) => {
                    let time = if IS_ASYNC { engine.sleep_cutter.begin(time) } else { time };
                    // A timer may count from its last tick, and so end a sleep early. Sleeping 1 µs
                    // first aligns the main sleep with a tick, so that it lasts its full time.
                    if let Step::Sleep(_) = step {
                        io!(delay.delay_us(1));
                    }
                    io!(delay.delay_us(time));
                    return Ok(engine.elapsed(time));
                }
                Step::Finish => return engine.finished(io!(link.finish(&mut guard.delay(delay)))),
                Step::Write => {
                    engine.bus.begin_operation();
                    let write = pin!(Self::write(link, guard.delay(delay), burst));
                    return io!(guard.run_to_end(write, |outcome| engine.written(burst, outcome)));
                }
                Step::Exchange if K::reads(Clocked) => {
                    engine.bus.begin_operation();
                    let exchange = pin!(Self::exchange(link, burst));
                    let exchange =
                        guard.run_to_end(exchange, |(burst, done)| engine.exchanged(burst, done));
                    return io!(exchange, only if K::reads(Clocked));
                }
                Step::Read { within, ignores_errors } if K::reads(Pushed) => {
                    let mut delay = guard.delay(delay);
                    let read = link.read(burst.register, within, &mut delay);
                    let byte = io!(read, only if K::reads(Pushed));
                    return engine.received(byte, within, ignores_errors);
                }
                Step::Read { .. } if K::reads(Fetched) => {
                    engine.bus.begin_operation();
                    let mut delay = guard.delay(delay);
                    let read = pin!(link.read(burst.register, 0, &mut delay));
                    let read = guard.run_to_end(read, |byte| engine.received(byte, 0, false));
                    return io!(read, only if K::reads(Fetched));
                }
                Step::ReadBusyFlag if Engine::<M, T>::MEDIUM.is_lcd_bus() => {
                    // An interrupted read leaves the bus in an unknown state, just as an
                    // interrupted write does.
                    engine.bus.begin_operation();
                    let mut delay = guard.delay(delay);
                    let read = pin!(link.wait_until_ready(0, &mut delay));
                    let read = guard.run_to_end(read, |ready| engine.flag_was_read(ready));
                    return io!(read, only if Engine::<M, T>::MEDIUM.is_lcd_bus());
                }
                Step::AwaitReady { looks, within } if T::may_have_busy_signal() => {
                    let is_ready = Self::becomes_ready(link, delay, looks, within);
                    let is_ready = io!(is_ready, only if T::may_have_busy_signal())?;
                    return engine.watched(is_ready, within);
                }
                Step::Probe { lead } if T::may_have_busy_signal() => {
                    let caught = Self::probe(link, delay, lead);
                    engine.pacer.probed(io!(caught, only if T::may_have_busy_signal())?);
                    if engine.pacer.has_coarse_delay() {
                        link.avoid_short_sleeps();
                    }
                }
                Step::AwaitRise { looks } if T::may_have_busy_signal() => {
                    let look = Self::look_for(link, delay, false, looks.into());
                    let look = io!(look, only if T::may_have_busy_signal())?;
                    engine.pacer.rose(look.map(|look| look as u16));
                }
                Step::SetReset { held } if T::may_have_reset_pin() => {
                    link.set_reset(held)?;
                    engine.reset_was_set();
                }
                // The engine never asks for a step that this link or task does not support.
                _ => {}
            }
            Ok(Event::Other)
        }

        async fn write(
            link: &mut T,
            mut delay: impl DelayNs,
            burst: &Burst,
        ) -> Result<(), Error<T::Error>> {
            let has_gaps = !IS_ASYNC && burst.gap > 0;
            for bytes in burst.bytes().chunks(if has_gaps { 1 } else { BURST }) {
                io!(link.write(burst.register, bytes, &mut delay))?;
                if has_gaps {
                    io!(delay.delay_us(1), only if !IS_ASYNC);
                    io!(delay.delay_us(burst.gap.into()), only if !IS_ASYNC);
                }
            }
            Ok(())
        }

        /// Exchanges the burst over SPI. It returns the burst too, as the caller needs the bytes
        /// that came back.
        async fn exchange<B: DerefMut<Target = Burst>>(
            link: &mut T,
            mut burst: B,
        ) -> (B, Result<(), Error<T::Error>>) {
            let outcome = io!(link.exchange(burst.bytes_mut()));
            (burst, outcome)
        }

        /// Reads MB up to `looks` times, until it is low (if `ready`) or high (if not). Returns the
        /// index of that reading.
        async fn look_for(
            link: &mut T,
            delay: &mut D,
            ready: bool,
            looks: u32,
        ) -> Result<Option<u32>, Error<T::Error>> {
            for look in 0..looks {
                if io!(link.wait_until_ready(0, delay))? == ready {
                    return Ok(Some(look));
                }
            }
            Ok(None)
        }

        /// Waits for MB to go low, and returns whether it did. The blocking driver first reads MB
        /// in a tight loop, up to `looks * FALL_LOOKS` times. If MB is still high, both the
        /// blocking and the async driver wait up to `within` µs.
        async fn becomes_ready(
            link: &mut T,
            delay: &mut D,
            looks: u16,
            within: Micros,
        ) -> Result<bool, Error<T::Error>> {
            // Only the blocking driver spins, as the async one is woken by the pin.
            if !IS_ASYNC {
                let look = Self::look_for(link, delay, true, u32::from(looks) * FALL_LOOKS);
                if io!(look, only if !IS_ASYNC)?.is_some() {
                    return Ok(true);
                }
            }
            io!(link.wait_until_ready(within, delay))
        }

        /// Tests whether the host's delay is precise enough to catch a pulse on MB. Sleeps `lead`
        /// µs, takes a few short sleeps, and returns true if MB was high after any of them.
        async fn probe(link: &mut T, delay: &mut D, lead: Micros) -> Result<bool, Error<T::Error>> {
            let mut pause = lead + PROBE_PAUSE;
            for _ in 0..PROBE_LOOKS {
                io!(delay.delay_us(core::mem::replace(&mut pause, PROBE_PAUSE)));
                if !io!(link.wait_until_ready(0, delay))? {
                    return Ok(true);
                }
            }
            Ok(false)
        }
    }
);
