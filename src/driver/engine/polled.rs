//! A flush that is advanced by polling.

use core::fmt;

use embedded_hal::delay::DelayNs;

use super::jobs::{Flush, Progress};
use super::ledger::void_ticket;
use super::session::Session;
use super::transfer::{Sending, Transfer};
use super::{EncoderOf, Machine, Step};
use crate::Error;
use crate::driver::Vfd;
use crate::geometry::Area;
use crate::graphics::{Canvas, Interruptible};
use crate::model::{Extent, Model};
use crate::transport::pacing::Wait;
use crate::transport::polling::Pauses;
use crate::transport::{Micros, Register, Transport};

/// The state of a flush that [`Vfd::poll_flush`] advances.
///
/// It borrows nothing, so it can sit in a `static` beside the driver and the canvas, and it can
/// be used for one flush after another.
pub struct PolledFlush<M: Model> {
    running: Option<Running<M>>,
    next_poll: Micros,
}

struct Running<M: Model> {
    transfer: Transfer,
    progress: Progress<Interruptible<EncoderOf<M>>>,
    area: Area,
    /// The canvas's ticket and the driver's count of calls, to notice a change of either.
    marks: (u32, u32),
    /// The time of the first poll since the current wait began.
    since: Option<Micros>,
    /// A wait that the engine does not know of: a byte's time on the UART, or a read's time-out.
    pause: Option<Pause>,
}

#[derive(Clone, Copy, Debug)]
enum Pause {
    Wire(Micros),
    Read(Micros),
}

impl<M: Model> Default for PolledFlush<M> {
    fn default() -> Self {
        Self::new()
    }
}

impl<M: Model> fmt::Debug for PolledFlush<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PolledFlush").field("next_poll", &self.next_poll).finish_non_exhaustive()
    }
}

impl<M: Model> PolledFlush<M> {
    /// No flush yet.
    pub const fn new() -> Self {
        Self { running: None, next_poll: 0 }
    }

    /// How long after the last poll the next is worth making. Earlier or later does no harm.
    pub const fn next_poll_in(&self) -> Micros {
        self.next_poll
    }
}

/// What is left of `time`, in a wait that began at `since` or begins now.
fn left(since: &mut Option<Micros>, now: Micros, time: Micros) -> Micros {
    // One more, as the clock may have been about to tick.
    time.saturating_add(1).saturating_sub(now.wrapping_sub(*since.get_or_insert(now)))
}

