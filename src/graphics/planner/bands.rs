//! Choosing the lanes of a patch that get strips, and giving those strips.
//!
//! A *lane* is a row for upright strips and a column for sideways ones. A *band* is 8 lanes.

use core::marker::PhantomData;

use super::areas::INVERT;
use super::lanes::{FAR, Lane, Lanes, Visitor, dots_in, scan_sideways, scan_upright};
use super::{Find, Prices};
use crate::graphics::pages::Region;
use crate::graphics::sheet::Sheet;
use crate::protocol::stroke::{Lie, Strokes};

/// Eights of lanes in the tallest and in the widest canvas.
const UPRIGHT_GROUPS: usize = 8;
const SIDEWAYS_GROUPS: usize = 32;

/// What begins at each of 8 lanes, the first in the top bit.
#[derive(Clone, Copy, Debug)]
#[repr(align(2))]
struct Choices {
    bands: u8,
    lines: u8,
}

#[derive(Clone, Debug)]
#[repr(C)] // the small fields first, where a Cortex-M0 reaches them in one instruction
pub struct Bands<E> {
    pub is_sideways: bool,
    pub patch: Region,
    /// Counted from the patch's first.
    pub lane: usize,
    /// Where along the lane the next stroke may start.
    pub place: usize,
    choices: [Choices; UPRIGHT_GROUPS + SIDEWAYS_GROUPS],
    module: PhantomData<E>,
}

impl<E: Strokes> Bands<E> {
    pub const NEW: Self = Self {
        is_sideways: false,
        patch: Region::NONE,
        lane: 0,
        place: 0,
        choices: [Choices { bands: 0, lines: 0 }; UPRIGHT_GROUPS + SIDEWAYS_GROUPS],
        module: PhantomData,
    };

    /// `lie` is that of the last strip.
    pub fn choose(&mut self, sheet: &Sheet<'_>, prices: &Prices, lie: Lie) {
        (self.is_sideways, self.lane, self.place) = (false, 0, 0);
        let upright = self.weigh(sheet, prices);
        if E::SIDEWAYS && prices.turns {
            // Turning sideways pays for turning back as well.
            let toll = if lie == Lie::Upright { 2 * prices.turn } else { 0 };
            self.is_sideways = true;
            self.is_sideways = self.weigh(sheet, prices) - toll >= upright;
        }
    }

    fn is_sideways(&self) -> bool {
        E::SIDEWAYS && self.is_sideways
    }

    fn choices(&mut self, group: usize) -> Option<&mut Choices> {
        let first = if self.is_sideways() { UPRIGHT_GROUPS } else { 0 };
        self.choices.get_mut(first + group)
    }

    /// The first lane, the number of lanes, and the first place along them.
    fn extent(&self) -> (usize, usize, usize) {
        let Region { left, top, right, bottom } = self.patch;
        if self.is_sideways() { (left, right - left, top) } else { (top, bottom - top, left) }
    }

    fn scan(&self, sheet: &Sheet<'_>, lane: usize, from: usize, visit: Visitor<'_>) {
        let scan = if self.is_sideways() { scan_sideways } else { scan_upright };
        scan(sheet, &self.patch, (lane, from), visit);
    }

    /// Makes the best choices, from the last lane back, and gives what they save against dots.
    #[inline(never)]
    pub fn weigh(&mut self, sheet: &Sheet<'_>, prices: &Prices) -> i32 {
        let (first, count, from) = self.extent();
        // The most that can be saved from each of the last 8 lanes on.
        let (mut best, mut after) = ([0; 8], 0);
        for group in (0..count.div_ceil(8)).rev() {
            let mut lanes = Lanes::NEW;
            self.scan(sheet, first + 8 * group, from, &mut |place, wrong| {
                lanes.add(place, wrong, prices);
                true
            });
            let mut choices = Choices { bands: 0, lines: 0 };
            for lane in (0..8).rev() {
                let (band, line) = (lanes.strips[lane].saved + best[lane], lanes.lines[lane]);
                choices.bands = choices.bands >> 1 | u8::from(band > line + after) << 7;
                choices.lines = choices.lines >> 1 | u8::from(line > 0) << 7;
                after = band.max(line + after);
                best[lane] = after;
            }
            if let Some(place) = self.choices(group) {
                *place = choices;
            }
        }
        after
    }

    /// Finds the next strip, or the next line to invert.
    #[inline(never)]
    pub fn next(&mut self, sheet: &Sheet<'_>, prices: &Prices, found: &mut Region) -> Option<Find> {
        let (first, count, from) = self.extent();
        while self.lane < count {
            let (choices, bit) = (*self.choices(self.lane / 8)?, 0x80 >> (self.lane % 8));
            let (is_band, lane) = (choices.bands & bit != 0, first + self.lane);
            let thickness = if is_band { 8 } else { 1 };
            if is_band || choices.lines & bit != 0 {
                let (start, end) =
                    self.next_run(sheet, lane, self.place.max(from), is_band, prices);
                if start < end {
                    self.place = end;
                    let (lie, lanes) = if self.is_sideways() {
                        (Lie::Sideways, sheet.width)
                    } else {
                        (Lie::Upright, sheet.height)
                    };
                    // A band at the canvas's edge moves in, over lanes that are done.
                    let near = lane.min(lanes - thickness);
                    *found = match lie {
                        Lie::Upright => {
                            Region { left: start, top: near, right: end, bottom: near + thickness }
                        }
                        Lie::Sideways => {
                            Region { left: near, top: start, right: near + thickness, bottom: end }
                        }
                    };
                    return Some(if is_band { Find::Strip(lie) } else { Find::Area(&INVERT) });
                }
            }
            (self.lane, self.place) = (self.lane + thickness, 0);
        }
        None
    }

    /// The first place of the next stroke that pays, and the one after its last; equal if none.
    fn next_run(
        &self,
        sheet: &Sheet<'_>,
        lane: usize,
        from: usize,
        is_band: bool,
        prices: &Prices,
    ) -> (usize, usize) {
        // A line is inverted, so it cannot bridge a gap.
        let (dots, opening, byte, blank) = match is_band {
            true => (0xFF, prices.start, prices.byte, prices.byte),
            false => (0x80, prices.area, 0, prices.area),
        };
        let (mut state, mut start, mut end, mut next) = (Lane::NEW, 0, 0, 0);
        self.scan(sheet, lane, from, &mut |place, wrong| {
            let wrong = (wrong >> 8) as u8 & dots;
            if wrong != 0 {
                let gap =
                    (place + FAR - core::mem::replace(&mut next, place + FAR + 1)) as i32 * blank;
                if state.debt + gap >= opening {
                    if end > 0 {
                        return false;
                    }
                    start = place;
                }
                if state.advance(gap, opening, byte - dots_in(wrong) * prices.dot) {
                    end = (place + 1).min(start + if is_band { prices.longest } else { 255 });
                }
            }
            true
        });
        (start, end)
    }
}
