//! The plan that looks for the cheapest mix of strokes.
//!
//! It first takes the [`areas`] that pay for themselves. What is left falls into patches of wrong
//! dots, each of which gets its best [`bands`] of strips, upright or sideways, and then single
//! dots. The caller records each stroke as shown, so there is no list of them.
//!
//! It never costs more than [`Spans`](super::Spans). An area is taken only if it saves that plan its own cost,
//! no span of that plan reaches into two patches, and its spans are among a patch's choices.

mod areas;
mod bands;
mod lanes;
mod patch;
mod search;

use super::pages::{self, Region};
use super::plan::{Bookmark, Place, Plan};
use super::sheet::Sheet;
use crate::geometry::{Area, Dot};
use crate::protocol::stroke::{Costs, Lie, Strip, Stroke, Strokes};
use areas::Tool;
use bands::Bands;
use search::{Kind, Side, Walk, row_span};

/// [`Costs`] as the planner adds and subtracts them.
#[derive(Debug)]
#[repr(C)]
struct Prices {
    turns: bool,
    /// The widest gap that is cheaper to send than to skip.
    bridge: usize,
    area: i32,
    longest: usize,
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

/// The cursors of a pass. Each column is that of the last byte dealt with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Progress {
    stage: Stage,
    walk: Dot,
    patch: [Dot; 2],
    /// The place and the lane of the bands, or the byte of the dots.
    within: Dot,
    is_sideways: bool,
    dots_left: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
    /// After the last stroke. The cursors are set from it at the start.
    progress: Option<Progress>,
    prices: Prices,
    /// Over all that has changed, for areas and then for patches; and over a patch, for its dots.
    /// Each only moves on, so that a plan ends however the canvas is drawn on meanwhile.
    walk: Walk,
    dots: Walk,
    bands: Bands<E>,
}

impl<E: Strokes> Plan for Planner<E> {
    fn resume(from: Bookmark, costs: Costs) -> Self {
        let prices = Prices {
            turns: E::SIDEWAYS,
            bridge: costs.bridge(),
            area: costs.area as i32,
            longest: costs.longest_strip.max(1).into(),
            dot: costs.dot as i32,
            start: costs.strip_start as i32,
            byte: costs.strip_byte as i32,
            turn: costs.turn as i32,
        };
        let progress = match from.0 {
            Place::Planner(progress) => Some(progress),
            _ => None,
        };
        let (walk, dots, bands) = (Walk::NOWHERE, Walk::NOWHERE, Bands::NEW);
        Self {
            stage: Stage::Start,
            lie: costs.lie,
            dots_left: 0,
            progress,
            prices,
            walk,
            dots,
            bands,
        }
    }

    fn bookmark(&self) -> Bookmark {
        Bookmark(self.progress.map_or(Place::Start, Place::Planner))
    }

    fn next(&mut self, sheet: &Sheet<'_>) -> Option<Stroke> {
        let region = &mut Region::NONE.clone();
        let find = self.find(sheet, region)?;
        self.progress = Some(self.save());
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
    fn find(&mut self, sheet: &Sheet<'_>, region: &mut Region) -> Option<Find> {
        loop {
            match self.stage {
                Stage::Start => {
                    self.begin(sheet)?;
                    if let Some(progress) = self.progress {
                        self.restore(sheet, progress);
                        continue;
                    }
                    *region = self.walk.region;
                    if let Some(tool) = areas::whole(sheet, region, &self.prices) {
                        self.walk.x += 1;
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

    fn save(&self) -> Progress {
        let before = |x: usize, y: usize| Dot { x: x.wrapping_sub(1) as u8, y: y as u8 };
        let patch = self.dots.region;
        Progress {
            stage: self.stage,
            walk: before(self.walk.x, self.walk.y),
            patch: [before(patch.left + 1, patch.top), before(patch.right, patch.bottom)],
            within: match self.stage {
                Stage::Bands => before(self.bands.place, self.bands.lane),
                _ => before(self.dots.x, self.dots.y),
            },
            is_sideways: self.bands.is_sideways,
            dots_left: self.dots_left,
        }
    }

    fn restore(&mut self, sheet: &Sheet<'_>, progress: Progress) {
        let after = |Dot { x, y }| (usize::from(x) + 1, usize::from(y));
        let ([first, last], within) = (progress.patch.map(after), after(progress.within));
        let patch = Region { left: first.0 - 1, top: first.1, right: last.0, bottom: last.1 };
        let fits = patch.right <= sheet.width && patch.bottom < sheet.height + 8;
        if progress.stage != Stage::Areas && !fits {
            return;
        }
        (self.stage, (self.walk.x, self.walk.y)) = (progress.stage, after(progress.walk));
        (self.dots.region, self.bands.patch) = (patch, patch);
        self.dots.rewind();
        if self.stage == Stage::Dots {
            ((self.dots.x, self.dots.y), self.dots_left) = (within, progress.dots_left);
        } else if self.stage == Stage::Bands {
            self.bands.is_sideways = progress.is_sideways && self.prices.turns;
            self.bands.weigh(sheet, &self.prices);
            (self.bands.place, self.bands.lane) = within;
        }
    }

    fn begin(&mut self, sheet: &Sheet<'_>) -> Option<()> {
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
        self.dots_left &= sheet.wrong(self.dots.index(sheet).wrapping_sub(1));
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
