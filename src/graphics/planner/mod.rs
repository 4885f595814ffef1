//! The plan that looks for the cheapest mix of strokes.
//!
//! It first takes the [`areas`] that pay for themselves. What is left falls into patches of wrong
//! dots, each of which gets its best [`bands`] of strips, upright or sideways, and then single
//! dots. Each stroke is recorded as shown when it is given, so there is no list of them.
//!
//! It never costs more than [`Spans`]. An area is taken only if it saves that plan its own cost,
//! no span of that plan reaches into two patches, and its spans are among a patch's choices.

mod areas;
mod bands;
mod grow;
mod lanes;

use super::sheet::Sheet;
use super::{Canvas, Plan, Spans, pages};
use crate::geometry::{Area, Dot, Extent};
use crate::protocol::stroke::{AreaOp, Costs, Lie, Stroke};
use areas::Areas;
use bands::Bands;

/// [`Costs`] as the planner adds and subtracts them.
#[derive(Clone, Copy, Debug)]
struct Prices {
    /// Some dots are unknown, so nothing may be inverted.
    in_doubt: bool,
    area: i32,
    dot: i32,
    start: i32,
    byte: i32,
    turn: Option<i32>,
}

/// Column `x` from the first to the last of `rows`, in the page that starts at `y`.
fn column(x: u8, mut y: u8, mut rows: u8) -> Area {
    while matches!(rows, 1..0x80) {
        (rows, y) = (rows << 1, y + 1);
    }
    let top = y;
    while rows << 1 != 0 {
        (rows, y) = (rows << 1, y + 1);
    }
    Area::new(x, top, x, y)
}

/// Goes through the bytes of an area that have wrong dots, page by page.
#[derive(Clone, Copy, Debug)]
struct Walk {
    area: Area,
    index: usize,
    /// The index after the area's last byte in this page, and the page's top row.
    end: usize,
    y: u8,
}

impl Walk {
    const DONE: Self = Self { area: Area::EMPTY, index: 0, end: 0, y: u8::MAX };

    fn over(area: Area, sheet: &Sheet<'_>) -> Self {
        let row = usize::from(area.top / 8) * sheet.width;
        Self { area, index: row + usize::from(area.left), end: row + usize::from(area.right) + 1, y: area.top & !7 }
    }

    /// Stops at the next such byte, which may be the current one, and gives its [`column`].
    #[inline(never)]
    fn seek(&mut self, sheet: &Sheet<'_>) -> Option<Area> {
        while self.y <= self.area.bottom {
            if let Some(index) = sheet.first_wrong(self.index..self.end) {
                self.index = index;
                return Some(column(self.area.right - (self.end - 1 - index) as u8, self.y, sheet.wrong(index)));
            }
            (self.end, self.y) = (self.end + sheet.width, self.y + 8);
            self.index = self.end - 1 - usize::from(self.area.right - self.area.left);
        }
        None
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    Start,
    Areas,
    NextPatch,
    Bands,
    Dots,
    Spans,
}

#[derive(Clone, Debug)]
#[repr(C)] // the small fields first, where a Cortex-M0 reaches them in one instruction
pub(crate) struct Planner {
    stage: Stage,
    lie: Lie,
    doubt: Area,
    /// Over all that has changed, for areas and then for patches; and over a patch, for its dots.
    /// Each only moves on, so that a plan ends however the canvas is drawn on meanwhile.
    walk: Walk,
    dots: Walk,
    dots_left: u8,
    areas: Areas,
    spans: Spans,
    bands: Bands,
}

impl Plan for Planner {
    fn new(doubt: Area) -> Self {
        Self {
            stage: Stage::Start,
            lie: Lie::Upright,
            doubt,
            walk: Walk::DONE,
            dots: Walk::DONE,
            dots_left: 0,
            areas: Areas::NEW,
            spans: Spans::new(doubt),
            bands: Bands::NEW,
        }
    }

