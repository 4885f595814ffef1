//! The simple flush plan: one bitmap write for each run of changed columns in each page (8 rows).

use super::bookmark::{Bookmark, SpansBookmark};
use super::canvas_view::CanvasView;
use super::plan::Plan;
use crate::protocol::stroke::{Axis, Costs, Stroke, strip_room};

/// A plan that goes through the pages once, and sends each run of changed columns as a bitmap
/// strip. Two runs are joined if the gap between them is cheaper to send than to skip.
#[derive(Clone, Debug)]
pub struct Spans {
    bookmark: SpansBookmark,
    /// The column at which the module will write next, if known.
    position: Option<u8>,
    last_start: u8,
    break_column: u8,
    longest_strip: u8,
    /// The widest gap of unchanged columns that is cheaper to send than to skip.
    bridge: u8,
}

impl Plan for Spans {
    const USES_AREAS: bool = false;

    fn resume(from: Bookmark, costs: Costs) -> Self {
        let bookmark = match from {
            Bookmark::Spans(bookmark) => bookmark,
            Bookmark::Planner(_) => SpansBookmark::START,
        };
        let Costs { position, last_start, break_column, longest_strip, .. } = costs;
        let (longest_strip, bridge) = (longest_strip.max(1), costs.bridge() as u8);
        Self { bookmark, position, last_start, break_column, longest_strip, bridge }
    }

    fn next(&mut self, canvas: &CanvasView<'_>) -> Option<Stroke> {
        loop {
            let top = 8 * usize::from(self.bookmark.page);
            if top >= canvas.height {
                return None;
            }
            let Some((start, end)) = self.next_span(canvas) else {
                self.turn_page();
                continue;
            };
            if end >= canvas.width {
                self.turn_page();
            } else {
                self.bookmark.column = self.bookmark.column.max(end as u8);
            }
            // A strip is always 8 rows high, so on a short last page it is moved up to stay on the
            // canvas.
            let (start, len) = (canvas.on_glass(start, top.min(canvas.height - 8)), end - start);
            self.position = start.x.checked_add(len as u8);
            return Some(Stroke::strip(start, len as u8, Axis::Upright));
        }
    }

    fn bookmark(&self) -> Bookmark {
        Bookmark::Spans(self.bookmark)
    }
}

impl Spans {
    fn turn_page(&mut self) {
        self.bookmark = SpansBookmark { page: self.bookmark.page + 1, ..SpansBookmark::START };
    }

    /// Returns the first column and the exclusive end column of the current page's next strip.
    fn next_span(&mut self, canvas: &CanvasView<'_>) -> Option<(usize, usize)> {
        let page = usize::from(self.bookmark.page) * canvas.stride;
        let column = usize::from(self.bookmark.column);
        let mut dirty = (column..canvas.width).filter(|x| canvas.dirty(page + x) != 0);
        let first = dirty.next()?;

        let on_canvas = |x: u8| usize::from(x).saturating_sub(canvas.origin.0);
        let last_start = on_canvas(self.last_start);
        let position = self.position.map(on_canvas).filter(|&position| position <= first);
        let start = first.min(last_start).max(position.unwrap_or(0));
        let room = strip_room(canvas.on_glass(start, 0).x, self.break_column, self.longest_strip);
        let limit = start + usize::from(room);
        if limit <= column {
            self.bookmark.resent_strips = self.bookmark.resent_strips.checked_add(1)?;
        }

        let mut end = first + 1;
        for x in dirty {
            let is_apart = x.min(last_start) > end + usize::from(self.bridge);
            if is_apart || x >= limit {
                break;
            }
            end = x + 1;
        }
        Some((start, end.min(limit)))
    }
}
