//! The methods that bring the glass up to date with a screen, a canvas or a console.

use core::fmt;
use core::time::Duration;

use embedded_hal::delay::DelayNs;

use super::engine::EncoderOf;
use super::engine::flush::{Flush, PaintContext};
use super::engine::{Engine, StartUp, Stopwatch};
use super::{BySpans, Surface, Vfd, mode};
use crate::Error;
use crate::flush_state::Digest;
use crate::geometry::Area;
use crate::graphics::{Canvas, Plan, Spans};
use crate::model::facts::{Facts, PlanOf};
use crate::model::{Extent, Model};
use crate::modes::both_modes;
use crate::protocol::EncodeStrokes;
use crate::protocol::command::{Ending, Hazard, Risk};
use crate::slots::Capacity;
use crate::text::Console;
use crate::transport::{Link, Micros, Transport, micros};

/// The size, in dots, of the piece of the picture that one `refresh` sends again.
const PIECE_WIDTH: u8 = 64;
const PIECE_HEIGHT: u8 = 8;
/// The most times that a polled flush scans the picture for changes. The limit makes the flush end
/// even if the picture keeps changing.
const POLLED_ROUNDS: u8 = 3;

/// Returns an empty slot for a surface's drawing plan. The argument only selects the plan's type.
fn no_plan<M: Model, S: Surface<M>>(_surface: &S) -> Option<S::Plan> {
    None
}

fn uses_planner<M: Model, S: Surface<M>>(_surface: &S) -> bool {
    <S::Plan as Plan>::USES_AREAS
}

impl<M: Model, L: Link> Engine<M, L> {
    fn begin_call_for(&mut self, surface: &impl Surface<M>) -> Result<(), Error<L::Error>> {
        // A scroll command's text may be too long for the transmit buffer. If such a command was
        // interrupted, the rest of its text can still be read from the surface, provided that the
        // surface holds that text.
        let is_scroll = self.outbox.shape.ending == Ending::Terminator;
        self.begin_call_keeping_data(is_scroll && surface.has_marquee_text())
    }

    /// Begins a driver call that sends the changes of `surface` to the module. The returned `Flush`
    /// yields the commands one by one, and stores its drawing plan in `plan`.
    pub(super) fn begin_flush<'a, S: Surface<M>, P>(
        &mut self,
        surface: &'a mut S,
        plan: &'a mut Option<P>,
        interruptible: bool,
    ) -> Result<Flush<'a, S, P>, Error<L::Error>> {
        let area = surface.area(&self.encoder)?;
        self.begin_call_for(surface)?;
        if core::mem::take(&mut surface.flush_state().invalidated) {
            surface.flush_state().digest = Digest::NONE;
            self.assume_power_loss(Risk::empty());
            self.await_start_up(StartUp { time: self.start_up_time, checks_unknown_macros: false });
        }
        let kept = <M::Firmware as Facts>::Outbox::LEN - EncoderOf::<M>::STRIP_HEAD;
        let longest_strip = if interruptible { kept.min(255) as u8 } else { u8::MAX };
        let context = PaintContext {
            area,
            plan,
            stroke: None,
            has_sent_text: false,
            caution: self.caution.map(|caution| caution.surfaces),
            pace: self.pace(),
            longest_strip,
            room: longest_strip,
        };
        Ok(Flush { surface, context, interruptible, rounds: 1 })
    }

    /// Prepares one `refresh`: schedules the settings to be sent again, and marks one small piece
    /// of `surface` for repainting. Successive calls cycle through the pieces.
    fn damage_a_piece(&mut self, surface: &mut impl Surface<M>) -> Result<(), Error<L::Error>> {
        let area = surface.area(&self.encoder)?;
        self.begin_call_for(surface)?;
        self.expects_power_loss = true;
        self.schedule_recovery(Hazard::SHORT_FILLER, Risk::POWER);

        let across = (area.right - area.left) / PIECE_WIDTH + 1;
        let pieces = across * ((area.bottom - area.top) / PIECE_HEIGHT + 1);
        let piece = surface.flush_state().next_piece % pieces;
        surface.flush_state().next_piece = piece + 1;
        let (left, top) =
            (area.left + piece % across * PIECE_WIDTH, area.top + piece / across * PIECE_HEIGHT);
        let piece =
            Area::new(left, top, left.saturating_add(PIECE_WIDTH - 1), top + PIECE_HEIGHT - 1);
        self.damage(surface.refresh_piece(piece.intersection(area)));
        Ok(())
    }
}

