//! What a driver asks of any way of flushing.

use core::fmt::Debug;

use super::sheet::Sheet;
use super::{Canvas, Planner, Spans};
use crate::geometry::{Area, Extent};
use crate::protocol::stroke::{Costs, Stroke, Strokes};

/// A stream of strokes that brings the glass under a canvas up to date.
pub(crate) trait Plan: Send + Debug {
    /// `doubt` is the part of the canvas's footprint where the glass is unknown, or empty. Each
    /// of its dots gets overwritten with the wanted value.
    fn new(doubt: Area, costs: Costs) -> Self;

    /// The next stroke, which `sheet` records as shown, or `None` after the last.
    fn next(&mut self, sheet: &mut Sheet<'_>) -> Option<Stroke>;

    fn next_for<S: Extent>(&mut self, canvas: &mut Canvas<S>) -> Option<Stroke> {
        self.next(&mut canvas.sheet())
    }
}

/// The best plan for a module, where the canvas may be drawn on between strokes.
///
/// It still ends, and leaves the canvas with a true record of the glass, so that the next plan
/// shows the rest.
#[derive(Debug)]
pub(crate) struct Interruptible<E> {
    planner: Option<Planner<E>>,
    spans: Spans,
    /// The planner marks dots in doubt as wrong, and drawing could make one look right again.
    is_fragile: bool,
    has_begun: bool,
}

impl<E: Strokes> Plan for Interruptible<E> {
    fn new(doubt: Area, costs: Costs) -> Self {
        let planner = E::AREAS.then(|| Planner::new(doubt, costs));
        Self {
            planner,
            spans: Spans::new(doubt, costs),
            is_fragile: !doubt.is_empty(),
            has_begun: false,
        }
    }

    fn next(&mut self, sheet: &mut Sheet<'_>) -> Option<Stroke> {
        match &mut self.planner {
            Some(planner) => planner.next(sheet),
            None => self.spans.next(sheet),
        }
    }

    fn next_for<S: Extent>(&mut self, canvas: &mut Canvas<S>) -> Option<Stroke> {
        let is_disturbed =
            core::mem::take(&mut canvas.drawn_on) & core::mem::replace(&mut self.has_begun, true);
        self.planner.take_if(|_| is_disturbed && self.is_fragile);
        self.next(&mut canvas.sheet())
    }
}
