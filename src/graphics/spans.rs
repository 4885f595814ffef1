//! The simple plan: one upright strip for each changed span of each page.

use super::Plan;
use super::pages::Region;
use super::sheet::Sheet;
use crate::geometry::Area;
use crate::protocol::stroke::{Costs, Lie, Strip, Stroke};

/// Goes through the pages once, bridging each gap that is cheaper to send than to skip.
#[derive(Clone, Debug)]
pub(crate) struct Spans {
    doubt: Area,
    last_start: u8,
    /// The widest gap to send.
    bridge: usize,
    /// The top row of the current page.
    y: usize,
    /// The column after the last strip in this page, or 0.
    x: usize,
}

impl Plan for Spans {
    #[inline(always)]
    fn new(doubt: Area, costs: Costs) -> Self {
        Self { doubt, bridge: costs.bridge(), last_start: costs.last_start, y: 0, x: 0 }
    }

    fn next(&mut self, sheet: &mut Sheet<'_>) -> Option<Stroke> {
        while self.y < sheet.height {
            let (start, end) = self.next_span(sheet);
            if start < end {
                self.x = end;
                // A short last page is reached from above, to stay on the canvas.
                let top = self.y.min(sheet.height - 8);
                sheet.show(&Region { left: start, top, right: end, bottom: top + 8 });
                let (start, len) = (sheet.on_glass(start, top), (end - start) as u8);
                return Some(Stroke::Strip(Strip { start, len, lie: Lie::Upright }));
            }
            (self.x, self.y) = (0, self.y + 8);
        }
        None
    }
}

impl Spans {
    /// The first column of this page's next strip and the one after its last; equal if none.
    fn next_span(&self, sheet: &Sheet<'_>) -> (usize, usize) {
        let (left, top) = (sheet.origin.0, sheet.origin.1 + self.y);
        let in_doubt = usize::from(self.doubt.top) < top + 8 && top <= self.doubt.bottom.into();
        let last_start = usize::from(self.last_start).saturating_sub(left).max(self.x);
        let page = self.y / 8 * sheet.stride;
        let (mut start, mut end) = (0, 0);
        for x in self.x..sheet.width {
            let doubted =
                in_doubt && (self.doubt.left..=self.doubt.right).contains(&((left + x) as u8));
            if !doubted && sheet.wrong(page + x) == 0 {
                continue;
            }
            let restart = x.min(last_start);
            if end == 0 {
                start = restart;
            } else if restart > end + self.bridge {
                break;
            }
            end = (x + 1).min(start + usize::from(u8::MAX));
        }
        (start, end)
    }
}
