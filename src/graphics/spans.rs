//! The simple plan: one upright strip for each changed span of each page.

use super::sheet::Sheet;
use super::{Canvas, Plan};
use crate::geometry::{Area, Dot, Extent};
use crate::protocol::stroke::{Costs, Lie, Strip, Stroke};

/// Goes through the pages once, bridging each gap that is cheaper to send than to skip.
#[derive(Clone, Debug)]
pub(crate) struct Spans {
    doubt: Area,
    /// The top row of the current page.
    y: usize,
    /// The column after the last strip in this page, or 0.
    x: usize,
}

impl Plan for Spans {
    fn new(doubt: Area) -> Self {
        Self { doubt, y: 0, x: 0 }
    }

    fn next<S: Extent>(&mut self, canvas: &mut Canvas<S>, costs: &Costs) -> Option<Stroke> {
        self.next_strip(&mut canvas.sheet(), costs)
    }
}

impl Spans {
    pub(super) fn next_strip(&mut self, sheet: &mut Sheet<'_>, costs: &Costs) -> Option<Stroke> {
        while self.y < sheet.height {
            let (start, end) = self.next_span(sheet, costs);
            if start < end {
                self.x = end;
                // A short last page is reached from above, to stay on the canvas.
                let (left, top) = (start as u8, self.y.min(sheet.height - 8) as u8);
                sheet.show(Area::new(left, top, (end - 1) as u8, top + 7));
                return Some(Stroke::Strip(Strip {
                    start: Dot {
                        x: left.wrapping_add(sheet.origin.x),
                        y: top.wrapping_add(sheet.origin.y),
                    },
                    len: (end - start) as u8,
                    lie: Lie::Upright,
                }));
            }
            (self.x, self.y) = (0, self.y + 8);
        }
        None
    }

    /// The first column of this page's next strip and the one after its last; equal if none.
    fn next_span(&self, sheet: &Sheet<'_>, costs: &Costs) -> (usize, usize) {
        let (left, top) = (usize::from(sheet.origin.x), usize::from(sheet.origin.y) + self.y);
        let in_doubt = usize::from(self.doubt.top) < top + 8 && top <= self.doubt.bottom.into();
        let last_start = usize::from(costs.last_start).saturating_sub(left).max(self.x);
        let page = self.y / 8 * sheet.width;
        let (mut start, mut end) = (0, 0);
        for x in self.x..sheet.width {
            let doubted =
                in_doubt && (self.doubt.left..=self.doubt.right).contains(&((left + x) as u8));
            if !doubted && sheet.wanted.get(page + x) == sheet.shown.get(page + x) {
                continue;
            }
            let restart = x.min(last_start);
            if end == 0 {
                start = restart;
            } else if restart.saturating_sub(end) as u32 * costs.strip_byte > costs.strip_start {
                break;
            }
            end = (x + 1).min(start + usize::from(u8::MAX));
        }
        (start, end)
    }
}
