//! Reading a patch the same way for both lies of strip.
//!
//! A strip is 8 *lanes* thick and has one byte for each *place* along them. For upright strips
//! the lanes are rows and the places are columns; for sideways strips it is the other way round.

use core::marker::PhantomData;
use core::ops::Range;

use crate::graphics::pages::{Region, row_bit};
use crate::graphics::sheet::Sheet;
use crate::protocol::stroke::{Lie, Strokes};

/// The wrong dots at one place, in two groups of 8 lanes. The first lane is the top bit.
#[derive(Clone, Copy)]
pub struct Section(u32);

impl Section {
    /// The dots of the 8 lanes that begin `offset` lanes in, which is at most 8.
    pub fn band(self, offset: usize) -> u8 {
        (self.0 >> (8 - offset)) as u8
    }

    /// Makes the second lane the first.
    pub fn drop_lane(&mut self) {
        self.0 <<= 1;
    }
}

pub struct Lanes<'a, E> {
    sheet: &'a Sheet<'a>,
    lie: Lie,
    patch: &'a Region,
    module: PhantomData<E>,
}

impl<'a, E: Strokes> Lanes<'a, E> {
    /// Gives `None` unless the module has such strips, and the sheet has room for one.
    pub fn new(sheet: &'a Sheet<'a>, patch: &'a Region, lie: Lie) -> Option<Self> {
        let is_possible = lie == Lie::Upright || E::SIDEWAYS && sheet.width >= 8;
        is_possible.then_some(Self { sheet, lie, patch, module: PhantomData })
    }

    /// The patch's lanes, from the first of their group: the best bands may begin before it.
    pub fn across(&self) -> Range<usize> {
        let Region { left, top, right, bottom } = *self.patch;
        if self.is_sideways() { left / 8 * 8..right } else { top..bottom }
    }

    /// Asking the module first leaves sideways strips out of a firmware that cannot use them.
    fn is_sideways(&self) -> bool {
        E::SIDEWAYS && self.lie == Lie::Sideways
    }

    pub fn lie(&self) -> Lie {
        if self.is_sideways() { Lie::Sideways } else { Lie::Upright }
    }

    /// The dots of `thickness` lanes from `lane` on, moved in if they would hang off the sheet.
    pub fn region(&self, lane: usize, thickness: usize, places: &Range<usize>) -> Region {
        if self.is_sideways() {
            let left = lane.min(self.sheet.width - thickness);
            Region { left, top: places.start, right: left + thickness, bottom: places.end }
        } else {
            let top = lane.min(self.sheet.height - thickness);
            Region { left: places.start, top, right: places.end, bottom: top + thickness }
        }
    }

    /// Each place from `from` on with wrong dots in the 16 lanes that begin at `8 * group`.
    pub fn scan(&self, group: usize, from: usize) -> Scan<'_, E> {
        let place = from.max(if self.is_sideways() { self.patch.top } else { self.patch.left });
        Scan { lanes: self, first_lane: 8 * group, place, read_to: place, near: 0, far: 0 }
    }
}

/// Goes along two groups of lanes, reading up to four places at a time.
pub struct Scan<'a, E> {
    lanes: &'a Lanes<'a, E>,
    first_lane: usize,
    place: usize,
    /// The place after those that have been read.
    read_to: usize,
    /// The wrong dots of each group from `place` on, which is in the lowest byte.
    near: u32,
    far: u32,
}

impl<E: Strokes> Iterator for Scan<'_, E> {
    type Item = (usize, Section);

    fn next(&mut self) -> Option<Self::Item> {
        let Lanes { sheet, patch, .. } = *self.lanes;
        let end = if self.lanes.is_sideways() { patch.bottom } else { patch.right };
        let Self { mut place, mut near, mut far, first_lane, .. } = *self;
        while near | far == 0 {
            place = self.read_to;
            if place >= end {
                return None;
            }
            let read = |lane| match self.lanes.is_sideways() {
                true => rows_at(sheet, patch, lane, place),
                false => sheet.quad(place, lane).wrong(),
            };
            (near, far, self.read_to) = (read(first_lane), read(first_lane + 8), place / 4 * 4 + 4);
        }
        while (near | far) as u8 == 0 {
            (place, near, far) = (place + 1, near >> 8, far >> 8);
        }
        (self.place, self.near, self.far) = (place + 1, near >> 8, far >> 8);
        (place < end)
            .then_some((place, Section(u16::from_be_bytes([near as u8, far as u8]).into())))
    }
}

/// The wrong dots of `patch` in 8 columns from `left`, with a byte for each row from `y` to the
/// end of its half of the page.
fn rows_at(sheet: &Sheet<'_>, patch: &Region, left: usize, y: usize) -> u32 {
    let mut rows = 0;
    for x in left.max(patch.left)..patch.right.min(left + 8) {
        let column = sheet.wrong(y / 8 * sheet.stride + x) << (y % 8 / 4 * 4);
        if column != 0 {
            let dots = [0, 1, 2, 3].map(|row| column << row & row_bit(0));
            rows |= u32::from_le_bytes(dots) >> (x - left);
        }
    }
    rows >> (y % 4 * 8)
}
