//! The interface between the driver and the strategies that choose the commands of a flush.

use core::fmt::Debug;

use super::bookmark::Bookmark;
use super::canvas_view::CanvasView;
use crate::protocol::stroke::{Costs, Stroke};

/// A strategy for choosing the drawing commands ([`Stroke`]s) that make the display match a canvas.
/// Every plan guarantees that:
///
/// - The plan only moves forward through the canvas, so it always ends. That holds even if the
///   application draws between commands, or the plan is dropped and resumed. It also holds if the
///   caller does not mark some commands as shown (with [`CanvasView::record`]).
/// - Each command is computed from the canvas as it is when `next` is called, and changes no dot
///   that is already correct.
/// - If the caller marks every command as shown, each dot that had to change at the start is
///   correct at the end, unless the application drew on that dot meanwhile.
///
/// A bitmap write that starts to the right of [`Costs::last_start`] must continue exactly where the
/// previous write ended. So if a write is not sent in full, the caller must resume the plan with
/// new [`Costs`], which give the module's actual write position.
pub trait Plan: Send + Debug {
    /// Whether the plan may use commands other than horizontal bitmap strips, such as area fills.
    /// Before the plan runs, the driver repaints any dots whose state is unknown. That repaint uses
    /// area commands only if this constant is `true`.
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