both_modes!(
    /// # Showing a picture
    ///
    /// Every model has these. A surface is a picture in RAM: a [`Screen`](crate::Screen), a
    /// [`Canvas`] or a [`Console`]. [`show`](Self::show) accepts all three.
    impl<M: Model, T: Transport, D: DelayNs> Vfd<M, T, D> {
        /// Makes the glass under `surface` match the surface, using the quickest commands that the
        /// driver finds for this model and link.
        ///
        /// If nothing has changed, nothing is sent. Dots outside the surface are never touched.
        /// Dots that are already right do not flicker, with one exception: when a character of an
        /// inverted label changes, that character looks wrong for the time it takes to send a few
        /// bytes. Anything that another command, another surface or a fault drew in the surface's
        /// area is painted over. The cursor's position is undefined afterwards.
        ///
        /// If the call is interrupted, the next one continues from where it stopped.
        ///
        /// # Errors
        ///
        /// [`InputError::OffGlass`](crate::InputError::OffGlass) if the surface does not lie wholly
        /// on the glass, and
        /// [`InputError::UnreachableColumn`](crate::InputError::UnreachableColumn) if a GU256x8
        /// cannot start writing at the surface's left edge. A console is also refused with
        /// [`InputError::UnsupportedFont`](crate::InputError::UnsupportedFont) or
        /// [`InputError::ProportionalFont`](crate::InputError::ProportionalFont) if the model
        /// cannot show a console in that font.
        pub async fn show(&mut self, surface: &mut impl Surface<M>) -> Result<(), Error<T::Error>> {
            let mut plan = no_plan(surface);
            let mut flush = self.engine.begin_flush(surface, &mut plan, IS_ASYNC)?;
            self.engine.allow_for_power_loss();
            io!(self.send_all(&mut flush))
        }

        /// [`show`](Self::show) for a canvas, kept for programs that use this older name.
        #[doc(hidden)]
        pub async fn flush<S: Extent>(
            &mut self,
            canvas: &mut Canvas<S>,
        ) -> Result<(), Error<T::Error>> {
            io!(self.show(canvas))
        }

        /// Wraps `canvas` in [`BySpans`] and calls [`show`](Self::show). Kept for programs that use
        /// this older name.
        #[doc(hidden)]
        pub async fn flush_spans<S: Extent>(
            &mut self,
            canvas: &mut Canvas<S>,
        ) -> Result<(), Error<T::Error>> {
            io!(self.show(&mut BySpans(canvas)))
        }

        /// [`show`](Self::show) for a console, kept for programs that use this older name.
        #[doc(hidden)]
        pub async fn flush_console<const COLUMNS: usize, const ROWS: usize>(
            &mut self,
            console: &mut Console<M, COLUMNS, ROWS>,
        ) -> Result<(), Error<T::Error>> {
            io!(self.show(console))
        }

        /// Does a [`show`](Self::show) that also sends the settings and a small piece of the
        /// picture again, in case the module has lost power unnoticed.
        ///
        /// If the link cannot read, call this now and then for each surface. A piece is 64 by 8
        /// dots, so 24 calls restore the whole of a GU160x64. Once `refresh` has been used, every
        /// driver call allows for a power loss: it sends the font and modes that it needs again,
        /// which costs a few bytes.
        ///
        /// On a healthy module only the characters of inverted labels flicker, one at a time.
        /// Sending a marquee again restarts it, so the driver puts that off until the marquee's
        /// text has scrolled out of view.
        ///
        /// # Errors
        ///
        /// The same as for [`show`](Self::show).
        pub async fn refresh(
            &mut self,
            surface: &mut impl Surface<M>,
        ) -> Result<(), Error<T::Error>> {
            self.engine.damage_a_piece(surface)?;
            io!(self.show(surface))
        }
    }
);

/// The state of a flush that [`Vfd::poll_show`] advances.
///
/// It borrows nothing, so it can sit in a `static` beside the driver and the surface, and it can
/// be used for one flush after another. The progress itself is kept by the driver and the surface.
pub struct PolledFlush<M: Model> {
    plan: Option<PlanOf<M>>,
    /// How many more times this flush may scan the picture for changes, or `None` between two
    /// flushes.
    rounds: Option<u8>,
    /// A copy of the surface's hash of what it has sent, taken at the end of the last poll. The
    /// next poll compares the two. If they differ, for example because another call has flushed the
    /// surface, that poll starts a new flush.
    digest: Digest,
    next_poll: Micros,
}

impl<M: Model> PolledFlush<M> {
    /// A state with no flush under way.
    pub const fn new() -> Self {
        Self { plan: None, rounds: None, digest: Digest::NONE, next_poll: 0 }
    }

