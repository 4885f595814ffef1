//! Reading a patch the same way for both lies of strip.
//!
//! A strip is 8 *lanes* thick and has one byte for each *position* along them. For upright strips
//! the lanes are rows and the positions are columns; for sideways strips it is the other way round.

use core::marker::PhantomData;
use core::ops::Range;

use crate::geometry::Dot;
use crate::graphics::pages::{Region, row_bit};
use crate::graphics::sheet::Sheet;
use crate::protocol::stroke::{Axis, Strokes};

/// The wrong dots at one position, in two groups of 8 lanes. The first lane is the top bit.
#[derive(Clone, Copy)]
pub struct CrossSection(u32);

impl CrossSection {
    /// The dots of the 8 lanes that begin `offset` lanes in, which is at most 8.
    pub fn band(self, offset: usize) -> u8 {
        (self.0 << offset).to_be_bytes()[0]
    }

    pub fn is_one_dot(self) -> bool {
        self.0.is_power_of_two()
    }

    /// Makes the second lane the first.
    pub fn drop_lane(&mut self) {
        self.0 <<= 1;
    }
}

pub struct Lanes<'a, E> {
    sheet: &'a Sheet<'a>,
    axis: Axis,
    patch: &'a Region,
    module: PhantomData<E>,
}

impl<'a, E: Strokes> Lanes<'a, E> {
    /// Gives `None` unless the module has such strips, and the sheet has room for one.
    pub fn new(sheet: &'a Sheet<'a>, patch: &'a Region, axis: Axis) -> Option<Self> {
        let is_possible = axis == Axis::Upright || E::SIDEWAYS && sheet.width >= 8;
        is_possible.then_some(Self { sheet, axis, patch, module: PhantomData })
    }

    /// The patch's lanes.
    pub fn across(&self) -> Range<usize> {
        let Region { left, top, right, bottom } = *self.patch;
        if self.is_sideways() { left..right } else { top..bottom }
    }

    /// Asking the module first leaves sideways strips out of a firmware that cannot use them.
    fn is_sideways(&self) -> bool {
        E::SIDEWAYS && self.axis == Axis::Sideways
    }

    pub fn axis(&self) -> Axis {
        if self.is_sideways() { Axis::Sideways } else { Axis::Upright }
    }

    /// Where a strip from `lane` and `position` starts, moved in if it would hang off the sheet.
    pub fn start(&self, lane: usize, position: usize) -> Dot {
        if self.is_sideways() {
            self.sheet.on_glass(lane.min(self.sheet.width - 8), position)
        } else {
            self.sheet.on_glass(position, lane.min(self.sheet.height - 8))
        }
    }

    /// Each position from `from` on with wrong dots in the 16 lanes that begin at `8 * group`.
    pub fn scan(&self, group: usize, from: usize) -> Scan<'_, E> {
        let position = from.max(if self.is_sideways() { self.patch.top } else { self.patch.left });
        Scan { lanes: self, group, read: Chunk { position, end: position, first: 0, second: 0 } }
    }

    /// The first chunk of a group from `position` on that has wrong dots, or else an empty one.
    fn chunk(&self, group: usize, mut position: usize) -> Chunk {
        let Self { sheet, patch, .. } = *self;
        let limit = if self.is_sideways() { patch.bottom } else { patch.right };
        let (mut first, mut second, mut end) = (0, 0, position);
        while first | second == 0 && end < limit {
            (position, end) = (end, end / 4 * 4 + 4);
            (first, second) = if self.is_sideways() {
                (
                    rows_at(sheet, patch, 8 * group, position),
                    rows_at(sheet, patch, 8 * group + 8, position),
                )
            } else {
                let index = group * sheet.stride + position;
                (sheet.wrong_quad(index), sheet.wrong_quad(index + sheet.stride))
            };
            (first, second) = (first >> (position % 4 * 8), second >> (position % 4 * 8));
        }
        Chunk { position, end, first, second }
    }
}

/// Up to four positions of two groups of lanes.
struct Chunk {
    position: usize,
    /// The position after its last.
    end: usize,
    /// The wrong dots of each group from `position` on, which is in the lowest byte.
    first: u32,
    second: u32,
}

/// Goes along two groups of lanes.
pub struct Scan<'a, E> {
    lanes: &'a Lanes<'a, E>,
    group: usize,
    read: Chunk,
}

impl<E: Strokes> Iterator for Scan<'_, E> {
    type Item = (usize, CrossSection);

    #[inline(always)] // it runs for each wrong byte, and a call costs more than its work
    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if self.read.first | self.read.second == 0 {
                self.read = self.lanes.chunk(self.group, self.read.end);
            }
            let Chunk { position, end, first, second } = self.read;
            if first | second == 0 {
                return None;
            }
            self.read =
                Chunk { position: position + 1, end, first: first >> 8, second: second >> 8 };
            let section = u32::from_be_bytes([first as u8, second as u8, 0, 0]);
            if section != 0 {
                return Some((position, CrossSection(section)));
            }
        }
    }
}

/// The wrong dots of `patch` in 8 columns from `left`, with a byte for each row of the half of a
/// page that holds `y`.
fn rows_at(sheet: &Sheet<'_>, patch: &Region, left: usize, y: usize) -> u32 {
    let mut rows = 0;
    for x in left.max(patch.left)..patch.right.min(left + 8) {
        let column = sheet.wrong(y / 8 * sheet.stride + x) << (y % 8 / 4 * 4);
        if column != 0 {
            let dots = [0, 1, 2, 3].map(|row| column << row & row_bit(0));
            rows |= u32::from_le_bytes(dots) >> (x - left);
        }
    }
    rows
}
