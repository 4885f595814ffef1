//! What a driver asks of any way of flushing.

use core::fmt::Debug;

use super::Canvas;
use crate::geometry::{Area, Extent};
use crate::protocol::stroke::{Costs, Stroke};

/// A stream of strokes that brings the glass under a canvas up to date.
///
/// The canvas may be drawn on between strokes. The plan still ends, and leaves the canvas with a
/// true record of the glass, so that the next plan shows the rest.
pub(crate) trait Plan: Send + Clone + Debug {
    /// `doubt` is the part of the canvas's footprint where the glass is unknown, or empty. Each
    /// of its dots gets overwritten with the wanted value.
    fn new(doubt: Area) -> Self;

    /// The next stroke, which the canvas records as shown, or `None` after the last.
    fn next<S: Extent>(&mut self, canvas: &mut Canvas<S>, costs: &Costs) -> Option<Stroke>;
}