    /// How long to wait after the last poll, in µs, before another poll can make progress. Polling
    /// earlier or later does no harm.
    pub const fn next_poll_in(&self) -> Micros {
        self.next_poll
    }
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

/// # Showing a picture a little at a time
///
/// Every model has these. You may call any other driver method while a picture is partly sent. That
/// method first finishes the command that was being sent, and the picture later continues from
/// where it stopped.
impl<M: Model, T: Transport, D: DelayNs> Vfd<M, T, D> {
    /// Runs [`show`](Self::show) for about `budget`, and returns whether the glass is up to date.
    ///
    /// The driver has no clock, so it counts its waits and the bytes' time on the wire, but not the
    /// processor's own time. Every call makes some progress, however small the budget.
    ///
    /// # Errors
    ///
    /// The same as for [`show`](Self::show).
    pub fn show_within(
        &mut self,
        surface: &mut impl Surface<M>,
        budget: Duration,
    ) -> Result<bool, Error<T::Error>> {
        let mut plan = no_plan(surface);
        let mut flush = self.engine.begin_flush(surface, &mut plan, true)?;
        self.engine.allow_for_power_loss();
        self.send_within(&mut flush, micros(budget))
    }

    /// Advances a [`show`](Self::show) by at most one write, and never waits on the module.
    ///
    /// `now` is a clock in microseconds, which may wrap. Call again until the result is not
    /// `WouldBlock`; [`PolledFlush::next_poll_in`] says when.
    ///
    /// You may draw between polls. The flush ends even if you draw before every poll. Any changes
    /// that it misses are shown by the next flush.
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
    ///     match vfd.poll_show(&mut flush, &mut canvas, clock_us()) {
    ///         Err(nb::Error::WouldBlock) => do_other_work_for(flush.next_poll_in()),
    ///         Err(nb::Error::Other(error)) => return Err(error.into()),
    ///         Ok(()) => break,
    ///     }
    /// }
    /// # assert!(sim.picture().is_lit(127, 63));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The same as for [`show`](Self::show).
    pub fn poll_show(
        &mut self,
        flush: &mut PolledFlush<M>,
        surface: &mut impl Surface<M>,
        now: Micros,
    ) -> nb::Result<(), Error<T::Error>> {
        if flush.digest != surface.flush_state().digest {
            (flush.plan, flush.rounds) = (None, None);
        }
        let outcome = if uses_planner(surface) {
            self.advance(&mut flush.plan, &mut flush.rounds, surface, now)
        } else {
            self.advance(&mut None::<Spans>, &mut flush.rounds, surface, now)
        };
        if let Ok(Some(next_poll)) = outcome {
            (flush.next_poll, flush.digest) = (next_poll, surface.flush_state().digest);
            return Err(nb::Error::WouldBlock);
        }
        *flush = PolledFlush::new();
        outcome.map(drop).map_err(nb::Error::Other)
    }

    /// [`poll_show`](Self::poll_show) for a canvas, kept for programs that use this older name.
    #[doc(hidden)]
    pub fn poll_flush<S: Extent>(
        &mut self,
        flush: &mut PolledFlush<M>,
        canvas: &mut Canvas<S>,
        now: Micros,
    ) -> nb::Result<(), Error<T::Error>> {
        self.poll_show(flush, canvas, now)
    }

    /// Does the work of one poll. Returns the time until the next poll, or `None` when the flush is
    /// done.
    fn advance<P: Plan>(
        &mut self,
        plan: &mut Option<P>,
        rounds: &mut Option<u8>,
        surface: &mut impl Surface<M>,
        now: Micros,
    ) -> Result<Option<Micros>, Error<T::Error>> {
        // The cached plan is dropped if another call has flushed the surface since the last poll.
        plan.take_if(|plan| plan.bookmark() != surface.bookmark());
        // A new flush starts with a stopped stopwatch. The stored time belongs to the previous
        // flush, whose caller may have used a different clock for `now`.
        let mut stopwatch = rounds.map_or(Stopwatch::Stopped, |_| self.engine.stopwatch);
        self.engine.elapsed(stopwatch.lap(now));
        let mut flush = self.engine.begin_flush(surface, plan, true)?;
        if rounds.is_none() {
            self.engine.begin_task();
            self.engine.allow_for_power_loss();
        }
        flush.rounds = rounds.unwrap_or(POLLED_ROUNDS);
        let next_poll = self.poll(&mut flush, stopwatch, now);
        *rounds = Some(flush.rounds);
        next_poll
    }
}
