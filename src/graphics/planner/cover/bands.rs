//! Choosing the lanes of a patch that get strips.
//!
//! A *band* is 8 lanes with strips along them, and may begin at any lane. A *line* is one lane
//! whose long runs of wrong dots are inverted. The best choice from a lane on is a band and the
//! best from 8 lanes further, or a line or dots and the best from the next lane. So the choices
//! are made from the last lane back.

use super::lanes::Lanes;
use super::runs::{self, Account};
use crate::graphics::pages::{Region, row_bit};
use crate::graphics::planner::bits::dots_in;
use crate::graphics::planner::prices::{Micros, Prices};
use crate::graphics::sheet::Sheet;
use crate::protocol::stroke::{Lie, Strokes};

/// Lines are looked for where this many places in a row are like the one before.
const REPEATS: usize = 3;

/// What begins at a lane.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Choice {
    Band,
    Line,
}

impl Choice {
    pub fn thickness(self) -> usize {
        match self {
            Self::Band => 8,
            Self::Line => 1,
        }
    }
}

/// The lanes down the tallest sheet, and across the widest.
const ROWS: usize = 64;
const COLUMNS: usize = 256;

/// A bit for each row, and then for each column.
#[derive(Debug)]
struct LaneSet([u32; (ROWS + COLUMNS) / 32]);

impl LaneSet {
    const EMPTY: Self = Self([0; (ROWS + COLUMNS) / 32]);

    /// The word and the bit of a lane.
    fn place(lie: Lie, lane: usize) -> (usize, u32) {
        let index = if lie == Lie::Upright { lane } else { ROWS + lane };
        (index / 32, 1 << (index % 32))
    }

    fn set(&mut self, lie: Lie, lane: usize, is_in: bool) {
        let (word, bit) = Self::place(lie, lane);
        if let Some(word) = self.0.get_mut(word) {
            *word = if is_in { *word | bit } else { *word & !bit };
        }
    }

    fn contains(&self, lie: Lie, lane: usize) -> bool {
        let (word, bit) = Self::place(lie, lane);
        self.0.get(word).is_some_and(|word| word & bit != 0)
    }
}

/// The choices for one patch.
#[derive(Debug)]
pub struct Choices {
    /// The lie whose choices save more.
    pub(super) better: Lie,
    /// Whether either lie has a line.
    pub(super) has_lines: bool,
    bands: LaneSet,
    lines: LaneSet,
}

impl Choices {
    /// The best for each lie.
    #[inline(never)] // its loops then keep more in a Cortex-M0's registers, and run faster
    pub(super) fn best<E: Strokes>(sheet: &Sheet<'_>, prices: &Prices, patch: &Region) -> Self {
        let mut choices = Self {
            better: Lie::Upright,
            has_lines: false,
            bands: LaneSet::EMPTY,
            lines: LaneSet::EMPTY,
        };
        let mut saved =
            |lie| Lanes::<E>::new(sheet, patch, lie).map(|lanes| choices.choose(&lanes, prices));
        // Turning sideways pays for turning back as well.
        let toll = if prices.lie == Lie::Upright { 2 * prices.turn } else { 0 };
        if saved(Lie::Sideways).map(|saved| saved - toll) > saved(Lie::Upright) {
            choices.better = Lie::Sideways;
        }
        choices
    }

    pub(super) fn at(&self, lie: Lie, lane: usize) -> Option<Choice> {
        if self.bands.contains(lie, lane) {
            Some(Choice::Band)
        } else {
            self.lines.contains(lie, lane).then_some(Choice::Line)
        }
    }

    /// Makes the best choices for one lie, and gives what they save against single dots.
    fn choose<E: Strokes>(&mut self, lanes: &Lanes<'_, E>, prices: &Prices) -> Micros {
        // The most that can be saved from each of the last 8 lanes on, and from the very last.
        let (mut best_from, mut best) = ([0; 8], 0);
        for group in (lanes.across().start / 8..lanes.across().end.div_ceil(8)).rev() {
            let mut bands = [Account::NEW; 8];
            let repeated = weigh_bands(lanes, prices, group, &mut bands);
            for offset in (0..8).rev() {
                let lane = 8 * group + offset;
                let line =
                    if repeated & row_bit(lane) != 0 { weigh_line(lanes, prices, lane) } else { 0 };
                let (with_band, without) = (bands[offset].saved + best_from[offset], line + best);
                self.bands.set(lanes.lie(), lane, with_band > without);
                self.lines.set(lanes.lie(), lane, line > 0);
                self.has_lines |= line > 0;
                best = with_band.max(without);
                best_from[offset] = best;
            }
        }
        best
    }
}

/// Works out what the band at each of a group's lanes saves. Gives the lanes that may hold a line.
fn weigh_bands<E: Strokes>(
    lanes: &Lanes<'_, E>,
    prices: &Prices,
    group: usize,
    bands: &mut [Account; 8],
) -> u8 {
    let (mut end, mut last, mut repeats, mut repeated) = (None, 0, 0, 0);
    for (place, mut section) in lanes.scan(group, 0) {
        let gap = end.map_or(prices.strip_start, |end| prices.bytes(place - end));
        repeats = if gap == 0 && section.band(0) == last { repeats + 1 } else { 0 };
        (end, last) = (Some(place + 1), section.band(0));
        if repeats >= REPEATS {
            repeated |= last;
        }
        let (carry_on, open, dot) =
            (gap + prices.strip_byte, prices.strip_start + prices.strip_byte, prices.dot);
        for band in &mut *bands {
            band.add(carry_on, open, dots_in(section.band(0)) as Micros * dot);
            section.drop_lane();
        }
    }
    repeated
}

/// What the line at `lane` saves.
fn weigh_line<E: Strokes>(lanes: &Lanes<'_, E>, prices: &Prices, lane: usize) -> Micros {
    let (mut saved, mut place) = (0, 0);
    while let Some(run) = runs::first(lanes, prices, Choice::Line, lane, place) {
        (saved, place) = (saved + run.saved, run.places.end);
    }
    saved
}
