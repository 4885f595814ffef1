//! The interface between the driver and the strategies that choose the commands of a flush.

use core::fmt::Debug;

use super::bookmark::Bookmark;
use super::canvas_view::CanvasView;
use crate::protocol::stroke::{Costs, Stroke};

/// A strategy for one *pass* over a canvas. It yields the drawing commands ([`Stroke`]s) that make
/// the display match the canvas. Every plan guarantees that:
///
/// - A pass only moves forward, so it always ends. That holds even if the canvas is drawn on
///   between strokes, the plan is dropped and resumed, or the caller does not record some strokes.
/// - Each stroke is computed from the canvas as it is at that call, and changes no dot that is
///   already correct.
/// - If the caller records every stroke, each dot that had to change at the start is correct at the
///   end, unless it was drawn on meanwhile.
///
/// A strip that starts to the right of [`Costs::last_start`] relies on the previous strip having
/// been sent in full. If it was not, the caller must resume the plan with new [`Costs`], which give
/// the module's write position.
pub trait Plan: Send + Debug {
    /// Whether the plan may use commands other than upright bitmap strips, such as area fills. This
    /// also decides whether area commands are used to repaint dots whose state is unknown, which is
    /// done before the plan runs.
    const USES_AREAS: bool = true;

    /// Creates a plan that continues from the bookmark `from`. It starts at the beginning of the
    /// canvas if `from` is [`Bookmark::START`] or was made by another kind of plan.
    fn resume(from: Bookmark, costs: Costs) -> Self;

    /// Returns the next drawing command, or `None` after the last. The caller marks it as shown
    /// with [`CanvasView::record`].
    fn next(&mut self, canvas: &CanvasView<'_>) -> Option<Stroke>;

    /// Returns the point from which to resume: just after the last command that `next` returned.
    fn bookmark(&self) -> Bookmark;
}
