//! Growing a rectangle for an area command from a *seed* (a byte with dots that must change), until
//! it meets dots that the command must not touch.

use crate::graphics::canvas_view::CanvasView;
use crate::graphics::pages::Region;
use crate::graphics::planner::bits::{UPPER_HALF, rows_above, rows_from_first};
use crate::graphics::planner::candidate::{AreaCommand, Candidate};
use crate::graphics::planner::costs::SignedCosts;
use crate::graphics::planner::cursor::Cursor;
use crate::graphics::planner::search::{DotKind, Found};
use crate::protocol::stroke::Strokes;

/// The most columns by which a solid rectangle is extended to the left after it has been chosen.
const SPREAD: usize = 32;

impl Candidate {
    /// Grows solid rectangles to the right from the canvas byte `seed`, and finds the one that
    /// fixes the most dots. If that rectangle beats this candidate's score, stores it in `self` and
    /// returns `true`.
    ///
    /// The first rectangle is as tall as possible, and ends at the first obstacle (a dot that
    /// `command` must not touch) to its right. Each later rectangle has fewer rows, so that it
    /// passes above or below the previous obstacle. The search stops at an obstacle in the row
    /// where the growth began.
    pub fn try_blocks<E: Strokes>(
        &mut self,
        canvas: &CanvasView<'_>,
        costs: &SignedCosts,
        command: &'static AreaCommand,
        seed: Cursor,
        bounds: &Region,
    ) -> bool {
        let Some(row) = start_row(canvas, costs, command, seed) else { return false };
        let (mut reach, before) = (Region { left: seed.x, right: seed.x, ..*bounds }, self.score);
        while reach.right < bounds.right {
            let rows =
                canvas.rows_without(command.obstacles, (reach.right, row), reach.top..reach.bottom);
            if rows.end <= row {
                break;
            }
            let ahead = Region {
                left: reach.right + 1,
                top: rows.start,
                right: bounds.right,
                bottom: rows.end,
            };
            reach = Region {
                left: seed.x,
                right: canvas.first_column(command.obstacles, &ahead),
                ..ahead
            };
            if could_save_time::<E>(costs, &reach) {
                let Found { bounds: region, dots } = canvas.find_all(command.fixes, &reach);
                if dots > self.score && could_save_time::<E>(costs, &region) {
                    (self.command, self.region, self.score) = (command, region, dots);
                }
            }
        }
        self.score > before
    }

    /// Replaces this candidate by a rectangle outline with the same top left corner, if that fixes
    /// more dots. The outline's top and left edges each run up to the first dot of the kind `end`.
    pub fn try_outline(&mut self, canvas: &CanvasView<'_>, end: &DotKind, bounds: &Region) {
        let Region { left, top, .. } = self.region;
        let (width, height) = (self.region.width(), self.region.height());
        // Do not look for an outline if every dot of the rectangle must change, as the shape is
        // then solid. The exception is a rectangle up to 2 dots thick, which may be one edge of an
        // outline.
        if self.score == width * height && width.min(height) > 2 {
            return;
        }
        let right =
            canvas.first_column(end, &Region { left, top, right: bounds.right, bottom: top + 1 });
        let bottom = canvas.rows_without(end, (left, top), top..bounds.bottom).end;
        if right < left + 3 || bottom < top + 3 {
            return;
        }
        let (region, mut dots) = (Region { left, top, right, bottom }, 0);
        for edge in &region.edges() {
            if canvas.has(self.command.obstacles, edge) {
                return;
            }
            dots += canvas.find_all(self.command.fixes, edge).dots;
        }
        if dots > self.score {
            (self.region, self.score, self.is_outline) = (region, dots, true);
        }
    }

    /// Extends a solid rectangle to the left, over any further dots that its command can fix. The
    /// search for areas skips some bytes, so it may have missed those dots. Leaves an outline
    /// unchanged.
    pub fn spread_left(&mut self, canvas: &CanvasView<'_>) {
        if !self.is_outline {
            let limit = self.region.left.saturating_sub(SPREAD);
            let mut behind = Region { left: limit, right: self.region.left, ..self.region };
            behind.left = limit.max(canvas.find_all(self.command.obstacles, &behind).bounds.right);
            self.region.left = canvas.first_column(self.command.fixes, &behind);
        }
    }
}

/// Whether an area command is cheaper than sending all of `region` as single dots, and cheaper than
/// sending it as bitmap strips.
fn could_save_time<E: Strokes>(costs: &SignedCosts, region: &Region) -> bool {
    let (width, height) = (region.width(), region.height());
    costs.dots(width * height) > costs.area
        && costs.strips(height, width) > costs.area
        && (!E::SIDEWAYS || costs.strips(width, height) > costs.area)
}

/// Chooses a row in the canvas byte at (`x`, `y`) from which to grow a rectangle for `command`.
///
/// Returns `None` if the rectangle would be too small to save time, which quickly rules out most
/// bytes of text. A rectangle that can continue into the 8-row page below counts as large enough.
/// Any other must be so wide that a bitmap strip of that width costs at least one area command.
fn start_row(
    canvas: &CanvasView<'_>,
    costs: &SignedCosts,
    command: &AreaCommand,
    Cursor { x, y }: Cursor,
) -> Option<usize> {
    let here = canvas.quad(x, y);
    let (fixable, obstacles) =
        (command.fixes.mask_in(here) as u8, command.obstacles.mask_in(here) as u8);
    let from_first = rows_from_first(fixable);
    // Of the dots that the command can fix in this byte, keep those above the first obstacle (a dot
    // that it must not touch). An obstacle occurs, for example, where a horizontal line crosses a
    // vertical line.
    let rows = fixable & !rows_from_first(obstacles & from_first);
    if rows == 0 || !command.is_useful(here, rows) {
        return None;
    }
    let below = canvas.quad(x, y + 8);
    let goes_down = below.dirty() as u8 != 0
        && command.is_useful(here, from_first)
        && command.is_useful(below, UPPER_HALF);
    let (mut next, mut strip) = (x + 1, costs.strip_start);
    while !goes_down && strip < costs.area {
        if command.obstacles.mask_in(canvas.quad(next, y)) as u8 & rows != 0 {
            return None;
        }
        (next, strip) = (next + 1, strip + costs.strip_byte);
    }
    Some(y + rows_above(rows))
}
