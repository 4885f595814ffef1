//! Choosing the lanes of a patch that get strips, and giving those strips.
//!
//! A *lane* is a row for upright strips and a column for sideways ones. A *band* is 8 lanes.

use super::Prices;
use super::lanes::{Lane, Step, Tool, scan};
use crate::geometry::{Area, Dot};
use crate::graphics::sheet::Sheet;
use crate::protocol::stroke::{AreaOp, Lie, Strip, Stroke};

/// Eights of lanes in the tallest and in the widest canvas.
const UPRIGHT_GROUPS: usize = 8;
const SIDEWAYS_GROUPS: usize = 32;

/// What begins at each of 8 lanes, the first in the top bit.
#[derive(Clone, Copy, Debug)]
struct Choices {
    bands: u8,
    lines: u8,
}

#[derive(Clone, Debug)]
pub struct Bands {
    patch: Area,
    lie: Lie,
    /// Counted from the patch's first.
    lane: usize,
    /// Where along the lane the next stroke may start.
    place: usize,
    choices: [Choices; UPRIGHT_GROUPS + SIDEWAYS_GROUPS],
}

impl Bands {
    pub const NEW: Self = Self {
        patch: Area::EMPTY,
        lie: Lie::Upright,
        lane: 0,
        place: 0,
        choices: [Choices { bands: 0, lines: 0 }; UPRIGHT_GROUPS + SIDEWAYS_GROUPS],
    };

    /// `lie` is that of the last strip.
    pub fn choose(&mut self, sheet: &Sheet<'_>, patch: Area, prices: &Prices, lie: Lie) {
        (self.patch, self.lie, self.lane, self.place) = (patch, Lie::Upright, 0, 0);
        let upright = self.weigh(sheet, prices);
        if let Some(turn) = prices.turn {
            // Turning sideways pays for turning back as well.
            let toll = if lie == Lie::Upright { 2 * turn } else { 0 };
            self.lie = Lie::Sideways;
            if self.weigh(sheet, prices) - toll < upright {
                self.lie = Lie::Upright;
            }
        }
    }

    fn choices(&mut self, group: usize) -> Option<&mut Choices> {
        self.choices.get_mut(group + if self.lie == Lie::Upright { 0 } else { UPRIGHT_GROUPS })
    }

    /// The first lane, the number of lanes, and the first place along them.
    fn extent(&self) -> (usize, usize, usize) {
        let Area { left, top, right, bottom } = self.patch;
        let (first, last, place) = if self.lie == Lie::Upright { (top, bottom, left) } else { (left, right, top) };
        (first.into(), usize::from(last - first) + 1, place.into())
    }

    /// Makes the best choices, from the last lane back, and gives what they save against dots.
    #[inline(never)]
    fn weigh(&mut self, sheet: &Sheet<'_>, prices: &Prices) -> i32 {
        let (first, count, from) = self.extent();
        let (strip, line) = (Tool::strip(prices), Tool::line(prices));
        // The most that can be saved from each of the last 8 lanes on.
        let (mut best, mut after) = ([0; 8], 0);
        for group in (0..count.div_ceil(8)).rev() {
            let mut lanes = [[Lane::NEW; 2]; 8];
            scan(sheet, self.patch, self.lie, first + 8 * group, from, &mut |place, mut wrong| {
                for [with_strips, with_lines] in &mut lanes {
                    let byte = (wrong >> 8) as u8;
                    if byte != 0 {
                        with_strips.add(place, byte, &strip, prices.dot);
                    }
                    if byte >= 0x80 && !prices.in_doubt {
                        with_lines.add(place, 0x80, &line, prices.dot);
                    }
                    wrong <<= 1;
                }
                true
            });
            let Some(choices) = self.choices(group) else { break };
            for ([with_strips, with_lines], best) in lanes.iter().zip(&mut best).rev() {
                let (band, single) = (with_strips.saved + *best, with_lines.saved + after);
                choices.bands = choices.bands >> 1 | u8::from(band > single) << 7;
                choices.lines = choices.lines >> 1 | u8::from(with_lines.saved > 0) << 7;
                after = band.max(single);
                *best = after;
            }
        }
        after
    }

    pub fn next(&mut self, sheet: &Sheet<'_>, prices: &Prices) -> Option<Stroke> {
        let (first, count, from) = self.extent();
        while self.lane < count {
            let (choices, bit) = (*self.choices(self.lane / 8)?, 0x80 >> (self.lane % 8));
            let (is_band, lane) = (choices.bands & bit != 0, first + self.lane);
            if is_band || choices.lines & bit != 0 {
                let tool = if is_band { Tool::strip(prices) } else { Tool::line(prices) };
                let (start, end) = self.next_run(sheet, lane, self.place.max(from), &tool, prices.dot);
                if start < end {
                    self.place = end;
                    return Some(self.stroke(sheet, is_band, lane, start, end));
                }
            }
            (self.lane, self.place) = (self.lane + if is_band { 8 } else { 1 }, 0);
        }
        None
    }

    /// The first place of the next stroke that pays, and the one after its last; equal if none.
    fn next_run(&self, sheet: &Sheet<'_>, lane: usize, from: usize, tool: &Tool, dot: i32) -> (usize, usize) {
        let (mut state, mut start, mut end) = (Lane::NEW, 0, 0);
        scan(sheet, self.patch, self.lie, lane, from, &mut |place, wrong| {
            let wrong = (wrong >> 8) as u8 & tool.dots;
            if wrong == 0 {
                return true;
            }
            let pays = match state.add(place, wrong, tool, dot) {
                Step::Begins { .. } if end > 0 => return false,
                Step::Begins { pays } => {
                    start = place;
                    pays
                }
                Step::Continues { pays } => pays,
            };
            if pays {
                end = (place + 1).min(start + usize::from(u8::MAX));
            }
            true
        });
        (start, end)
    }

    fn stroke(&self, sheet: &Sheet<'_>, is_band: bool, lane: usize, start: usize, end: usize) -> Stroke {
        let is_upright = self.lie == Lie::Upright;
        let dot = |lane: usize, place: usize| {
            let (x, y) = if is_upright { (place, lane) } else { (lane, place) };
            Dot { x: x as u8, y: y as u8 }
        };
        if !is_band {
            return Stroke::Area(AreaOp::Invert, Area::from(dot(lane, start)).envelope(dot(lane, end - 1).into()));
        }
        // A band at the canvas's edge moves in, over lanes that are done.
        let lane = lane.min(if is_upright { sheet.height } else { sheet.width } - 8);
        Stroke::Strip(Strip { start: dot(lane, start), len: (end - start) as u8, lie: self.lie })
    }
}
