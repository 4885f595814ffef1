//! The plan that looks for the cheapest mix of strokes.

use super::{Canvas, Plan, Spans};
use crate::geometry::{Area, Extent};
use crate::protocol::stroke::{Costs, Stroke};

#[derive(Clone, Debug)]
pub(crate) struct Planner(Spans);

impl Plan for Planner {
    fn new(doubt: Area) -> Self {
        Self(Spans::new(doubt))
    }

    fn next<S: Extent>(&mut self, canvas: &mut Canvas<S>, costs: &Costs) -> Option<Stroke> {
        self.0.next(canvas, costs)
    }
}
