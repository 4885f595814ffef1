//! Bringing the glass up to date with a canvas or a console.

use super::commands::area;
use super::engine::EncoderOf;
use super::engine::jobs::{Characters, Flush, Gaps, Progress};
use super::engine::session::Session;
use crate::driver::mode;
use crate::geometry::Area;
use crate::graphics::{Canvas, Plan, Planner, Spans};
use crate::model::{Extent, Model};
use crate::modes::both_modes;
use crate::protocol::command::Hazard;
use crate::protocol::stroke::{Costs, Strokes};
use crate::protocol::{Checked, Encoder};
use crate::text::Console;
use crate::transport::Link;
use crate::{Error, InputError};

impl<M: Model, L: Link> Session<M, L> {
    pub(super) fn costs(&self) -> Costs {
        // On any slower wire all costs keep their ratios, and this keeps their sums small.
        self.encoder.costs(self.pacer.byte_time.min(1000).into())
    }

    pub(super) fn footprint<S: Extent>(&self, canvas: &Canvas<S>) -> Checked<Area> {
        let area = Area::on(M::SIZE, canvas.footprint()).ok_or(InputError::OffGlass)?;
        (area.left <= self.costs().last_start).then_some(area).ok_or(InputError::UnreachableColumn)
    }

    /// Begins a flush, and gives what to recover from and where the glass is in doubt. The canvas
    /// has no valid ticket until [`end_flush`](Self::end_flush).
    pub(super) fn begin_flush<S: Extent>(
        &mut self,
        canvas: &mut Canvas<S>,
        area: Area,
    ) -> Result<(Hazard, Area), Error<L::Error>> {
        let hazard = self.begin()?;
        let standing = self.ledger().check_out(canvas.ticket, area);
        if !standing.known {
            canvas.assume_blank();
        }
        Ok((hazard, standing.doubt))
    }

    /// Ends a flush, and gives the ticket for what now covers `area`.
    pub(super) fn end_flush(&mut self, area: Area) -> u32 {
        self.end();
        self.ledger().check_in(area)
    }
}

both_modes!(
    impl<M: Model, T: Transport, D: DelayNs> Vfd<M, T, D> {
        /// Makes the glass under `canvas` match it, by the cheapest mix of areas, dots and strips
        /// that the planner finds for this model and link.
        ///
        /// If nothing has changed, nothing is sent. A dot that is right already never blinks, and
        /// none outside the canvas is touched. Whatever a command, another canvas or a fault may
        /// have drawn there is painted over. The cursor's position is undefined afterwards.
        pub async fn flush<S: Extent>(
            &mut self,
            canvas: &mut Canvas<S>,
        ) -> Result<(), Error<T::Error>> {
            if EncoderOf::<M>::AREAS {
                io!(self.flush_by::<S, Planner<EncoderOf<M>>>(canvas))
            } else {
                io!(self.flush_spans(canvas))
            }
        }

        /// [`flush`](Self::flush) with one write for each changed span: slower on the glass, but
        /// it leaves the planner out of the firmware.
        pub async fn flush_spans<S: Extent>(
            &mut self,
            canvas: &mut Canvas<S>,
        ) -> Result<(), Error<T::Error>> {
            io!(self.flush_by::<S, Spans>(canvas))
        }

        async fn flush_by<S: Extent, P: Plan>(
            &mut self,
            canvas: &mut Canvas<S>,
        ) -> Result<(), Error<T::Error>> {
            let area = self.session.footprint(canvas)?;
            let (hazard, doubt) = self.session.begin_flush(canvas, area)?;
            let mut progress = Progress::<P>::new(doubt, self.session.costs());
            io!(self.transfer(hazard, &mut Flush { canvas, progress: &mut progress }))?;
            canvas.ticket = self.session.end_flush(area);
            Ok(())
        }

        /// Sends the cells of `console` that have changed, or that something else has drawn over.
        pub async fn flush_console<const COLUMNS: usize, const ROWS: usize>(
            &mut self,
            console: &mut Console<M, COLUMNS, ROWS>,
        ) -> Result<(), Error<T::Error>> {
            let (font, area) = (console.font(), area::<M>(console.footprint())?);
            EncoderOf::<M>::check_font(font)?;
            if font.is_proportional() {
                return Err(InputError::ProportionalFont.into());
            } else if u32::from(area.bottom) + 1 == M::SIZE.height {
                // The cursor goes on the row below the text.
                return Err(InputError::OffGlass.into());
            } else if area.left % EncoderOf::<M>::TEXT_GRID != 0 {
                return Err(InputError::UnreachableColumn.into());
            }
            let mut hazard = self.session.begin()?;
            let standing = self.session.ledger().check_out(console.ticket, area);
            if !standing.known {
                console.assume_blank();
            }
            console.doubt(standing.doubt);
            if !standing.doubt.is_empty() && EncoderOf::<M>::AREAS {
                // Characters do not cover the gaps between rows.
                io!(self.transfer(
                    core::mem::take(&mut hazard),
                    &mut Gaps::new(area, standing.doubt, font)
                ))?;
            }
            let mut cell = 0;
            let placed = core::iter::from_fn(|| console.next_change(&mut cell));
            io!(self.transfer(hazard, &mut Characters { font, opaque: true, placed }))?;
            console.ticket = self.session.end_flush(area);
            Ok(())
        }
    }
);