impl<M: Model, T: Transport, D: DelayNs> Vfd<M, T, D> {
    /// Advances a [`flush`](Self::flush) by at most one write, and never waits on the module.
    ///
    /// `now` is a clock in microseconds, which may wrap. Call again until the result is not
    /// `WouldBlock`; [`PolledFlush::next_poll_in`] says when. You may draw between polls, and
    /// what you draw is shown by the next flush at the latest. Any other call to the driver
    /// abandons the flush, at the price of a recovery and a repaint.
    ///
    /// ```
    /// # use core::time::Duration;
    /// # use embedded_graphics::{pixelcolor::BinaryColor, prelude::*};
    /// # use noritake_vfd::sim::{Module, Simulator};
    /// # use noritake_vfd::{PolledFlush, Vfd, model::Gu128x64, transport::Spi};
    /// # let sim = Simulator::new(Module::GU128X64);
    /// # let mut vfd = Vfd::new(Gu128x64, Spi::new(sim.spi()), sim.delay()).init()?;
    /// # let mut canvas = Gu128x64::canvas();
    /// # canvas.clear(BinaryColor::On)?;
    /// # let clock_us = || sim.now().as_micros() as u32;
    /// # let do_other_work_for = |us: u32| sim.advance(Duration::from_micros(us.into()));
    /// let mut flush = PolledFlush::new();
    /// loop {
    ///     match vfd.poll_flush(&mut flush, &mut canvas, clock_us()) {
    ///         Err(nb::Error::WouldBlock) => do_other_work_for(flush.next_poll_in()),
    ///         Err(nb::Error::Other(error)) => return Err(error.into()),
    ///         Ok(()) => break,
    ///     }
    /// }
    /// # assert!(sim.picture().is_lit(127, 63));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn poll_flush<S: Extent>(
        &mut self,
        flush: &mut PolledFlush<M>,
        canvas: &mut Canvas<S>,
        now: Micros,
    ) -> nb::Result<(), Error<T::Error>> {
        let outcome = self.advance(&mut flush.running, canvas, now);
        flush.next_poll = outcome.as_ref().ok().copied().flatten().unwrap_or(0);
        if let Ok(Some(_)) = outcome {
            return Err(nb::Error::WouldBlock);
        }
        flush.running = None;
        outcome.map(drop).map_err(nb::Error::Other)
    }

    /// Gives the time to the next poll, or `None` when the flush is done.
    fn advance<S: Extent>(
        &mut self,
        running: &mut Option<Running<M>>,
        canvas: &mut Canvas<S>,
        now: Micros,
    ) -> Result<Option<Micros>, Error<T::Error>> {
        let area = self.session.footprint(canvas)?;
        let marks = (canvas.ticket, self.session.calls.into());
        running.take_if(|running| (running.marks, running.area) != (marks, area));
        let running = match running {
            Some(running) => running,
            None => {
                let (hazard, doubt) = self.session.begin_flush(canvas, area)?;
                let progress = Progress::new(doubt, self.session.costs());
                let mut transfer = Transfer::new(&self.session, hazard);
                // A longer write would wait for the wire.
                transfer.bytewise |= Session::<M, T>::UART;
                canvas.ticket = void_ticket();
                let marks = (canvas.ticket, self.session.calls.into());
                running.insert(Running {
                    transfer,
                    progress,
                    area,
                    marks,
                    since: None,
                    pause: None,
                })
            }
        };
        let byte_time = Micros::from(self.session.pacer.byte_time);
        loop {
            match running.pause {
                Some(Pause::Wire(time)) => match left(&mut running.since, now, time) {
                    0 => {}
                    left => return Ok(Some(left)),
                },
                Some(Pause::Read(within)) => {
                    let byte = self.link.read(Register::Data, 0, &mut self.delay)?;
                    if byte.is_none() && left(&mut running.since, now, within) > 0 {
                        return Ok(Some(byte_time / 2));
                    }
                    self.session.hear(byte);
                }
                None => {}
            }
            if running.pause.take().is_some() {
                running.since = None;
            }
            let job = &mut Flush { canvas, progress: &mut running.progress };
            let mut sending = Sending(&mut running.transfer, job);
            match sending.next(&mut self.session)? {
                Step::Wait(wait @ Wait::Sleep(time)) => match left(&mut running.since, now, time) {
                    0 => self.session.pacer.waited(wait),
                    left => return Ok(Some(left)),
                },
                Step::Wait(wait @ Wait::Ready(within)) => {
                    if !self.link.wait_until_ready(0, &mut self.delay)? {
                        let left = left(&mut running.since, now, within);
                        let pause = Pauses::after(within.saturating_sub(left));
                        return if left == 0 { Err(Error::BusyTimeout) } else { Ok(Some(pause)) };
                    }
                    self.session.pacer.waited(wait);
                }
                Step::Read(within @ 1..) if Session::<M, T>::UART => {
                    running.pause = Some(Pause::Read(within));
                }
                step @ (Step::Write(..) | Step::Exchange(_)) => {
                    self.perform(step, true)?;
                    running.since = None;
                    if Session::<M, T>::UART {
                        (running.pause, running.since) = (Some(Pause::Wire(byte_time)), Some(now));
                        return Ok(Some(byte_time + 1));
                    }
                    // The write took time, so the wait after it is counted from the next poll.
                    return Ok(Some(0));
                }
                Step::Done => {
                    canvas.ticket = self.session.end_flush(area);
                    return Ok(None);
                }
                step => drop(self.perform(step, true)?),
            }
            running.since = None;
        }
    }
}
