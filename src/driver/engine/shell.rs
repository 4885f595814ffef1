//! Performs the engine's steps on a link, for the blocking and the async driver.

use core::ops::DerefMut;

use super::inbox::{Heard, Want};
use super::session::{Session, Status};
use super::{Burst, Step};
use crate::Error;
use crate::driver::mode;
use crate::model::Model;
use crate::modes::both_modes;
use crate::transport::pacing::{BURST, Wait};
use crate::transport::polling::Pauses;
use crate::transport::{BusySignal, Micros, Register};

/// A probe looks at MB so often, so far apart, from this long before the pulse is due.
const PROBE_LOOKS: u8 = 6;
const PROBE_PAUSE: Micros = 20;
const PROBE_LEAD: Micros = 40;
/// Where sleeps are coarse, a backlog up to this long is not slept on. MB is looked at instead, up
/// to so many times as often as for its rise.
const BRIEF_BACKLOG: Micros = 3000;
const FALL_LOOKS: u32 = 128;
/// The most bytes that are read between two steps of a write.
const OVERHEARD: u16 = 300;

both_modes!(
    impl<M: Model, T: Transport, D: DelayNs> Vfd<M, T, D> {
        /// Sleeps for at least `time`. A delay may count from the last tick, and so end early,
        /// unless it starts on one.
        async fn sleep(delay: &mut D, time: Micros) -> () {
            io!(delay.delay_ns(1));
            io!(delay.delay_us(time));
        }

        /// Looks once whether the busy signal is clear.
        pub(super) async fn is_ready(&mut self) -> Result<bool, Error<T::Error>> {
            let Self { session, link, delay } = self;
            if session.pacer.busy_signal() != BusySignal::Flag {
                return io!(link.wait_until_ready(0, delay));
            }
            // The flag is read over the bus, where half a read is as bad as half a write.
            session.status |= Status::ON_THE_BUS;
            io!(whole(link.wait_until_ready(0, delay), |ready| {
                session.status.set(Status::ON_THE_BUS, ready.is_err());
                ready
            }))
        }

        /// The look at which the busy signal shows `ready`, of so many `looks`.
        async fn look_for(
            &mut self,
            ready: bool,
            looks: u32,
        ) -> Result<Option<u32>, Error<T::Error>> {
            for look in 0..looks {
                if io!(self.is_ready())? == ready {
                    return Ok(Some(look));
                }
            }
            Ok(None)
        }

        /// Whether a sleep can end while MB is high for a byte that is `due` to arrive.
        async fn probe(&mut self, due: Micros) -> Result<bool, Error<T::Error>> {
            if due > PROBE_LEAD {
                io!(self.delay.delay_us(due - PROBE_LEAD));
            }
            for _ in 0..PROBE_LOOKS {
                io!(self.delay.delay_us(PROBE_PAUSE));
                if !io!(self.is_ready())? {
                    return Ok(true);
                }
            }
            Ok(false)
        }

        /// Whether the busy signal clears `within` that time.
        async fn becomes_ready(&mut self, within: Micros) -> Result<bool, Error<T::Error>> {
            let pacer = &self.session.pacer;
            if pacer.busy_signal() == BusySignal::Flag {
                let mut pauses = Pauses::adding_up_to(within);
                while !io!(self.is_ready())? {
                    let Some(pause) = pauses.next() else { return Ok(false) };
                    io!(self.delay.delay_us(pause));
                }
                return Ok(true);
            }
            // The async driver is woken by MB itself.
            let spins = !IS_ASYNC && pacer.backlog() <= BRIEF_BACKLOG;
            let looks = if spins { u32::from(pacer.tick().looks()) * FALL_LOOKS } else { 0 };
            Ok(io!(self.look_for(true, looks))?.is_some()
                || io!(self.link.wait_until_ready(within, &mut self.delay))?)
        }

        pub(super) async fn wait(&mut self, wait: Wait) -> Result<(), Error<T::Error>> {
            match wait {
                Wait::Wire(time) | Wait::Sleep(time) => {
                    let time = if IS_ASYNC { self.session.pacer.fall_asleep(time) } else { time };
                    let time = self.session.shorten(time);
                    match wait {
                        Wait::Wire(_) => io!(self.delay.delay_us(time)),
                        _ => io!(Self::sleep(&mut self.delay, time)),
                    }
                    self.session.pacer.slept(time);
                }
                Wait::Finish => {
                    io!(self.link.finish(&mut self.delay))
                        .inspect_err(|_| self.session.lose_queue())?;
                    self.session.pacer.finished();
                }
                _ if !T::may_have_busy_signal() => {}
                Wait::Probe(due) => {
                    // One that is interrupted is not made again, as the pulse is over.
                    self.session.pacer.probed(None);
                    let seen = io!(self.probe(due))?;
                    self.session.pacer.probed(Some(seen));
                    if self.session.pacer.tick().is_coarse() {
                        self.link.avoid_short_sleeps();
                    }
                }
                Wait::Rise(looks) => {
                    let look = io!(self.look_for(false, looks))?;
                    self.session.pacer.rose(look.map(|look| look as u16));
                }
                Wait::Ready(within) => {
                    if !io!(self.becomes_ready(within))? {
                        return Err(Error::BusyTimeout);
                    }
                    self.session.pacer.ready();
                }
            }
            Ok(())
        }

        async fn put(link: &mut T, delay: &mut D, burst: &Burst) -> Result<(), Error<T::Error>> {
            let bytes = burst.bytes.get(..burst.len).unwrap_or_default();
            for bytes in bytes.chunks(if burst.gap > 0 { 1 } else { BURST }) {
                io!(link.write(burst.register, bytes, delay))?;
                if burst.gap > 0 {
                    io!(Self::sleep(delay, burst.gap.into()));
                }
            }
            Ok(())
        }

        async fn write(&mut self, burst: &Burst) -> Result<(), Error<T::Error>> {
            let Self { session, link, delay } = self;
            session.status |= Status::ON_THE_BUS;
            io!(whole(Self::put(link, delay, burst), |outcome| {
                if Session::<M, T>::SPI {
                    // What the module had to say has been clocked out unread.
                    session.inbox.restart_parser();
                }
                session.written(burst, outcome)
            }))
        }

        /// Gives the burst back with the outcome, for whoever notes that.
        async fn swap<B: DerefMut<Target = Burst>>(
            link: &mut T,
            mut burst: B,
        ) -> (B, Result<(), Error<T::Error>>) {
            let outcome = io!(link.exchange(burst.bytes()));
            (burst, outcome)
        }

        /// [`write`](Self::write) on SPI, which also gives the last thing that came back.
        pub(super) async fn exchange(
            &mut self,
            burst: &mut Burst,
        ) -> Result<Heard, Error<T::Error>> {
            let Self { session, link, .. } = self;
            session.status |= Status::ON_THE_BUS;
            io!(whole(Self::swap(link, burst), |(burst, outcome)| {
                session.written(burst, outcome)?;
                Ok(burst.bytes().iter().fold(Heard::Nothing, |_, &byte| session.hear(Some(byte))))
            }))
        }

        pub(super) async fn read(&mut self, within: Micros) -> Result<Heard, Error<T::Error>> {
            let Self { session, link, delay } = self;
            if Session::<M, T>::UART {
                let byte = io!(link.read(Register::Data, within, delay));
                return Ok(match byte {
                    Ok(byte) => session.hear(byte),
                    Err(error) => {
                        session.inbox.doubt_parser();
                        return Err(error);
                    }
                });
            }
            session.status |= Status::ON_THE_BUS;
            io!(whole(link.read(Register::Data, within, delay), |byte| {
                session.status.set(Status::ON_THE_BUS, byte.is_err());
                byte.map(|byte| session.hear(byte))
            }))
        }

        /// [`read`](Self::read) during a write, which no error of a UART's receiver may fail.
        pub(super) async fn overhear(&mut self, within: Micros) -> Result<Heard, Error<T::Error>> {
            match io!(self.read(within)) {
                Err(Error::Closed) => Err(Error::Closed),
                Err(_) if Session::<M, T>::UART => Ok(Heard::Noise),
                heard => heard,
            }
        }

        /// Takes in the keys that have come, before the UART's receiver overflows.
        pub(super) async fn keep_listening(&mut self) -> Result<(), Error<T::Error>> {
            // The characters of a reply must be taken one by one.
            let inbox = &self.session.inbox;
            if self.session.listens() && (inbox.want() != Want::Character || inbox.is_stale()) {
                for _ in 0..OVERHEARD {
                    if matches!(io!(self.overhear(0))?, Heard::Nothing | Heard::Noise) {
                        break;
                    }
                }
            }
            Ok(())
        }

        /// Performs a step of sending.
        pub(super) async fn perform(
            &mut self,
            step: Step,
            burst: &mut Burst,
        ) -> Result<(), Error<T::Error>> {
            match step {
                Step::Wait(wait) => io!(self.wait(wait))?,
                Step::Write if Session::<M, T>::EXCHANGES => _ = io!(self.exchange(burst))?,
                Step::Write if Session::<M, T>::PACKETS && burst.is_dummy => {
                    let heard = io!(self.exchange(burst))?;
                    self.session.packet.heard(heard, false);
                }
                Step::Write => io!(self.write(burst))?,
                Step::Read(within) if Session::<M, T>::PACKETS => {
                    let heard = io!(self.overhear(within))?;
                    self.session.packet.heard(heard, Session::<M, T>::UART);
                }
                Step::Pause(time) => {
                    io!(Self::sleep(&mut self.delay, time));
                    self.session.paused();
                }
                Step::HoldReset | Step::ReleaseReset => {
                    self.link.set_reset(matches!(step, Step::HoldReset))?;
                    self.session.advance_pulse();
                }
                Step::Read(_) | Step::Done => {}
            }
            Ok(())
        }
    }
);