    fn next<S: Extent>(&mut self, canvas: &mut Canvas<S>, costs: &Costs) -> Option<Stroke> {
        // Dots in doubt are marked as wrong, and drawing could make one look right again.
        let is_spoilt = core::mem::take(&mut canvas.drawn_on) && self.stage != Stage::Start && !self.doubt.is_empty();
        if is_spoilt || costs.area.is_none() {
            self.stage = Stage::Spans;
        }
        self.next_stroke(&mut canvas.sheet(), costs)
    }
}

impl Planner {
    fn next_stroke(&mut self, sheet: &mut Sheet<'_>, costs: &Costs) -> Option<Stroke> {
        if self.stage == Stage::Spans {
            return self.spans.next_strip(sheet, costs);
        }
        let prices = Prices {
            in_doubt: !self.doubt.is_empty(),
            area: costs.area? as i32,
            dot: costs.dot as i32,
            start: costs.strip_start as i32,
            byte: costs.strip_byte as i32,
            turn: costs.turn.filter(|_| sheet.width >= 8).map(|turn| turn as i32),
        };
        let mut stroke = self.choose(sheet, &prices, costs.lie)?;
        let bounds = stroke.bounds();
        match stroke {
            Stroke::Area(AreaOp::Outline | AreaOp::ClearOutline, _) => {
                areas::all_edges(bounds, &mut |edge| {
                    sheet.show(edge);
                    true
                });
            }
            Stroke::Area(op @ (AreaOp::Fill | AreaOp::Clear), _) => {
                pages::fill(sheet.shown, sheet.width, bounds, op == AreaOp::Fill);
            }
            _ => sheet.show(bounds),
        }
        match &mut stroke {
            Stroke::Area(_, area) => *area = area.moved(sheet.origin),
            Stroke::Dot { at, .. } => *at = at.moved(sheet.origin),
            Stroke::Strip(strip) => (self.lie, strip.start) = (strip.lie, strip.start.moved(sheet.origin)),
        }
        Some(stroke)
    }

    fn choose(&mut self, sheet: &mut Sheet<'_>, prices: &Prices, first_lie: Lie) -> Option<Stroke> {
        loop {
            let stroke = match self.stage {
                Stage::Start => {
                    if prices.in_doubt {
                        let back = Dot { x: sheet.origin.x.wrapping_neg(), y: sheet.origin.y.wrapping_neg() };
                        sheet.record(self.doubt.moved(back), 0xFF);
                    }
                    let changed = grow::changed_part(sheet)?;
                    (self.walk, self.lie, self.stage) = (Walk::over(changed, sheet), first_lie, Stage::Areas);
                    areas::whole(sheet, changed, prices).inspect(|_| self.walk = Walk::DONE)
                }
                Stage::Areas => self.areas.next(sheet, &mut self.walk, prices).or_else(|| {
                    (self.walk, self.stage) = (Walk::over(self.walk.area, sheet), Stage::NextPatch);
                    None
                }),
                Stage::NextPatch => self.begin_patch(sheet, prices).map(|()| None)?,
                Stage::Bands => self.bands.next(sheet, prices).or_else(|| {
                    self.stage = Stage::Dots;
                    None
                }),
                Stage::Dots | Stage::Spans => self.next_dot(sheet),
            };
            if stroke.is_some() {
                return stroke;
            }
        }
    }

    fn begin_patch(&mut self, sheet: &Sheet<'_>, prices: &Prices) -> Option<()> {
        let seed = self.walk.seek(sheet)?;
        let patch = grow::patch(sheet, self.walk.area, seed, prices);
        let is_one_byte = patch.left == patch.right && patch.bottom - patch.top < 8;
        let is_speck = is_one_byte && lanes::dots_in(sheet.wrong(self.walk.index)) * prices.dot <= prices.start + prices.byte;
        self.walk.index += usize::from(patch.right - seed.right) + 1;
        (self.dots, self.dots_left, self.stage) = (Walk::over(patch, sheet), 8, Stage::Dots);
        if !is_speck {
            self.bands.choose(sheet, patch, prices, self.lie);
            self.stage = Stage::Bands;
        }
        Some(())
    }

    fn next_dot(&mut self, sheet: &Sheet<'_>) -> Option<Stroke> {
        let before = self.dots.index;
        let Some(Area { left: x, top: y, bottom, .. }) = self.dots.seek(sheet) else {
            self.stage = Stage::NextPatch;
            return None;
        };
        let lit = sheet.bytes(self.dots.index).0 & pages::row_bit(y.into()) != 0;
        self.dots_left = if self.dots.index == before { self.dots_left - 1 } else { 7 };
        if y == bottom || self.dots_left == 0 {
            (self.dots.index, self.dots_left) = (self.dots.index + 1, 8);
        }
        Some(Stroke::Dot { at: Dot { x, y }, lit })
    }
}
