//! The simple plan: one upright strip for each changed span of each page.

use super::bookmark::{Bookmark, SpansBookmark};
use super::plan::Plan;
use super::sheet::Sheet;
use crate::protocol::stroke::{Axis, Costs, Stroke};

/// Goes through the pages once, bridging each gap that is cheaper to send than to skip.
#[derive(Clone, Debug)]
pub struct Spans {
    bookmark: SpansBookmark,
    /// The module's write position, if known.
    position: Option<u8>,
    last_start: u8,
    longest_strip: u8,
    /// The widest gap to send.
    bridge: u8,
}

impl Plan for Spans {
    const USES_AREAS: bool = false;

    fn resume(from: Bookmark, costs: Costs) -> Self {
        let bookmark = match from {
            Bookmark::Spans(bookmark) => bookmark,
            Bookmark::Planner(_) => SpansBookmark::START,
        };
        let Costs { position, last_start, longest_strip, .. } = costs;
        let (longest_strip, bridge) = (longest_strip.max(1), costs.bridge() as u8);
        Self { bookmark, position, last_start, longest_strip, bridge }
    }

    fn next(&mut self, sheet: &Sheet<'_>) -> Option<Stroke> {
        loop {
            let top = 8 * usize::from(self.bookmark.page);
            if top >= sheet.height {
                return None;
            }
            let Some((start, end)) = self.next_span(sheet) else {
                self.turn_page();
                continue;
            };
            if end >= sheet.width {
                self.turn_page();
            } else {
                self.bookmark.column = self.bookmark.column.max(end as u8);
            }
            // A short last page is reached from above, to stay on the canvas.
            let (start, len) = (sheet.on_glass(start, top.min(sheet.height - 8)), end - start);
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

    /// The first column of this page's next strip, and the one after its last.
    fn next_span(&mut self, sheet: &Sheet<'_>) -> Option<(usize, usize)> {
        let page = usize::from(self.bookmark.page) * sheet.stride;
        let column = usize::from(self.bookmark.column);
        let mut wrong = (column..sheet.width).filter(|x| sheet.wrong(page + x) != 0);
        let first = wrong.next()?;

        let on_canvas = |x: u8| usize::from(x).saturating_sub(sheet.origin.0);
        let last_start = on_canvas(self.last_start);
        let position = self.position.map(on_canvas).filter(|&position| position <= first);
        let start = first.min(last_start).max(position.unwrap_or(0));
        let limit = start + usize::from(self.longest_strip);
        if limit <= column {
            self.bookmark.resent_strips = self.bookmark.resent_strips.checked_add(1)?;
        }

        let mut end = first + 1;
        for x in wrong {
            let is_apart = x.min(last_start) > end + usize::from(self.bridge);
            if is_apart || x >= limit {
                break;
            }
            end = x + 1;
        }
        Some((start, end.min(limit)))
    }
}
