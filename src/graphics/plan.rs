//! What a driver asks of any way of flushing.

use core::fmt::Debug;

use super::bookmark::Bookmark;
use super::sheet::Sheet;
use crate::protocol::stroke::{Costs, Stroke};

/// One *pass* over a canvas: a stream of strokes that brings the glass under it up to date.
///
/// - A pass only moves forward, so it ends: also if the canvas is drawn on between strokes, if
///   the plan is dropped and resumed, or if strokes are not recorded.
/// - Each stroke suits the sheet as it is at that call, and changes no dot that is right.
/// - If every stroke is recorded, each dot that was wrong at the start is right at the end,
///   unless it was drawn on meanwhile.
///
/// Right of [`Costs::last_start`] a strip counts on the one before it having been sent whole. A
/// caller that did otherwise resumes the plan with new costs, which say where the module stands.
pub trait Plan: Send + Debug {
    /// It has strokes other than upright strips, and so may the repaint before it.
    const USES_AREAS: bool = true;

    /// Goes on with a pass, or begins one from [`Bookmark::START`] or another plan's bookmark.
    fn resume(from: Bookmark, costs: Costs) -> Self;

    /// The next stroke, or `None` after the last. The caller [records](Sheet::record) it.
    fn next(&mut self, sheet: &Sheet<'_>) -> Option<Stroke>;

    /// Just after the last stroke given.
    fn bookmark(&self) -> Bookmark;
}
