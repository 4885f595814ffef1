//! The plan that looks for the cheapest mix of strokes.
//!
//! It first takes the [`areas`] that pay for themselves. What is left falls into patches of wrong
//! dots, each of which gets its best [`bands`] of strips, upright or sideways, and then single
//! dots. Each stroke is recorded as shown when it is given, so there is no list of them.
//!
//! It never costs more than [`Spans`](super::Spans). An area is taken only if it saves that plan its own cost,
//! no span of that plan reaches into two patches, and its spans are among a patch's choices.

mod areas;
mod bands;
mod lanes;
mod patch;
mod search;

use super::Plan;
use super::pages::{self, Region};
use super::sheet::Sheet;
use crate::geometry::Area;
use crate::protocol::stroke::{Costs, Lie, Strip, Stroke, Strokes};
use areas::Tool;
use bands::Bands;
use search::{Kind, Side, Walk, row_span};

/// [`Costs`] as the planner adds and subtracts them.
#[derive(Debug)]
#[repr(C)]
struct Prices {
    /// Some dots are unknown, so nothing may be inverted.
    in_doubt: bool,
    turns: bool,
    /// The widest gap that is cheaper to send than to skip.
    bridge: usize,
    area: i32,
    /// An area too, or more than any dots while in doubt.
    line: i32,
    dot: i32,
    start: i32,
    byte: i32,
    turn: i32,
}

/// How a region is to be mended.
enum Find {
    Area(&'static Tool),
    Strip(Lie),
    Dot(bool),
}

#[derive(Clone, Copy, Debug)]
enum Stage {
    Start,
    Areas,
    NextPatch,
    Bands,
    Dots,
}

/// For a module with areas and dots.
#[derive(Debug)]
#[repr(C)] // the small fields first, where a Cortex-M0 reaches them in one instruction
pub(crate) struct Planner<E> {
    stage: Stage,
    lie: Lie,
    /// The wrong dots of the byte where `dots` stands that it has not given yet.
    dots_left: u8,
    doubt: Area,
    prices: Prices,
    /// Over all that has changed, for areas and then for patches; and over a patch, for its dots.
    /// Each only moves on, so that a plan ends however the canvas is drawn on meanwhile.
    walk: Walk,
    dots: Walk,
    bands: Bands<E>,
}

impl<E: Strokes> Plan for Planner<E> {
    #[inline(always)]
    fn new(doubt: Area, costs: Costs) -> Self {
        let (in_doubt, area) = (!doubt.is_empty(), costs.area as i32);
        let prices = Prices {
            in_doubt,
            turns: E::SIDEWAYS,
            bridge: costs.bridge(),
            area,
            line: if in_doubt { 256 * area } else { area },
            dot: costs.dot as i32,
            start: costs.strip_start as i32,
            byte: costs.strip_byte as i32,
            turn: costs.turn as i32,
        };
        let (walk, dots, bands) = (Walk::NOWHERE, Walk::NOWHERE, Bands::NEW);
        Self { stage: Stage::Start, lie: costs.lie, dots_left: 0, doubt, prices, walk, dots, bands }
    }

    fn next(&mut self, sheet: &mut Sheet<'_>) -> Option<Stroke> {
        let region = &mut Region::NONE.clone();
        let find = self.find(sheet, region)?;
        match find {
            Find::Area(tool) if tool.is_hollow => {
                (0..4).for_each(|side| sheet.show(&areas::edge(region, side)))
            }
            Find::Area(tool) => sheet.record(region, tool.keep, tool.flip),
            _ => sheet.show(region),
        }
        let start = sheet.on_glass(region.left, region.top);
        Some(match find {
            Find::Area(tool) => {
                let end = sheet.on_glass(region.right - 1, region.bottom - 1);
                Stroke::Area(tool.op, Area::new(start.x, start.y, end.x, end.y))
            }
            Find::Dot(lit) => Stroke::Dot { at: start, lit },
            Find::Strip(lie) => {
                let len = if lie == Lie::Upright {
                    region.right - region.left
                } else {
                    region.bottom - region.top
                };
                self.lie = lie;
                Stroke::Strip(Strip { start, len: len as u8, lie })
            }
        })
    }
}

impl<E: Strokes> Planner<E> {
    fn find(&mut self, sheet: &mut Sheet<'_>, region: &mut Region) -> Option<Find> {
        loop {
            match self.stage {
                Stage::Start => {
                    self.begin(sheet)?;
                    *region = self.walk.region;
                    if let Some(tool) = areas::whole(sheet, region, &self.prices) {
                        self.stage = Stage::Bands;
                        self.walk.y = region.bottom;
                        return Some(Find::Area(tool));
                    }
                }
                Stage::Areas => {
                    if let Some(tool) = areas::next(sheet, &mut self.walk, &self.prices, region) {
                        return Some(Find::Area(tool));
                    }
                    self.walk.rewind();
                    self.stage = Stage::NextPatch;
                }
                Stage::NextPatch => self.begin_patch(sheet)?,
                Stage::Bands => match self.bands.next(sheet, &self.prices, region) {
                    None => self.stage = Stage::Dots,
                    find => return find,
                },
                Stage::Dots => match self.next_dot(sheet, region) {
                    None => self.stage = Stage::NextPatch,
                    find => return find,
                },
            }
        }
    }

    fn begin(&mut self, sheet: &mut Sheet<'_>) -> Option<()> {
        if self.prices.in_doubt {
            let (Region { left, top, right, bottom }, (x, y)) = (self.doubt.into(), sheet.origin);
            sheet.record(
                &Region { left: left - x, top: top - y, right: right - x, bottom: bottom - y },
                0xFF,
                0xFF,
            );
        }
        self.prices.turns &= sheet.width >= 8;
        self.walk.region = Region { right: sheet.width, bottom: sheet.height, ..Region::NONE };
        sheet.fit(Kind::WRONG, &mut self.walk.region, Side::All).then(|| {
            self.walk.rewind();
            self.stage = Stage::Areas;
        })
    }

    fn begin_patch(&mut self, sheet: &Sheet<'_>) -> Option<()> {
        let wrong = self.walk.seek(sheet);
        if wrong == 0 {
            return None;
        }
        let patch = patch::around(sheet, &self.walk, &self.prices);
        (self.walk.x, self.dots.region, self.stage) = (patch.right, patch, Stage::Dots);
        self.dots.rewind();
        let is_one_dot = patch.right - patch.left + patch.bottom - patch.top == 1 + 8
            && wrong & (wrong - 1) == 0;
        if !is_one_dot {
            (self.bands.patch, self.stage) = (patch, Stage::Bands);
            self.bands.choose(sheet, &self.prices, self.lie);
        }
        Some(())
    }

    #[inline(never)]
    fn next_dot(&mut self, sheet: &Sheet<'_>, region: &mut Region) -> Option<Find> {
        if self.dots_left == 0 {
            self.dots_left = self.dots.seek(sheet);
            self.dots.x += 1;
            if self.dots_left == 0 {
                return None;
            }
        }
        let (left, top) = (self.dots.x - 1, self.dots.y + row_span(self.dots_left).0);
        *region = Region { left, top, right: left + 1, bottom: top + 1 };
        self.dots_left ^= pages::row_bit(top);
        Some(Find::Dot(sheet.bytes(self.dots.index(sheet) - 1).0 & pages::row_bit(top) != 0))
    }
}
